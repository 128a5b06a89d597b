using IoCluster.Physics;
using static IoCluster.Sweeps.Tests.Solvers.SimulatedPoint;
using static IoCluster.Sweeps.Tests.Solvers.SimulationChecks;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>Short, seeded forms of the checks that the benchmark <c>simulation</c> makes at length.</summary>
public class SimulationPhysicsTests
{
    [Theory]
    [InlineData(2, 128, 1.5, "isotropic", 1)]
    [InlineData(3, 48, 0.9, "isotropic", 1)]
    [InlineData(3, 32, 0.8, "distinct", 31.0 * 30 / (34 * 36))]
    [InlineData(4, 20, 0.8, "isotropic", 1)]
    public void The_energy_is_that_of_equilibrium_at_every_gamma(int p, int n, double temperature, string couplings, double f)
    {
        foreach (double gamma in (double[])[0, -1, 10, 1e6])
        {
            SimulatedPoint point = Simulate([p, n, temperature, gamma], "samples=64", $"couplings={couplings}");
            Assert.Equal(Status.Ok, point.Row.Status);
            Assert.InRange(point["energy_error"], 0, 0.02);
            Assert.Equal(-f / (2 * temperature), point["energy"], 3.5 * point["energy_error"]);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2.4)]
    [InlineData(10)]
    public void At_N_128_the_curve_is_that_of_infinite_N(double gamma) =>
        Assert.InRange(DistanceFromInfiniteN(Simulate([3, 128, 0.7, gamma], "samples=32")).C11, 0, 0.05);

    [Theory]
    [InlineData(2, 256, 2, 3)]
    [InlineData(3, 64, 1.2, 3)]
    [InlineData(3, 64, 1.2, -3)]
    [InlineData(4, 48, 1.2, 3)]
    public void The_cross_correlations_and_their_peak_are_those_of_infinite_N(int p, int n, double temperature, double gamma)
    {
        SimulatedPoint point = Simulate([p, n, temperature, gamma], "samples=64");
        (double c11, double c12, double c21) = DistanceFromInfiniteN(point);
        Assert.All([c11, c12, c21], distance => Assert.InRange(distance, 0, 0.04));

        PSpinResult exact = new PSpinSolver().Solve(p, temperature, gamma, TestContext.Current.CancellationToken);
        Assert.Equal(exact.C12Peak, point["c12_peak"], 0.04);
        Assert.Equal(1, point["t_peak"] / exact.PeakTime, 0.1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(10)]
    public void Halving_the_step_leaves_tau_alpha_within_its_errors(double gamma)
    {
        double[] point = [3, 48, 0.8, gamma];
        (SimulatedPoint whole, SimulatedPoint half) = (Simulate(point, "samples=160"), Simulate(point, "samples=160", "step=0.025"));
        Assert.InRange(whole["tau_alpha_error"] / whole["tau_alpha"], 0, 0.04);
        Assert.InRange(ErrorsApart(whole, half, "tau_alpha"), -3, 3);
    }

    /// <summary>The scatter of 60 seeds is itself uncertain by 9%.</summary>
    [Fact]
    public void Error_bars_match_the_scatter_between_seeds()
    {
        static SimulatedPoint At(double gamma, int seed) => Simulate([3, 32, 1, gamma], $"seed={seed}");
        SimulatedPoint[] seeds = [.. Enumerable.Range(1, 60).Select(seed => At(2, seed).Over(At(0, seed)))];
        string[] columns = ["tau_alpha", "speedup", "energy", "c12_peak"];
        Assert.All(columns, column => Assert.InRange(ScatterOverError(seeds, column), 0.73, 1.27));
    }
}
