using IoCluster.Models;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Tests.Support;

/// <summary>Solvers with no physics in them, whose right answers are plain to see.</summary>
internal static class Toys
{
    public static Catalog Catalog { get; } = new([Instant.Kind, Staged.Kind, Staged.WithStarts]);

    public static Sweep Sweep(params (string Key, string Text)[] options) =>
        Sweeps.Sweep.From(Catalog, Request.Of(options));

    /// <summary>A sweep of a solver that a test has made for itself.</summary>
    public static Sweep SweepOf(SolverKind kind, params (string Key, string Text)[] options) =>
        Sweeps.Sweep.From(new Catalog([kind]), Request.Of(options));

    /// <summary>τ_α = p T/(1 + γ²), unfinished beyond <c>t-max</c>.</summary>
    internal sealed class Instant(double limit)
        : RowSolver(["tau_alpha", Baseline.Speedup], "tau_alpha", Standard.Uncoupled)
    {
        /// <summary>T, or ε in its place, for a solver whose first axis is p.</summary>
        private static readonly Axis PureTemperature = Standard.Temperature with
        {
            Alternative = new(
                "epsilon",
                "T/T_d(p) - 1, in place of --T",
                DependsOn: [Standard.P.Name],
                (point, epsilon) => Physics.PSpin.Temperature((int)point[0], epsilon),
                (point, temperature) => Physics.PSpin.Epsilon((int)point[0], temperature))
            {
                Origin = "T_d",
            },
        };

        public static SolverKind Kind { get; } = new(
            "instant",
            "row",
            1,
            [Standard.P, PureTemperature, Standard.Gamma],
            [Standard.TimeLimit, Standard.Threshold],
            setup => new Instant(setup.Number(Standard.TimeLimit)),
            new Probe([3, 1, 0], 0));

        public override IReadOnlyList<string> CurveColumns => [];

        public static double Tau(double[] point) => point[0] * point[1] / (1 + (point[2] * point[2]));

        public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times) => [];

        public override Row Solve(double[] point, Action pulse)
        {
            pulse();
            double tau = Tau(point);
            return tau <= limit ? new Row(Status.Ok, [tau]) : new Row(Status.Unfinished, [double.NaN], "too long");
        }
    }

    /// <summary>
    /// Samples that run to doubling horizons. Sample i "sees" τ = T (1 + (i + γ) mod 3), and a point needs a horizon of
    /// the mean τ of the samples that have reached it. Its memory is T bytes. With starts, the sample learns its T from
    /// a start that takes three steps.
    /// </summary>
    internal class Staged(int samples, bool hasStarts = false)
        : RunSolver([new("tau_alpha"), new(Baseline.Speedup)], "tau_alpha", Standard.Uncoupled)
    {
        private const int StepsOfAStart = 3;

        private static readonly Setting Count = Standard.Samples with { Default = "3" };

        public static SolverKind Kind { get; } = new(
            "staged", "samples", 1, [Standard.Temperature, Standard.Gamma], [Count], setup =>
                new Staged((int)setup.Number(Count)), new Probe([1, 0], 0));

        public static SolverKind WithStarts { get; } =
            Kind with { Model = "started", Create = setup => new Staged((int)setup.Number(Count), hasStarts: true) };

        public override int RunCount => samples;

        public override IReadOnlyList<string> CurveColumns => [];

        public override long MemoryNeeded(double[] point) => (long)point[0];

        public override Goal GoalOf(double[] point, IReadOnlyList<Run?> runs)
        {
            long horizon = 1;
            while (runs.Where(run => run?.Progress >= horizon).Average(run => run?.Values[0]) > horizon)
            {
                horizon *= 2;
            }

            return new Goal(samples, horizon);
        }

        public override double[]? StartOf(double[] point) => hasStarts ? [point[0], 0] : null;

        public override Run ComputeStart(RunRequest request, IRunHost host)
        {
            long steps = host.ShouldSave ? (request.From?.Progress ?? 0) + 1 : StepsOfAStart;
            long progress = steps < StepsOfAStart ? steps : Run.Whole;
            return new Run(request.Index, progress, Status.Ok, [request.Point[0]]) { State = [1] };
        }

        public override Run Compute(RunRequest request, IRunHost host)
        {
            host.Pulse();
            if (request.From is { } from)
            {
                Assert.Equal([(byte)from.Progress], from.State);
            }

            long progress = host.ShouldSave ? (request.From?.Progress ?? 0) + 1 : request.Goal;
            double temperature = hasStarts ? request.Start?.Values[0] ?? double.NaN : request.Point[0];
            double tau = request.From?.Values[0] ?? (temperature * (1 + ((request.Index + request.Point[1]) % 3)));
            return new Run(request.Index, progress, Status.Ok, [tau]) { State = [(byte)progress] };
        }

        public override Row? Reduce(double[] point, IReadOnlyList<Run?> runs, IReadOnlyList<Run?> baseline)
        {
            double Tau(IReadOnlyList<Run?> of)
            {
                long goal = GoalOf(point, of).Progress;
                bool isReached = of.All(run => run?.Progress >= goal);
                return isReached ? of.Sum(run => run?.Values[0] ?? 0) / of.Count : double.NaN;
            }

            double tau = Tau(runs);
            Status status = double.IsNaN(tau) ? Status.Unfinished : Status.Ok;
            return new Row(status, [tau, Baseline.Ratio(Tau(baseline), tau)]);
        }

        public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times) => [];
    }
}
