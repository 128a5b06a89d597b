using IoCluster.Models;
using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Working;
using MathNet.Numerics.Statistics;
using static IoCluster.Benchmarks.Support.Workbench;
using static IoCluster.Sweeps.Tests.Solvers.SimulatedPoint;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>error-coverage [seeds]</c>: whether rows of <c>--error</c> cover the truth as well as rows with a fixed number of
/// samples, and whether they are biased. The truth is the row of a large pool of samples. Trials are drawn from that
/// pool, or with <c>seeds</c> computed afresh from 100 seeds. It exits with 1 if <c>--error</c> does worse.
/// </summary>
internal sealed class ErrorCoverageBenchmark : IBenchmark
{
    private const int PoolSize = 3000;
    private const int Draws = 1000;
    private const int Seeds = 100;

    /// <summary>Small systems near T_d, whose samples differ the most.</summary>
    private static readonly Case[] Cases =
    [
        new("tau_alpha", SimulationSolver.Kind, Whole(3, 16, 0.65, 0), ["t-max=250"], [0.2, 0.1, 0.4]),
        new("tau_escape", SimulationSolver.Kind, Whole(3, 16, 0.6, 0), ["until=escape", "t-max=500"], [0.3, 0.2]),
        new(
            "t_target",
            SimulatedQuenchSolver.Kind,
            [.. MixtureAxes.Pure(3), 16, .. QuenchOptions.Sudden(temperature: 0.3, gamma: 0)],
            ["t-max=3", "target=-0.6"],
            [0.2, 0.1]),
    ];

    public string Name => "error-coverage";

    public Task RunAsync(string[] args)
    {
        bool isAfresh = args.Contains("seeds");
        foreach (Case each in Cases)
        {
            Run[] pool = Pool(each);
            double truth = Reduce(each, [$"samples={PoolSize}"], index => pool[index]).Time;
            Say($"{each.Time} = {truth:G4}");
            Outcome Trial(int seed, string setting)
            {
                if (isAfresh)
                {
                    return OutcomeOf(each, new LoneHost(each.With($"seed={seed}", setting)).Solve(each.Point));
                }

                var random = new Random(seed);
                return Reduce(each, [setting], _ => pool[random.Next(PoolSize)]);
            }

            int[] seeds = [.. Enumerable.Range(1, isAfresh ? Seeds : Draws)];
            foreach (double error in each.Errors.Take(isAfresh ? 1 : each.Errors.Length))
            {
                string setting = FormattableString.Invariant($"error={error}");
                Outcome[] stopped = [.. seeds.Select(seed => Trial(seed, setting))];
                int samples = (int)Median(stopped.Select(outcome => (double)outcome.Samples));
                Outcome[] fixedRows = [.. seeds.Select(seed => Trial(seed, $"samples={samples}"))];
                Compare(setting, stopped, fixedRows, truth);
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>Each figure may be worse by three times the noise of a difference over these trials.</summary>
    private static void Compare(string setting, Outcome[] stopped, Outcome[] fixedRows, double truth)
    {
        Score own = Score.Of(stopped, truth);
        Score other = Score.Of(fixedRows, truth);
        double noise = Math.Sqrt(2.0 / stopped.Length);

        // A share q scatters by √(q (1 − q)) in one trial, which is 0.47 at 68% and 0.22 at 95%.
        bool coversWithOne = own.WithinOne >= other.WithinOne - (3 * 0.47 * noise);
        bool coversWithTwo = own.WithinTwo >= other.WithinTwo - (3 * 0.22 * noise);
        bool isUnbiased = Math.Abs(own.Bias) <= Math.Abs(other.Bias) + (3 * noise);
        bool passes = coversWithOne && coversWithTwo && isUnbiased;
        Say($"  {(passes ? "pass" : "FAIL")}  {setting}: {own}");
        Say($"        samples={fixedRows[0].Samples}: {other}");
        if (!passes)
        {
            Environment.ExitCode = 1;
        }
    }

    /// <summary>Samples of a seed of their own, which have all run to the time limit.</summary>
    private static Run[] Pool(Case each)
    {
        SolverSetup setup = each.With("seed=0");
        var solver = (RunSolver)setup.CreateSolver();
        long goal = each.Kind == SimulationSolver.Kind
            ? new Schedule(0.05, gamma: 0).StepsWithin(setup.Number(Standard.TimeLimit))
            : solver.GoalOf(each.Point, []).Progress;
        Run Compute(int index) =>
            RunWork.Advance(solver, new RunRequest(each.Point, index, goal), new PlainHost(), (_, _) => true)!;
        return [.. Enumerable.Range(0, PoolSize).Select(index => Compute(index).WithoutState())];
    }

    private static Outcome Reduce(Case each, string[] settings, Func<int, Run> sample)
    {
        var runs = new PointRuns((RunSolver)each.With(settings).CreateSolver(), each.Point);
        int index = 0;
        while (runs.Final is null)
        {
            for (int wanted = runs.Goal.Runs; index < wanted; index++)
            {
                runs.Offer(sample(index) with { Index = index });
            }
        }

        return OutcomeOf(each, runs);
    }

    private static Outcome OutcomeOf(Case each, PointResult result)
    {
        int place = each.With().CreateSolver().PlaceOf(each.Time);
        double[] values = result.Final!.Values;
        return new Outcome(result.Runs.Count, values[place], values[place + 1]);
    }

    private sealed record Case(string Time, SolverKind Kind, double[] Point, string[] Settings, double[] Errors)
    {
        public SolverSetup With(params string[] more) => Setup(Kind, [.. Settings, .. more]);
    }

    private sealed record Outcome(int Samples, double Time, double Error);

    /// <summary>The bias is in units of the scatter between trials. A trial with no time counts as a miss.</summary>
    private sealed record Score(double WithinOne, double WithinTwo, double Bias, double Scatter)
    {
        public static Score Of(Outcome[] trials, double truth)
        {
            double Within(int errors) =>
                trials.Average(trial => Math.Abs(trial.Time - truth) <= errors * trial.Error ? 1.0 : 0);
            double[] times = [.. trials.Select(trial => trial.Time).Where(double.IsFinite)];
            double scatter = times.StandardDeviation();
            return new Score(Within(1), Within(2), (times.Mean() - truth) / scatter, scatter / truth);
        }

        public override string ToString() => FormattableString.Invariant(
            $"{WithinOne:P1} within one error, {WithinTwo:P1} within two, scatter {Scatter:P1}, bias {Bias:F2} of it");
    }
}
