using IoCluster.Physics;
using static IoCluster.Sweeps.Tests.Solvers.SimulatedPoint;
using static IoCluster.Sweeps.Tests.Solvers.SimulationChecks;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>Short, seeded forms of the checks that the benchmark <c>simulation</c> makes at length.</summary>
[Trait("Kind", "Statistics")]
public class SimulationPhysicsTests
{
    /// <summary>
    /// The table's energy at N = 32, T = 0.7 lies 2.8 of its errors under a second one that is seven times as precise,
    /// and that one is used here. See the README of the tables.
    /// </summary>
    [Fact]
    public void A_fifth_of_the_samples_gives_the_table_of_finite_N_within_three_errors() =>
        Assert.All(CompareWithTable(share: 0.2), tabulated =>
        {
            bool isKnownBetter = tabulated.Name.StartsWith("N = 32, T = 0.7,", StringComparison.Ordinal)
                && tabulated.Name.EndsWith("energy", StringComparison.Ordinal);
            Comparison comparison = isKnownBetter ? tabulated with { Expected = new(-0.68144, 0.00027) } : tabulated;
            Assert.Equal(Status.Ok, comparison.Status);
            Assert.InRange(comparison.Found.Error, 0, Math.Abs(comparison.Found.Value));
            Assert.InRange(comparison.ErrorsApart, -3, 3);
        });

    [Theory]
    [InlineData(2, 128, 1.5, "isotropic")]
    [InlineData(3, 48, 0.9, "isotropic")]
    [InlineData(3, 32, 0.8, "distinct")]
    [InlineData(4, 20, 0.8, "isotropic")]
    public void The_energy_is_that_of_equilibrium_at_every_gamma(int p, int n, double temperature, string couplings)
    {
        double[] gammas = [0, -1, 10, 1e6];
        double[] PointAt(double gamma) => [p, n, temperature, gamma];
        SimulatedPoint[] points = Simulate(gammas.Select(PointAt), "samples=64", $"couplings={couplings}");
        double[] expected = EnergiesFromOverlaps(points[0]);
        foreach (SimulatedPoint point in points)
        {
            Assert.Equal(Status.Ok, point.Row.Status);
            Assert.InRange(point["energy_error"], 0, 0.02);

            // The expected energies scatter too, so the error is that of the differences.
            (double excess, double error) = EnergyExcess(point, expected);
            Assert.InRange(error, 0, 0.02);
            Assert.Equal(0, excess, 3.5 * error);
        }
    }

    [Fact]
    public void At_p_2_below_the_transition_each_sample_has_the_exact_energy_of_its_couplings()
    {
        SimulatedPoint point = Simulate([2, 20, 0.4, 2], "samples=64", "until=escape", "t-max=32");
        (double excess, double error) = EnergyExcess(point, QuadraticEnergies(point));
        Assert.InRange(error, 0, 0.002);
        Assert.Equal(0, excess, 3 * error);
    }

    /// <summary>The higher threshold only halves the horizons. The curves are compared down to 1/e.</summary>
    [Fact]
    public void At_N_128_the_curve_is_that_of_infinite_N()
    {
        double[][] points = [[3, 128, 0.7, 0], [3, 128, 0.7, 2.4], [3, 128, 0.7, 10]];
        Assert.All(
            Simulate(points, "samples=32", "threshold=0.5"),
            point => Assert.InRange(DistanceFromInfiniteN(point).C11, 0, 0.05));
    }

    [Theory]
    [InlineData(2, 256, 2, 3)]
    [InlineData(3, 64, 1.2, 3)]
    [InlineData(3, 64, 1.2, -3)]
    [InlineData(4, 32, 1.2, 3)]
    public void The_cross_correlations_and_their_peak_are_those_of_infinite_N(
        int p, int n, double temperature, double gamma)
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
        SimulatedPoint whole = Simulate(point, "samples=160");
        SimulatedPoint half = Simulate(point, "samples=160", "step=0.025");
        Assert.InRange(whole["tau_alpha_error"] / whole["tau_alpha"], 0, 0.04);
        Assert.InRange(ErrorsApart(whole, half, "tau_alpha"), -3, 3);
    }

    /// <summary>The scatter of 60 seeds is itself uncertain by 9%.</summary>
    [Fact]
    public void Error_bars_match_the_scatter_between_seeds()
    {
        double[][] points = [[3, 32, 1, 0], [3, 32, 1, 2]];
        IEnumerable<SimulatedPoint[]> pairs = Enumerable.Range(1, 60).Select(seed => Simulate(points, $"seed={seed}"));
        SimulatedPoint[] seeds = [.. pairs.Select(pair => pair[1].Over(pair[0]))];
        string[] columns = ["tau_alpha", "speedup", "energy", "c12_peak"];
        Assert.All(columns, column => Assert.InRange(ScatterOverError(seeds, column), 0.73, 1.27));
    }
}
