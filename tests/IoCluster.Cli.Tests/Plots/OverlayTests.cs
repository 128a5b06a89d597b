using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cli.Tests.Plots;

/// <summary>Sweeps that are laid over each other, and what a picture says of the curves that it lacks.</summary>
public sealed class OverlayTests : IDisposable
{
    private readonly Swept _swept = new();

    public void Dispose() => _swept.Dispose();

    [Fact]
    public async Task A_simulation_is_drawn_as_markers_in_the_colour_of_its_limit()
    {
        using var lab = new Lab();
        await lab.RunAsync("sweep --method simulation --N 8 --T 2,3 --gamma 0,1 --samples 4 --out run");
        using var table =
            new SweepTable(Swept.Ask("method=simulation N=8 T=2,3 gamma=0,1 samples=4"), lab.Journal("run"));
        var finite = new SweepSlice(table);
        SweepSlice infinite = _swept.View("T=2,3 gamma=0..1:0.25");

        Chart chart = Draw(finite, infinite);

        Series[] curves = [.. chart.Series.Where(series => series.Label.StartsWith("T = "))];
        Assert.Equal(
            ["T = 2, simulation, N = 8", "T = 2, collocation", "T = 3, simulation, N = 8", "T = 3, collocation"],
            curves.Select(curve => curve.Label));
        Assert.Equal([Stroke.None, Stroke.Solid, Stroke.None, Stroke.Solid], curves.Select(curve => curve.Stroke));
        Assert.Equal(curves[0].Colour, curves[1].Colour);
        Assert.NotEqual(curves[0].Colour, curves[2].Colour);
        Assert.Equal(Times(finite.At("T", 3)), curves[2].Dots.Select(dot => dot.Y));
        Assert.Equal(Times(infinite.At("T", 3)), curves[3].Dots.Select(dot => dot.Y));
    }

    [Fact]
    public void A_setting_is_in_the_title_if_all_share_it_and_in_the_legend_if_not()
    {
        Chart chart = Draw(
            _swept.View("T=1 gamma=0,1 threshold=0.2 tolerance=1e-5"),
            _swept.View("T=1 gamma=0,1 threshold=0.1 tolerance=1e-5"));

        Assert.Equal("p-spin by collocation,  p = 3, T = 1,  tolerance = 10⁻⁵", chart.Title);
        Assert.Equal(["threshold = 0.2", "threshold = 0.1"], chart.Series.Select(series => series.Label));
    }

    [Fact]
    public void A_sparse_curve_shows_its_points_if_markers_mean_nothing_else()
    {
        Chart chart = Draw(_swept.View("T=1 gamma=0,10"), _swept.View("T=2 gamma=0..10:0.1"));

        Assert.Equal([Marker.Filled, Marker.None], chart.Series.Select(series => series.Marker));
    }

    [Fact]
    public void A_straight_guide_that_several_curves_bring_is_drawn_once()
    {
        SweepSlice view = _swept.View("T=1");
        OverlaidCurve Until(double end)
        {
            var curve = new Series("", [new(1, 0), new(end, 1)], Palette.Colours[0]);
            Series[] series = [curve, Series.Guide("", [1, end], _ => 3)];
            return new(view, $"{end}", "", new Chart("", new("", Scale.Linear), new("", Scale.Linear), series));
        }

        Series guide = Assert.Single(OverlayStyles.Apply([Until(10), Until(100)]), series => series.IsGuide);

        Assert.Equal([new Dot(1, 3), new Dot(100, 3)], guide.Dots);
    }

    [Fact]
    public void Each_sweep_says_what_it_leaves_out()
    {
        Chart chart = Draw(_swept.View("T=1..8:1 gamma=0,1"), _swept.View("T=0.6,1,2 gamma=0,1"));

        Assert.Equal(
            ["run1: left out: 6 of 8 values of T", "run2: left out: T = 0.6, no value to draw at 2 frozen points"],
            chart.Sentences);
    }

    [Fact]
    public void A_condition_holds_for_the_sweeps_that_have_its_axis()
    {
        SweepSlice[] views = [_swept.View("copies=2,3 T=1,2"), _swept.View("T=1,3")];

        Assert.Equal([1, 1], Conditions.Narrow(views, "copies=3,T=1").Select(view => view.Rows().Count()));
        Assert.Contains("run2 has none", Assert.Throws<InputException>(() => Conditions.Narrow(views, "T=2")).Message);
    }

    [Theory]
    [InlineData("p=3..6 T=1,2,3 gamma=0,1", "6 of 12 curves: --where picks others;  left out: p = 4 and T = 2")]
    [InlineData("p=3..6 T=0.56 gamma=0,1", "left out: p = 3;  no value to draw at 2 frozen points")]
    [InlineData("p=3,4 T=0.56,1 gamma=0,1", "left out: p = 3, T = 0.56;  no value to draw at 2 frozen points")]
    [InlineData("p=3..6 T=1 gamma=0,1", "")]
    public void A_picture_names_the_curves_that_it_leaves_out(string options, string note) =>
        Assert.Equal(note, SpeedupPlot.Of(_swept.View(options)).Note);

    [Fact]
    public void A_ratio_is_drawn_wherever_it_has_a_meaning()
    {
        SweepSlice view = _swept.View("T=1 gamma=0,2,4");
        int speedup = view.Solver.PlaceOf("speedup");

        Chart chart = SpeedupPlot.Of(view, column: "speedup/gamma");

        Dot DotOf(TableRow row) => new(row.Coordinates[^1], row.Result.Values[speedup] / row.Coordinates[^1]);
        Assert.Equal(view.Rows().Skip(1).Select(DotOf), chart.Series[0].Dots);
        Assert.Equal(("speed-up / γ", ""), (chart.Y.Label, chart.Note));
    }

    private static IEnumerable<double> Times(SweepSlice view) =>
        view.Rows().Select(row => row.Result.Values[view.Solver.PlaceOf("tau_alpha")]);

    private static Chart Draw(params SweepSlice[] views) => new Overlay(views, "gamma", "tau_alpha")
        .Draw(curve => SpeedupPlot.Of(curve, "gamma", "tau_alpha"), choosesScales: true);
}
