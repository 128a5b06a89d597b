using IoCluster.Models;
using IoCluster.Physics;
using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cli.Tests.Plots;

/// <summary>Pictures of a simulation have error bars, and the lines of infinite N.</summary>
public sealed class LimitPlotTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Curves_along_any_axis_have_error_bars_and_their_limit()
    {
        await _lab.RunAsync("sweep --method simulation --N 12,16 --epsilon 0.5,1 --gamma 0,2 --samples 6 --out run");
        var folder = new SweepFolder(_lab.In("run"));
        using var table = new SweepTable(folder.ReadSweep(BuiltIn.Catalog), _lab.Journal("run"));
        var view = new SweepSlice(table);
        static double Tau(double temperature, double gamma) => new PSpinSolver().Solve(3, temperature, gamma).TauAlpha;
        static bool IsDotted(Series series) => series is { Stroke: Stroke.Dotted, Dots.Count: > 0 };
        static Dot[][] Limits(Chart chart) => [.. chart.Series.Where(IsDotted).Select(line => line.Dots.ToArray())];
        double hot = PSpin.Temperature(3, 1);

        Chart speedup = SpeedupPlot.Of(view.At("epsilon", 1));
        Assert.All(Assert.Single(Limits(speedup)), dot => Assert.Equal(Tau(hot, 0) / Tau(hot, dot.X), dot.Y, 1e-3));
        Assert.All(speedup.Series.Take(2), series => Assert.True(series.Dots[^1].Error > 0));
        Assert.Single(speedup.Series, series => series.Label == "N = ∞");

        Dot[][] alongT = Limits(SpeedupPlot.Of(view.At("gamma", 2), "T", "tau_alpha"));
        Assert.All(Assert.Single(alongT), dot => Assert.Equal(Tau(dot.X, 2), dot.Y, 1e-3));

        Dot[][] alongN = Limits(SpeedupPlot.Of(view.At("epsilon", 1), "N", "tau_alpha"));
        Assert.Equal(2, alongN.Length);
        Assert.All(alongN[1], dot => Assert.Equal(Tau(hot, 2), dot.Y, 1e-3));
    }

    [Theory]
    [InlineData(0.9, true)]
    [InlineData(0.55, false)]
    public async Task The_curves_of_one_point_have_their_limit_only_above_the_static_transition(
        double temperature, bool has)
    {
        await _lab.RunAsync($"solve --method simulation --N 12 --T {temperature} --samples 4 --t-max 16 --plot c.svg");
        Assert.Equal(has, _lab.Read("c.svg").Contains('∞'));
    }
}
