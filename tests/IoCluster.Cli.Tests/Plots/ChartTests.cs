using IoCluster.Models;
using IoCluster.Reports.Plots;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Tests.Support;
using SkiaSharp;

namespace IoCluster.Cli.Tests.Plots;

public class ChartTests
{
    [Theory]
    [InlineData("0..10:0.1", "0 2 4 6 8 10")]
    [InlineData("0.613,0.62,0.65", "0.615 0.62 0.625 0.63 0.635 0.64 0.645 0.65")]
    [InlineData("log:1e-7..1e-4:31", "10⁻⁷ 10⁻⁶ 10⁻⁵ 10⁻⁴")]
    [InlineData("0,log:0.1..100:31", "0 0.1 1 10 100")]
    [InlineData("-1000,-100,-10,-1,0,1,10,100", "−1000 −100 −10 −1 0 1 10 100")]
    [InlineData("32,64,128,256,512", "50 100 200 500")]
    public void An_axis_gets_the_scale_on_which_its_values_lie_evenly(string axis, string labels)
    {
        double[] values = AxisText.Parse(axis);
        Scale scale = Scale.ForCoordinates(values);

        Assert.Equal(labels, LabelsOf(scale, values[0], values[^1]));
    }

    [Theory]
    [InlineData(-0.3, 0.4, "−0.3 −0.2 −0.1 0 0.1 0.2 0.3 0.4")]
    [InlineData(0.3, 0.7, "0.3 0.35 0.4 0.45 0.5 0.55 0.6 0.65 0.7")]
    [InlineData(-3e-12, 1e-12, "−3×10⁻¹² −2×10⁻¹² −10⁻¹² 0 10⁻¹²")]
    [InlineData(0.6123724, 0.6123727, "0.6123724 0.6123725 0.6123726 0.6123727")]
    public void Rounding_neither_spoils_a_number_on_an_axis_nor_drops_one_at_its_end(
        double from, double to, string labels) =>
        Assert.Equal(labels, LabelsOf(Scale.Linear, from, to));

    [Theory]
    [InlineData("0.001,0.005")]
    [InlineData("-0.1,0.001,0.005")]
    public void No_cell_of_a_map_reaches_across_the_transition(string epsilon)
    {
        Sweep sweep = Sweep.From(BuiltIn.Catalog, Request.Of(("epsilon", epsilon), ("gamma", "0,1")));
        using var table = new SweepTable(sweep, new MemoryJournal().Fill(sweep));
        Chart chart = MapPlot.Of(new SweepSlice(table), column: "tau_alpha");

        Patch[] finite = [.. chart.Map?.Patches.Where(patch => double.IsFinite(patch.Value)) ?? []];
        Assert.Equal(4, finite.Length);
        Assert.Equal(0, chart.Y.Scale.ValueAt(finite.Min(patch => patch.Bottom)));
    }

    [Fact]
    public void A_line_that_is_partly_done_cuts_no_gaps_into_the_others()
    {
        static Sweep Ask(string temperatures, int gammas) =>
            Sweep.From(BuiltIn.Catalog, Request.Of(("T", temperatures), ("gamma", $"1..{gammas}:1")));
        var journal = new MemoryJournal().Fill(Ask("1", 1200)).Fill(Ask("2", 300));
        using var table = new SweepTable(Ask("1,2", 1200), journal);

        IEnumerable<Patch> patches = MapPlot.Of(new SweepSlice(table)).Map!.Patches;

        var longestLine = patches.GroupBy(patch => patch.Bottom).MaxBy(line => line.Count())!;
        Patch[] wholeLine = [.. longestLine.OrderBy(patch => patch.Left)];
        Assert.InRange(wholeLine.Length, 400, 502);
        Assert.Equal(wholeLine[..^1].Select(patch => patch.Right), wholeLine[1..].Select(patch => patch.Left));
    }

    [Fact]
    public void Thinning_is_bounded_keeps_the_ends_and_does_not_depend_on_the_order()
    {
        static Thinned<int, List<int>> Fill(IEnumerable<int> keys)
        {
            static ulong Hash(int key) => unchecked((ulong)key * 0x9E3779B97F4A7C15);
            var thinned = new Thinned<int, List<int>>(50, Comparer<int>.Default, Hash);
            foreach (int key in keys)
            {
                thinned.Keep(key, () => [])?.Add(key);
            }

            return thinned;
        }

        int[] keys = [.. Enumerable.Range(1, 10_000), .. Enumerable.Range(1, 10_000)];
        Thinned<int, List<int>> inOrder = Fill(keys);
        new Random(1).Shuffle(keys);

        Assert.Equal(inOrder.Items.Select(item => item.Key), Fill(keys).Items.Select(item => item.Key));
        Assert.Equal((50, 1, 10_000), (inOrder.Items.Count, inOrder.Items.First().Key, inOrder.Items.Last().Key));
        Assert.All(Fill(keys).Items, item => Assert.Equal(2, item.Value.Count));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(0, 0)]
    [InlineData(0.25, 0.25000000001)]
    [InlineData(1e-300, 1e300)]
    [InlineData(-1e-200, 1e200)]
    [InlineData(double.NaN, 3)]
    [InlineData(double.PositiveInfinity, 3)]
    public void Awkward_values_still_show_in_the_frame(double first, double second)
    {
        Series series = new("", [new(1, first), new(2, second)], Palette.Colours[0], Stroke.Solid, Marker.Filled);
        using var bitmap = new SKBitmap(1000, 620);
        using var canvas = new SKCanvas(bitmap);

        var chart = new Chart("", new("", Scale.Linear), new("", Scale.ForResults([first, second])), [series]);
        new ChartPainter(chart, Sheet.Slide).Paint(canvas);

        Assert.Contains(SKColor.Parse(Palette.Colours[0]), bitmap.Pixels);
    }

    [Fact]
    public void The_built_in_font_has_every_letter_that_the_pictures_use()
    {
        string folder = Path.Combine(Lab.Repository, "src", "IoCluster.Reports");
        IEnumerable<string> code = Directory.GetFiles(Path.Combine(folder, "Plots"), "*.cs")
            .Append(Path.Combine(folder, "Paper", "Figures.cs"))
            .SelectMany(File.ReadLines).Where(line => !line.TrimStart().StartsWith("//", StringComparison.Ordinal));
        using var font = new SKFont(Lettering.Typeface);

        Assert.DoesNotContain(string.Concat(code).Distinct(), letter => !font.ContainsGlyph(letter));
    }

    private static string LabelsOf(Scale scale, double from, double to)
    {
        Ruler ruler = Ruler.Over(scale, [scale.Position(from), scale.Position(to)], margin: 0);
        return string.Join(' ', ruler.Numbered.OrderBy(tick => tick.Position).Select(tick => tick.Label));
    }
}
