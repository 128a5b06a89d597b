using IoCluster.Models;
using IoCluster.Physics.Quench;
using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using static IoCluster.Sweeps.Tests.Solvers.SimulatedQuenches;

namespace IoCluster.Sweeps.Tests.Solvers;

public class SimulatedQuenchTests
{
    private static readonly double[] Three = MixtureAxes.Pure(3);

    /// <summary>
    /// From N = 32 on the excess is about 1/N at γ = 0 and 1.4/N at γ = 3. Smaller sizes feel the next order.
    /// </summary>
    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [Trait("Kind", "Statistics")]
    public void The_energy_approaches_that_of_the_two_time_equations_as_N_grows(double gamma)
    {
        Estimate[] excesses = Excesses(Three, 0.3, gamma, time: 2, (32, 400), (96, 150));

        Estimate limit = Extrapolated(excesses[0], excesses[1], multiple: 3);
        Assert.InRange(excesses[1].Value, 0, excesses[0].Value / 2);
        Assert.InRange(limit.Error, 0, 0.006);
        Assert.Equal(0, limit.Value, 3 * limit.Error);
    }

    /// <summary>The copies are pushed apart, to an overlap of −0.048, only by multipliers that act through A.</summary>
    [Fact]
    [Trait("Kind", "Statistics")]
    public void At_large_gamma_the_overlap_and_the_correlations_are_those_of_the_two_time_equations()
    {
        SimulatedPoint point = Simulate(Sudden(Three, 64, 0.65, 8), "t-max=0.3", "samples=150");

        QuenchReading exact = InfiniteN(point);
        Assert.InRange(point["overlap_error"], 0, 0.007);
        Assert.Equal(exact.Overlap, point["overlap"], 3 * point["overlap_error"]);
        Assert.Equal(exact.C11, point["c11"], 3 * point["c11_error"]);
        Assert.Equal(exact.C12, point["c12"], 3 * point["c12_error"]);
        Assert.Equal(exact.Mu1, point.Curves([0.3])[0][3], 0.15);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.7)]
    [Trait("Kind", "Statistics")]
    public void From_its_own_temperature_it_stays_in_equilibrium_at_any_waiting_time(double waiting)
    {
        const double Temperature = 1.2, Lag = 0.3;
        SimulatedPoint point = Simulate(Sudden(Three, 96, Temperature, 2, start: Temperature), "t-max=1", "samples=8");
        var solution = new Solution(point.Point, point.Row, point.Runs) { WaitingTime = waiting };

        IReadOnlyList<double[]> lines = point.Solver.Curves(solution, [waiting - 0.1, waiting, waiting + Lag]);

        double Value(int line, string column) => lines[line][point.Solver.CurveColumns.ToList().IndexOf(column)];
        double c11 = new Physics.PSpinSolver()
            .Curves(3, Temperature, 2, [Lag], TestContext.Current.CancellationToken)[0].C11;
        Assert.Equal(Status.Ok, point.Row.Status);
        Assert.Equal(-0.5 / Temperature, point["energy"], 3 * point["energy_error"]);
        Assert.Equal((double.NaN, 0), (Value(0, "C11"), Value(1, "chi11")));
        Assert.Equal(1, Value(1, "C11"), 1e-6);
        Assert.Equal(c11, Value(2, "C11"), 3.5 * Value(2, "C11_error"));
        Assert.InRange(Value(2, "chi11_error"), 0, 0.03);
        Assert.Equal((1 - c11) / Temperature, Value(2, "chi11"), 3.5 * Value(2, "chi11_error"));
    }

    [Theory]
    [InlineData(double.PositiveInfinity, 0, 1)]
    [InlineData(1.5, 3, 7)]
    [InlineData(1.5, 9, 40)]
    public void A_sample_that_is_saved_and_resumed_at_any_step_gives_the_same_bits(
        double start, int index, int interval)
    {
        static RunSolver Create() => (RunSolver)Setup("t-max=1").CreateSolver();
        RunSolver kept = Create();
        double[] ramp = [.. ThreePlusFour, 9, start, 0, 3, 0.6, 0.8, -1];
        var request = new RunRequest(ramp, index, kept.GoalOf(ramp, []).Progress);
        if (kept.StartOf(ramp) is { } origin)
        {
            request = request with { Start = kept.ComputeStart(new(origin, index, Run.Whole), new Interrupter()) };
        }

        Run whole = Create().Compute(request, new Interrupter());
        foreach (Func<RunSolver> nextSolver in new[] { () => kept, Create })
        {
            Run run = nextSolver().Compute(request, new Interrupter(interval));
            Assert.Equal(interval, run.Progress);
            while (run.Progress < request.Goal)
            {
                Assert.True(
                    kept.IsWellFormed(ramp, run) && !kept.IsWellFormed(ramp, run with { Progress = request.Goal }));
                run = nextSolver().Compute(request with { From = run, Start = null }, new Interrupter(interval));
            }

            Assert.Equal(whole.Values, run.Values);
            Assert.Empty(run.State);
        }
    }

    [Fact]
    public void One_start_serves_every_protocol_and_none_is_needed_from_infinity()
    {
        var solver = (RunSolver)Setup().CreateSolver();
        Assert.Equal(
            solver.StartOf(Sudden(Three, 16, 0.2, 3, start: 1)), solver.StartOf([.. Three, 16, 1, 0, 2, 5, 0.4, 0]));
        Assert.NotEqual(
            solver.StartOf(Sudden(Three, 16, 0.2, 3, start: 1)),
            solver.StartOf(Sudden(Three, 16, 0.2, 3, start: 2)));
        Assert.Null(solver.StartOf(Sudden(Three, 16, 0.2, 3)));
    }

    [Fact]
    public void The_row_its_curves_and_its_samples_agree()
    {
        SimulatedPoint plain = Simulate(Sudden(Three, 24, 0, 0), "t-max=4", "target=-0.7");
        SimulatedPoint point = Simulate(Sudden(Three, 24, 0, 2), "t-max=4", "target=-0.7").Over(plain);

        IReadOnlyList<double[]> lines = point.Curves([point["t_target"], 4, 4.1]);
        Assert.Equal(Status.Ok, point.Row.Status);
        Assert.Equal(-0.7, (lines[0][1] + lines[0][2]) / 2, 1e-9);
        Assert.Equal((point["energy1"], point["energy2"]), (lines[1][1], lines[1][2]));
        Assert.All(lines[2][1..], value => Assert.Equal(double.NaN, value));
        Assert.Equal(point["energy"], point.Samples().Average(line => line[1]), 1e-12);
        Assert.Equal((1, plain["t_target"] / point["t_target"]), (plain["speedup"], point["speedup"]));

        SimulatedPoint rough = plain with { Runs = [.. plain.Runs.SkipLast(1), null] };
        Assert.Equal((Status.Unfinished, "rough: 15 of 16 samples have ended"), (rough.Row.Status, rough.Row.Message));
        Assert.Equal(double.NaN, point.Over(rough)["speedup"]);
    }

    [Fact]
    public void A_target_that_is_missed_leaves_the_row_ok_and_one_that_is_barely_met_does_not()
    {
        SimulatedPoint missed = Simulate(Sudden(Three, 24, 0, 0), "t-max=2", "target=-2");
        Assert.Equal((Status.Ok, double.NaN, double.NaN), (missed.Row.Status, missed["t_target"], missed["speedup"]));

        SimulatedPoint barely =
            Simulate(missed.Point, "t-max=2", $"target={missed["energy"] + missed["energy_error"]}");
        Assert.Equal(Status.Inexact, barely.Row.Status);
        Assert.Contains("t_target may be far larger", barely.Row.Message);

        SimulatedPoint alone = Simulate(missed.Point, "t-max=2", "target=-0.3", "samples=1");
        Assert.Equal((Status.Inexact, double.NaN), (alone.Row.Status, alone["t_target_error"]));
        Assert.InRange(alone["t_target"], 0, 2);
    }

    /// <summary>The scatter of 60 seeds is itself uncertain by 9%.</summary>
    [Fact]
    [Trait("Kind", "Statistics")]
    public void Error_bars_match_the_scatter_between_seeds()
    {
        double[][] points = [Sudden(Three, 16, 0.2, 0), Sudden(Three, 16, 0.2, 1)];
        SimulatedPoint[] seeds =
        [
            .. Enumerable.Range(1, 60)
                .Select(seed => SimulatedPoint.Simulate(Setup($"seed={seed}", "t-max=3", "target=-0.5"), points))
                .Select(pair => pair[1].Over(pair[0])),
        ];
        string[] columns = ["energy", "overlap", "c11", "t_target", "speedup"];
        Assert.All(columns, column => Assert.InRange(SimulationChecks.ScatterOverError(seeds, column), 0.73, 1.27));
    }

    [Theory]
    [InlineData(0, 0, 0.15)]
    [InlineData(0.5, 10, 0.3)]
    [InlineData(0, 3, 10)]
    public void A_long_step_is_unstable_and_the_advice_mends_it(double temperature, double gamma, double step)
    {
        SimulatedPoint point = Simulate(Sudden(Three, 24, temperature, gamma), "t-max=3", "target=-2", $"step={step}");

        Assert.Equal((Status.Unstable, double.NaN), (point.Row.Status, point["energy"]));
        Assert.Empty(point.Curves());
        string advice = point.Row.Message.Split("try --step ")[1];
        Assert.Equal(Status.Ok, Simulate(point.Point, "t-max=3", "target=-2", $"step={advice}").Row.Status);
    }

    [Theory]
    [InlineData(32, 0.6, 0, "not above T_d")]
    [InlineData(100_000, 1, 0, "TB of memory")]
    [InlineData(32, 1, 100, "more than 1e13 steps")]
    public void A_quench_that_cannot_be_simulated_is_refused_with_the_reason(
        int n, double start, double gamma, string why) =>
        Assert.Contains(why, Assert.Throws<InputException>(
            () => Setup("t-max=1e9").CreateSolver().Check(Sudden(Three, n, 0, gamma, start))).Message);
}
