using IoCluster.Reports.Fits;
using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Cli.Tests.Plots;

/// <summary>
/// Pictures of mixed models. For 2+3 the transition is that of the F12 model, with v₁ = a/T² and v₂ = 3b/(2T²): it lies
/// at v₁ = 1 up to v₂ = 1, and at v₁ = 2√v₂ − v₂ beyond.
/// </summary>
public sealed class MixedPlotTests : IDisposable
{
    private readonly Swept _swept = new();

    public void Dispose() => _swept.Dispose();

    [Theory]
    [InlineData("a", "b")]
    [InlineData("b", "a")]
    public void A_map_of_two_weights_has_both_branches_of_the_transition(string x, string y)
    {
        Chart chart = MapPlot.Of(_swept.View("p=2+3 a=0.1..1.3:0.4 b=0.2..2.2:0.5 T=1"), x, y);

        IReadOnlyList<Dot> line = chart.Series.Single(series => series.Label == "T = T_{d}").Dots;
        (double A, double B)[] weights = [.. line.Select(dot => x == "a" ? (dot.X, dot.Y) : (dot.Y, dot.X))];
        Assert.Equal(0.2, weights.Min(pair => pair.B), 1e-12);
        Assert.Equal(2.2, weights.Max(pair => pair.B), 1e-12);
        Assert.All(weights, pair => Assert.Equal(CriticalV1(1.5 * pair.B), pair.A, 1e-8));
    }

    [Fact]
    public void A_map_of_a_weight_and_the_temperature_has_the_transition_of_each_model()
    {
        Chart chart = MapPlot.Of(_swept.View("p=2+3 b=0..3:1 T=0.9..1.5:0.2"));

        Assert.All(
            chart.Series.Single(series => series.Label == "T_{d}").Dots,
            dot => Assert.Equal(CriticalV1(1.5 * dot.Y / (dot.X * dot.X)), 1 / (dot.X * dot.X), 1e-8));
    }

    [Fact]
    public void A_curve_against_a_weight_ends_at_an_upright_line()
    {
        Chart chart = SpeedupPlot.Of(_swept.View("p=2+3 a=0.75 b=0..2:0.25 T=1"));

        Series line = chart.Series.Single(series => series is { Stroke: Stroke.Dashed, Dots.Count: > 0 });
        Assert.All(line.Dots, dot => Assert.Equal(1.5, dot.X, 1e-8));
    }

    [Fact]
    public void The_critical_plot_finds_the_exponent_of_the_mixed_model()
    {
        SweepFits fits = CriticalPlot.Of(_swept.View("p=3+4 epsilon=log:1e-6..1e-4:5")).Fits;

        // It follows from λ = 0.535055, and is 1.765 for every pure model. Corrections to scaling are left at 10⁻³.
        Assert.Equal(1.8353, Assert.Single(fits.Curves).Law.Exponent.Value, 2e-3);
    }

    [Theory]
    [InlineData("copies=2", "1 + γ²")]
    [InlineData("copies=2,3", "1 + γ², copies = 2")]
    [InlineData("copies=3", "")]
    public void The_papers_law_is_drawn_for_two_copies_alone(string copies, string label)
    {
        using var table = new SweepTable(Swept.Ask($"{copies} T=1 gamma=0,1"), new MemoryJournal());

        Assert.Equal(label, string.Concat(new SweepSlice(table).Guides.Select(guide => guide.Label)));
    }

    [Fact]
    public void A_pure_model_among_mixed_ones_has_a_curve_but_no_place_along_s()
    {
        Chart curves = SpeedupPlot.Of(_swept.View("p=3 s=none,4,5 T=1 gamma=0,1"));
        Chart map = MapPlot.Of(_swept.View("p=3 s=none,4,5 T=1 gamma=0,1"));

        Assert.Equal(["no s", "s = 4", "s = 5"], curves.Series.Take(3).Select(series => series.Label));
        Assert.Equal(4, map.Map?.Patches.Count);
        Assert.Contains("rows with no s are left out", map.Note);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(4, false)]
    public void A_critical_plot_says_when_the_time_does_not_diverge(int b, bool staysFinite)
    {
        Chart chart = CriticalPlot.Of(_swept.View($"p=2+3 b={b} epsilon=log:1e-7..1e-5:9")).Chart;

        Assert.Equal(staysFinite, chart.Note.Contains("no divergence"));
    }

    private static double CriticalV1(double v2) => v2 <= 1 ? 1 : (2 * Math.Sqrt(v2)) - v2;
}
