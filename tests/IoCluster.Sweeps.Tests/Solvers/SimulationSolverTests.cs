using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using static IoCluster.Sweeps.Tests.Solvers.SimulatedPoint;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>The simulation's side of the contract with a sweep, and what it says of a doubtful result.</summary>
public class SimulationSolverTests
{
    private static readonly double[] Small = Whole(3, 20, 0.9, 1.5);

    [Theory]
    [InlineData(2, 1, "start=tempered")]
    [InlineData(3, 7, "start=tempered")]
    [InlineData(4, 50, "start=tempered")]
    [InlineData(3, 7, "start=planted")]
    [InlineData(3, 3, "until=escape")]
    public void A_sample_that_is_saved_and_resumed_at_any_step_gives_the_same_bits(int p, int interval, string setting)
    {
        RunSolver kept = Create(setting);
        RunRequest request = WithStart(kept, new RunRequest(Whole(p, 13, 1.1, 2), 3, 400));
        Run whole = Create(setting).Compute(request, new Interrupter());
        foreach (Func<RunSolver> nextSolver in new[] { () => kept, () => Create(setting) })
        {
            Run? run = null;
            int calls = 0;
            for (; run?.Progress != request.Goal; calls++)
            {
                run = nextSolver().Compute(request with { From = run }, new Interrupter(saveEvery: interval));
                Assert.True(kept.IsWellFormed(request.Point, run));
                Assert.False(kept.IsWellFormed(request.Point, run with { Progress = 1000 }));
            }

            Assert.Equal(Math.Ceiling(400.0 / interval), calls);
            Assert.Equal(whole.Values, run.Values);
            Assert.Equal(whole.State, run.State);
        }
    }

    [Fact]
    public void A_start_that_is_saved_on_the_way_gives_the_same_bits_and_serves_every_gamma()
    {
        RunSolver kept = Create();
        Assert.Equal(kept.StartOf(Whole(3, 13, 0.5, 0)), kept.StartOf(Whole(3, 13, 0.5, 7)));
        var request = new RunRequest(Whole(3, 13, 0.5, 0), 2, Run.Whole);
        Run whole = Create().ComputeStart(request, new Interrupter());
        foreach (Func<RunSolver> nextSolver in new[] { () => kept, () => Create() })
        {
            Run run = nextSolver().ComputeStart(request, new Interrupter(saveEvery: 5));
            Assert.Equal(5, run.Progress);
            while (run.Progress != Run.Whole)
            {
                run = nextSolver().ComputeStart(request with { From = run }, new Interrupter(saveEvery: 5));
            }

            Assert.Equal(whole.Values, run.Values);
            Assert.Equal(whole.State, run.State);
        }
    }

    [Fact]
    public void A_planted_row_is_never_ok()
    {
        Row row = Simulate(Small, "start=planted").Row;
        Assert.Equal(Status.Inexact, row.Status);
        Assert.EndsWith("use --start tempered", row.Message);
    }

    [Fact]
    public void The_escape_is_the_median_of_the_samples_and_is_empty_unless_half_escaped()
    {
        double[] glass = [3, 16, 0.5, 0];
        SimulatedPoint all = Simulate(glass, "until=escape", "samples=31");
        double[] passages = [.. all.Samples().Select(line => line[1] == 1 ? line[2] : double.PositiveInfinity).Order()];
        Assert.Equal((Status.Ok, passages[15]), (all.Row.Status, all["tau_escape"]));

        SimulatedPoint half = Simulate(glass, "until=escape", "samples=31", $"t-max={passages[15] + 0.05}");
        Assert.Equal((Status.Inexact, passages[15], 16 / 31.0), (half.Row.Status, half["tau_escape"], half["escaped"]));

        SimulatedPoint cut = Simulate(glass, "until=escape", "samples=31", $"t-max={passages[15] - 0.001}");
        Assert.Equal((Status.Unfinished, double.NaN, 15 / 31.0), (cut.Row.Status, cut["tau_escape"], cut["escaped"]));
        Assert.StartsWith("only 15 of 31 samples escaped", cut.Row.Message);
    }

    [Theory]
    [InlineData("look=0", "--until escape")]
    [InlineData("start=planted start-effort=2", "--start tempered")]
    [InlineData("until=escape look=1e-9", "use --look 0")]
    public void Settings_that_do_not_go_together_are_refused(string settings, string why) =>
        Assert.Contains(why, Assert.Throws<InputException>(() => Create(settings.Split(' '))).Message);

    [Fact]
    public void The_row_does_not_depend_on_the_order_of_work_or_on_how_far_earlier_sweeps_took_its_runs()
    {
        RunSolver solver = Create("samples=6");
        Row expected = Simulate(Small, "samples=6").Row;
        Assert.Equal(Status.Ok, expected.Status);
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            var runs = new Run?[6];
            for (int index = 0; index < 6; index += random.Next(1, 4))
            {
                runs[index] = Compute(solver, new RunRequest(Small, index, random.Next(1, 1500)), new Interrupter());
            }

            while (true)
            {
                long goal = solver.GoalOf(Small, runs).Progress;
                int[] behind = Behind(runs, goal);
                if (behind.Length == 0)
                {
                    break;
                }

                Assert.Equal(Status.Unfinished, solver.Reduce(Small, runs, new Run?[6])?.Status ?? Status.Unfinished);
                int index = behind[random.Next(behind.Length)];
                var request = new RunRequest(Small, index, goal, runs[index]);
                runs[index] = Compute(solver, request, new Interrupter(random.Next(1, 200)));
            }

            Row? row = solver.Reduce(Small, runs, new Run?[6]);
            Assert.Equal(expected.Values, row?.Values);
            Assert.Equal(Status.Ok, row?.Status);
        }
    }

    [Fact]
    public void The_row_comes_from_the_first_horizon_of_eight_relaxation_times()
    {
        SimulatedPoint full = Simulate(Small);
        Assert.InRange(full["horizon"], 8 * full["tau_alpha"], 17 * full["tau_alpha"]);
        Assert.Equal(full.Row.Values, Simulate(Small, $"t-max={full["horizon"]}").Row.Values);

        SimulatedPoint cut = Simulate(Small, $"t-max={0.99 * full["horizon"]}");
        Assert.Equal((Status.Unfinished, double.NaN), (cut.Row.Status, cut["tau_alpha"]));
        Assert.Equal(full["horizon"] / 2, cut["horizon"]);
        Assert.EndsWith($"needs --t-max {full["horizon"]}", cut.Row.Message);
    }

    [Fact]
    public void A_time_limit_before_the_first_horizon_says_what_is_needed()
    {
        SimulatedPoint point = Simulate([3, 20, 0.9, 0], "t-max=1");
        Assert.Equal(Status.Unfinished, point.Row.Status);
        Assert.Equal("the first horizon needs --t-max 1.953125", point.Row.Message);
        Assert.Equal(point.Solver.Columns.Count, point.Row.Values.Length);
        Assert.Empty(point.Curves());
    }

    [Fact]
    public void The_first_sample_runs_deep_and_gives_a_rough_row()
    {
        RunSolver solver = Create();
        var runs = new Run?[16];
        Assert.Null(solver.Reduce(Small, runs, runs));
        Lead(solver, Small, runs);
        Row? row = solver.Reduce(Small, runs, new Run?[16]);
        Assert.Equal((Status.Unfinished, 1), (row?.Status, row?.Values[0]));
        Assert.InRange(row?.Values[1] ?? 0, 0.2, 5);
        Assert.StartsWith("rough: 1 of 16 samples", row?.Message);
    }

    [Fact]
    public void A_trapped_first_sample_waits_for_others_before_it_runs_on()
    {
        RunSolver solver = Create("t-max=1e300", "threshold=0.01");
        var runs = new Run?[16];
        Lead(solver, Whole(3, 6, 0.59, 0), runs);
        Assert.Equal(20_000, runs[0]?.Progress);
    }

    [Fact]
    public void A_finished_row_takes_no_speedup_from_a_rough_baseline()
    {
        SimulatedPoint fast = Simulate(Small);
        SimulatedPoint slow = Simulate([3, 20, 0.9, 0]);
        Assert.Equal(slow["tau_alpha"] / fast["tau_alpha"], fast.Over(slow)["speedup"]);
        Assert.Equal((1, 0, 0, double.NaN), (slow["speedup"], slow["speedup_error"], slow["c12_peak"], slow["t_peak"]));
        Assert.Equal(double.NaN, fast.Over(slow with { Runs = [.. slow.Runs.SkipLast(1), null] })["speedup"]);
    }

    [Fact]
    public void Couplings_and_start_follow_the_seed_and_the_index_but_not_gamma()
    {
        // With so small a step a sample has hardly moved at its first horizon, so its energy names its couplings and
        // start.
        static double[] Energies(double gamma, int seed)
        {
            SimulatedPoint point = Simulate([3, 20, 0.9, gamma], "step=1e-6", "t-max=7e-5", $"seed={seed}");
            return [.. point.Samples().Select(line => line[2])];
        }

        Assert.All(Energies(0, 1).Zip(Energies(0.5, 1)), pair => Assert.Equal(pair.First, pair.Second, 2e-3));
        Assert.True(Energies(0, 1).Zip(Energies(0, 2), (a, b) => Math.Abs(a - b)).Average() > 0.05);
        Assert.Distinct(Energies(0, 1));
    }

    [Fact]
    public void Curves_and_samples_agree_with_the_row()
    {
        SimulatedPoint point = Simulate(Small);
        IReadOnlyList<double[]> lines = point.Curves([point["tau_alpha"], point["t_peak"], point["horizon"], -1]);
        Assert.Equal(1 / Math.E, lines[0][1], 1e-12);
        Assert.Equal((point["c12_peak"], point["c12_peak_error"]), (lines[1][2], lines[1][5]));
        Assert.All(lines.Skip(2).SelectMany(line => line[1..]), value => Assert.Equal(double.NaN, value));
        Assert.Equal([0, 1, point["overlap"], point["overlap"], 0], point.Curves()[0][..5]);
        Assert.Equal(Enumerable.Range(0, 16), point.Samples().Select(line => (int)line[0]));
        Assert.Equal(point["energy"], point.Samples().Average(line => line[2]), 1e-12);
    }

    [Theory]
    [InlineData(0.7, 0, "step=0.15", "fastest motion")]
    [InlineData(0.7, 0, "step=0.5", "energy drifts")]
    [InlineData(0.7, 10, "step=0.3", "energy drifts")]
    [InlineData(0.7, 1e6, "step=0.2", "energy drifts")]
    [InlineData(0.7, 3, "step=10", "blew up")]
    [InlineData(1000, 3, "step=10", "blew up")]
    [InlineData(1000, 0, "step=0.05", "blew up")]
    [InlineData(10, 0, "step=0.05", "fastest motion")]
    [InlineData(0.7, 0, "threshold=0.99", "resolve tau_alpha")]
    [Trait("Kind", "Slow")]
    public void A_long_step_is_unstable_and_the_advice_mends_it(
        double temperature, double gamma, string setting, string why)
    {
        SimulatedPoint point = Simulate([3, 48, temperature, gamma], setting, "t-max=1e4");
        Assert.Equal(Status.Unstable, point.Row.Status);
        Assert.Equal((double.NaN, double.NaN), (point["tau_alpha"], point["c12_peak"]));
        Assert.Contains(why, point.Row.Message);
        Assert.Empty(point.Curves());
        Assert.All(point.Samples(), line => Assert.Equal(double.NaN, line[1]));
        string advised = point.Row.Message.Split("try --step ")[1];
        Assert.Equal(Status.Ok, Simulate(point.Point, setting, $"step={advised}").Row.Status);
    }

    [Fact]
    public void A_planted_energy_that_is_not_that_of_equilibrium_is_unstable()
    {
        SimulatedPoint hot = Simulate([3, 64, 1.2, 0], "start=planted");
        Row row = (hot with { Point = Whole(3, 64, 0.8, 0) }).Row;
        Assert.Equal(Status.Unstable, row.Status);
        Assert.Contains("not the -0.6250 of equilibrium", row.Message);
    }

    [Fact]
    [Trait("Kind", "Slow")]
    public void Healthy_runs_are_never_unstable_by_chance()
    {
        var random = new Random(1);
        for (int seed = 0; seed < 2000; seed++)
        {
            int p = random.Next(2, 5);
            double temperature = (p == 2 ? 1.001 : 0.59) * Math.Pow(4, random.NextDouble());
            double gamma = seed % 4 == 0 ? 0 : Math.Pow(10, (2.5 * random.NextDouble()) - 1);
            double[] point = [p, random.Next(4, 17), temperature, gamma];
            string[] settings =
            [
                $"seed={seed}", $"samples={1 + (seed % 3)}", $"t-max={10 / (1 + gamma)}",
                seed % 5 == 0 ? "couplings=distinct" : "couplings=isotropic",
            ];
            Row row = Simulate(point, settings).Row;
            string asked = $"{string.Join(' ', point)} {string.Join(' ', settings)}";
            Assert.True(row.Status != Status.Unstable, $"{asked}: {row.Message}");
        }
    }

    [Theory]
    [InlineData(8, 0.3, "tempered", "unfinished")]
    [InlineData(8, 0.6, "planted", "unfinished")]
    [InlineData(12, 0.7, "planted", "inexact")]
    [Trait("Kind", "Slow")]
    public void A_finite_size_plateau_shows_in_the_status(int n, double temperature, string start, string expected)
    {
        Row row = Simulate([3, n, temperature, 3], "samples=128", "t-max=125", $"start={start}").Row;
        Assert.Equal(expected, row.Status.Name());
        Assert.Contains("finite-size plateau", row.Message);
    }

    [Fact]
    public void One_sample_gives_a_value_and_says_that_it_has_no_error()
    {
        SimulatedPoint point = Simulate(Small, "samples=1");
        Assert.Equal(Status.Inexact, point.Row.Status);
        Assert.Equal((double.NaN, double.NaN), (point["tau_alpha_error"], point["energy_error"]));
        Assert.Equal(point.Samples()[0][1], point["tau_alpha"]);
    }

    [Theory]
    [InlineData(2, 64, 1, "T_s = 1.")]
    [InlineData(3, 64, 0.586, "T_s = 0.586054")]
    [InlineData(4, 64, 0.5, "T_s = 0.503039")]
    [InlineData(4, 1e6, 0.7, "memory")]
    [InlineData(3, 1e5, 0.7, "TB of memory")]
    [InlineData(2, 40_000, 1.5, "too large to save")]
    public void A_point_that_cannot_be_simulated_is_refused_with_the_reason(
        int p, double n, double temperature, string why) =>
        Assert.Contains(
            why,
            Assert.Throws<InputException>(() => Create("start=planted").Check(Whole(p, n, temperature, 0))).Message);

    [Fact]
    public void A_tempered_start_is_taken_at_any_temperature_while_its_replicas_can_be_saved()
    {
        Create().Check(Whole(3, 256, 0.01, 0));
        Assert.Contains(
            "too large to save", Assert.Throws<InputException>(() => Create().Check(Whole(2, 20_000, 0.1, 0))).Message);
    }

    [Fact]
    public void A_long_sample_stays_small_enough_to_save_each_minute()
    {
        Run run = Compute(Create(), new RunRequest(Whole(2, 128, 1.1, 0), 0, 20_000), new Interrupter());
        Assert.InRange(run.Values.Length * sizeof(double), 1, 14_000);
        Assert.InRange(run.State.Length, 1, 35_000);
    }

    private static RunRequest WithStart(RunSolver solver, RunRequest request)
    {
        if (request.From is not null || solver.StartOf(request.Point) is not { } origin)
        {
            return request;
        }

        Run start = solver.ComputeStart(new RunRequest(origin, request.Index, Run.Whole), new Interrupter());
        return request with { Start = start };
    }

    private static Run Compute(RunSolver solver, RunRequest request, IRunHost host) =>
        solver.Compute(WithStart(solver, request), host);

    private static int[] Behind(Run?[] runs, long goal) =>
        [.. Enumerable.Range(0, runs.Length).Where(i => !(runs[i]?.Progress >= goal))];

    /// <summary>Runs sample 0 alone, as far as it is asked to go.</summary>
    private static void Lead(RunSolver solver, double[] point, Run?[] runs)
    {
        long goal = solver.GoalOf(point, runs).Progress;
        while (Behind(runs, goal).Contains(0))
        {
            runs[0] = Compute(solver, new RunRequest(point, 0, goal, runs[0]), new Interrupter());
            goal = solver.GoalOf(point, runs).Progress;
        }
    }
}
