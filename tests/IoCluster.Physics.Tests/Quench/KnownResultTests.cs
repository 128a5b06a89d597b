using IoCluster.Physics.Quench;
using IoCluster.Tests;
using static IoCluster.Physics.Tests.Quench.Quenches;

namespace IoCluster.Physics.Tests.Quench;

public class KnownResultTests
{
    /// <summary>The table's longest row is also the quench whose values are published, so it is solved once.</summary>
    private static readonly Lazy<QuenchHistory> Longest =
        new(() => Solve(FromHot(ThreePlusFour, Protocol.Constant(0, 0)), 1000.04).History);

    [Fact]
    [Trait("Kind", "Slow")]
    public void Every_row_of_the_table_is_right() => Assert.All(Reference.Rows("quench.csv"), row =>
    {
        double time = row["t"];
        int p = (int)row["p"];
        Mixture mixture = double.IsNaN(row["s"]) ? Mixture.Pure(p) : new Mixture((p, 1), ((int)row["s"], 1));
        Protocol protocol = Protocol.Ramp(row["T"], row["gamma"], row["T_end"], row["gamma_end"], time);
        var problem = new QuenchProblem(mixture, row["T0"], protocol);
        QuenchHistory history = time == 1000 ? Longest.Value : Solve(problem, time).History;
        QuenchReading reading = history.At(time);

        double accuracy = time < 30 ? 1e-7 : 3e-6;
        Assert.Equal(row["energy1"], reading.Energy1, accuracy);
        Assert.Equal(row["energy2"], reading.Energy2, accuracy);
        Assert.Equal(row["overlap"], reading.Overlap, accuracy);
        Assert.Equal(row["C11"], reading.C11, accuracy);
        Assert.Equal(row["C12"], reading.C12, accuracy);
        Assert.InRange(reading.EnergyError, double.Epsilon, Tolerance);
    });

    [Fact]
    public void The_values_published_with_DYNAMITE_are_met()
    {
        Assert.Equal(-1.68324, Longest.Value.At(500.004).Energy, 5e-6);
        Assert.Equal(5.985429, Longest.Value.At(1000.0398).Mu1, 1e-6);
        Assert.Equal(0.0734543, Longest.Value.At(1000.0398).C11, 1e-6);
    }

    [Theory]
    [InlineData(3, 0.7, 0, 0)]
    [InlineData(3, 0.65, 10, 0)]
    [InlineData(4, 0.6, -2.4, 0.77)]
    public void A_quench_to_the_same_temperature_stays_in_equilibrium(
        int p, double temperature, double gamma, double waiting)
    {
        double[] lags = [0.01, 0.1, 0.3, 1, 3];
        var problem = new QuenchProblem(Mixture.Pure(p), temperature, Protocol.Constant(temperature, gamma));
        QuenchHistory history = Solve(problem, waiting + lags[^1], waiting).History;

        Assert.All(new PSpinSolver().Curve(p, temperature, gamma, lags), expected =>
        {
            QuenchReading reading = history.At(waiting + expected.Time);
            Assert.Equal(expected.C11, reading.C11, 1e-7);
            Assert.Equal(expected.C11, reading.C22, 1e-7);
            Assert.Equal(expected.C12, reading.C12, 1e-7);
            Assert.Equal(expected.C21, reading.C21, 1e-7);
            Assert.Equal((1 - expected.C11) / temperature, reading.Chi11, 1e-6);
            Assert.Equal(-0.5 / temperature, reading.Energy, reading.EnergyError);
            Assert.Equal(temperature + (p / (2 * temperature)), reading.Mu2, 1e-5);
        });
    }

    [Fact]
    [Trait("Kind", "Slow")]
    public void The_energy_at_p_2_is_a_ratio_of_Bessel_functions_in_both_kinds_of_step()
    {
        QuenchRun run = Solve(FromHot(Mixture.Pure(2), Protocol.Constant(0, 0)), 2000, shortStrides: 60);

        Assert.True(run.TakesLongSteps);
        Assert.All(run.History.CurveTimes(2000).Skip(1), time =>
        {
            QuenchReading reading = run.History.At(time);
            Assert.Equal(ExactQuench.QuadraticEnergy(time), reading.Energy, reading.EnergyError);
            Assert.InRange(reading.EnergyError, 0, Tolerance);
        });
    }

    /// <summary>
    /// At p = 2 the coupling only turns the two copies into each other. An asymmetry would grow fast.
    /// </summary>
    [Fact]
    public void The_energy_at_p_2_does_not_depend_on_gamma()
    {
        QuenchReading reading = Solve(FromHot(Mixture.Pure(2), Protocol.Constant(0, 10)), 5).History.At(5);

        Assert.Equal(0, reading.Overlap);
        Assert.Equal(ExactQuench.QuadraticEnergy(5), reading.Energy1, reading.EnergyError);
        Assert.InRange(reading.EnergyError, 0, Tolerance);
    }

    [Fact]
    public void The_time_to_a_target_is_within_its_error_of_the_closed_form()
    {
        QuenchHistory history = Solve(FromHot(Mixture.Pure(2), Protocol.Constant(0, 0)), 30).History;

        Assert.All((double[])[0.01, 1, 29], time =>
        {
            Passage passage = Assert.NotNull(history.FirstPassage(ExactQuench.QuadraticEnergy(time), until: 30));
            Assert.Equal(time, passage.Time, passage.Error);
            Assert.InRange(passage.Error, 0, 1e-4 * time);
        });
        Assert.Null(history.FirstPassage(ExactQuench.QuadraticEnergy(21), until: 20));
        Assert.Equal(new Passage(0, 0), history.FirstPassage(target: 0.1, until: 30));
    }

    [Fact]
    public void A_dip_that_only_just_reaches_the_target_is_found()
    {
        QuenchHistory history = Solve(FromHot(Mixture.Pure(3), Protocol.Ramp(0, 0, 2, 0, 4)), 4).History;
        IEnumerable<QuenchReading> readings = Enumerable.Range(0, 40_000).Select(k => history.At(k * 1e-4));
        QuenchReading lowest = readings.MinBy(reading => reading.Energy);

        Passage passage = Assert.NotNull(history.FirstPassage(lowest.Energy + 1e-7, until: 4));
        Assert.Equal(lowest.Time, passage.Time, 2e-3);
    }

    [Fact]
    [Trait("Kind", "Slow")]
    public void Long_steps_follow_the_short_ones_past_a_corner_and_a_waiting_time()
    {
        QuenchProblem problem = FromHot(Mixture.Pure(3), Protocol.Ramp(2, 0.5, 1.2, 1, time: 0.5));
        QuenchHistory expected = Solve(problem, 40, waitingTime: 30).History;
        QuenchRun run = Solve(problem, 40, waitingTime: 30, shortStrides: 10);

        Assert.True(run.TakesLongSteps);
        Assert.All((double[])[30.01, 30.3, 31, 33, 40], time =>
        {
            QuenchReading reading = run.History.At(time);
            Assert.Equal(expected.At(time).Energy1, reading.Energy1, Tolerance);
            Assert.Equal(expected.At(time).C12, reading.C12, 1e-5);
            Assert.Equal(expected.At(time).Chi11, reading.Chi11, 1e-5);
        });
    }

    /// <summary>The benchmark <c>quench-errors</c> does the same for 200 longer quenches.</summary>
    [Fact]
    [Trait("Kind", "Slow")]
    public void Random_quenches_are_right_to_three_estimates() => Assert.All(Enumerable.Range(0, 30), seed =>
    {
        ErrorRatios ratios = RandomQuench.Draw(seed, longest: 20).Compare();

        Assert.InRange(ratios.Energy, 0, 3);
        Assert.InRange(ratios.Passage, 0, 3);
        Assert.InRange(ratios.Estimate, 0, 1);
    });
}
