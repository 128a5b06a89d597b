using IoCluster.Models;
using IoCluster.Physics;
using IoCluster.Sweeps.Input;
using static IoCluster.Sweeps.Tests.Solvers.SimulatedPoint;
using static IoCluster.Sweeps.Tests.Solvers.SimulationChecks;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>The simulation of p+s models. A point is (p, s, a, b, N, T, γ).</summary>
public class MixedSimulationTests
{
    [Theory]
    [InlineData("start=tempered")]
    [InlineData("start=planted")]
    [InlineData("until=escape")]
    public void A_pure_model_gives_the_same_bits_however_it_is_spelled(string setting)
    {
        double[][] spellings = [[3, 12, 0.8, 2], [3, 4, 1, 0, 12, 0.8, 2], [2, 3, 0, 1, 12, 0.8, 2]];
        SimulatedPoint[] points = Simulate(spellings, setting, "samples=6");
        Assert.All(points, point => Assert.Equal(points[0].Row.Values, point.Row.Values));
        Assert.All(points, point => Assert.Equal(points[0].Runs[5]!.Values, point.Runs[5]!.Values));
    }

    [Fact]
    [Trait("Kind", "Statistics")]
    public void On_3_plus_4_the_curves_and_the_energy_are_those_of_infinite_N()
    {
        double[][] points = [[3, 4, 1, 1, 40, 1.3, 0], [3, 4, 1, 1, 40, 1.3, 3]];
        Assert.All(Simulate(points, "samples=48"), point =>
        {
            (double c11, double c12, double c21) = DistanceFromInfiniteN(point);
            Assert.Equal(Status.Ok, point.Row.Status);
            Assert.InRange(c11, 0, 0.05);

            // The cross correlations of a finite system begin at the copies' overlap, which is about 1.2/N here.
            Assert.InRange(point["overlap"], -0.02, 0.07);
            Assert.All([c12, c21], distance => Assert.InRange(distance, 0, 0.02 + Math.Abs(point["overlap"])));
            Assert.InRange(point["energy_error"], 0, 0.015);
            Assert.Equal(-1 / 1.3, point["energy"], 3 * point["energy_error"]);
        });
    }

    /// <summary>The second and the third are below T_s, and the last two have the largest and tiny weights.</summary>
    [Theory]
    [InlineData(3, 4, 1, 1, 1.0, "distinct")]
    [InlineData(3, 4, 1, 1, 0.7, "isotropic")]
    [InlineData(2, 3, 1, 0.5, 0.8, "isotropic")]
    [InlineData(3, 4, 1000, 1000, 30, "isotropic")]
    [InlineData(2, 4, 1e-3, 2e-3, 0.05, "isotropic")]
    [Trait("Kind", "Statistics")]
    public void At_the_default_step_the_energy_has_its_exact_relation_to_the_overlap(
        int p, int s, double a, double b, double temperature, string couplings)
    {
        double[][] points = [[p, s, a, b, 12, temperature, 0], [p, s, a, b, 12, temperature, 10]];
        SimulatedPoint[] simulated = Simulate(points, "samples=60", "until=escape", $"couplings={couplings}");
        double[] expected = EnergiesFromOverlaps(simulated[0]);
        foreach (SimulatedPoint point in simulated)
        {
            (double excess, double error) = EnergyExcess(point, expected);
            Assert.Equal(Status.Ok, point.Row.Status);
            Assert.InRange(error, 0, 0.05 * Math.Sqrt(a + b));
            Assert.Equal(0, excess, 3.5 * error);
        }
    }

    [Fact]
    public void Pictures_show_the_limit_of_the_mixture()
    {
        double[] point = [3, 4, 2, 1, 32, 1.2, 1];
        PSpinResult exact = new PSpinSolver()
            .Solve(MixtureAxes.Of(point), 1.2, 1, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(1, Create().Limit!.ValueAt(point, "tau_alpha") / exact.TauAlpha, 1e-4);
        Assert.Equal(-1.5 / 1.2, Create().Limit!.ValueAt(point, "energy"), 1e-12);
    }

    [Fact]
    public void Planting_is_refused_below_the_static_transition_of_the_mixture() => Assert.Contains(
        "T_s = 0.762139",
        Assert.Throws<InputException>(() => Create("start=planted").Check([3, 4, 1, 1, 32, 0.76, 0])).Message);

    [Fact]
    public void The_memory_is_that_of_the_terms_that_have_a_weight()
    {
        static long Memory(params double[] point) => Create("start=planted").MemoryNeeded(Whole(point));
        Assert.Equal(Memory(3, 100, 1, 0), Memory(3, 4, 1, 0, 100, 1, 0));
        Assert.InRange(Memory(3, 4, 1, 1, 100, 1, 0) - Memory(4, 100, 1, 0), 4e6 / 6, Memory(3, 100, 1, 0));
    }
}
