using IoCluster.Models;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>Points at which revision 1 was wrong are corrected, and everyday ones are not.</summary>
public class CorrectedRegionTests
{
    [Theory]
    [InlineData(2, 0.998, 2e4, "0.01", "alpha", "faint swing")]
    [InlineData(2, 0.9934, -3680, "0.015", "alpha", "faint swing")]
    [InlineData(2, 1.004, 7.3e4, "0.1287", "alpha", "faint swing")]
    [InlineData(3, 0.5655237699536473, -2.506969948506074, "0.6918035838248163", "alpha", "above a plateau")]
    [InlineData(40, 0.4383, 648.2, "0.9768", "alpha", "above a plateau")]
    [InlineData(2, 8.378, -575614, "0.0571", "decay", "tau_last")]
    [InlineData(2, 0.1176, -4381, "0.98771", "decay", "tau_last")]
    [InlineData(22, 58.69, 4.741e5, "0.1377", "decay", "tau_int")]
    [InlineData(23, 69.58, 1.084e5, "0.1362", "decay", "tau_int")]
    [InlineData(2, 0.85, 0, "0.37", "alpha", "planted")]
    [InlineData(2, 0.85, 2e4, "0.01", "decay", "planted")]
    [InlineData(3, 0.586, 2.4, "0.37", "decay", "planted")]
    public void A_wrong_point_of_collocation_has_its_reason(
        int p, double temperature, double gamma, string threshold, string until, string why)
    {
        SolverSetup setup = Setup(CollocationSolver.Kind, ("threshold", threshold), ("until", until));
        double[] point = Point(setup.Kind, p, temperature, gamma);

        Assert.Contains(why, setup.CorrectionOf(1, point)?.Why);
        Assert.Null(setup.CorrectionOf(2, point));
    }

    [Fact]
    public void At_the_default_settings_all_above_the_static_transition_stands() => Assert.All(
        from kind in new[] { CollocationSolver.Kind, DecimationSolver.Kind }
        from p in Enumerable.Range(2, 49)
        from factor in new[] { 1, 1.01, 1.04, 1.1, 1.5, 3, 100 }
        from gamma in new[] { 0, 1, 2.4, -30, 1e6 }
        select Setup(kind).CorrectionOf(1, Point(kind, p, factor * Physics.PSpin.StaticTemperature(p), gamma)),
        Assert.Null);

    [Theory]
    [InlineData("0,0,1,-0.1,-1,0,0,0,0,0,0,0,0,0,0,0,0.01", true)]
    [InlineData("0,0,-0.5,0,0.25", false)]
    [InlineData("0,-0.1,-0.5,0,0.25", false)]
    [InlineData("0,0,1,0,-1,0,0.2", false)]
    [InlineData("0,0,-1,0,0,0,0,0,1", false)]
    public void A_potential_is_corrected_only_if_a_well_was_missed(string potential, bool missed) =>
        Assert.Equal(missed, Setup(BarrierSolver.Kind, ("potential", potential)).CorrectionOf(1, [0.3, 1]) is not null);

    private static double[] Point(SolverKind kind, int p, double temperature, double gamma) =>
        Frame.Of(kind.Axes, ["p", "T", "gamma"]).ToPoint([p, temperature, gamma]);

    private static SolverSetup Setup(SolverKind kind, params (string Name, string Value)[] settings) =>
        new(kind, settings.ToDictionary());
}
