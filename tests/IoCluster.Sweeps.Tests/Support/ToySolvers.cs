using IoCluster.Physics;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Tests.Support;

/// <summary>Solvers with no physics in them, whose right answers are plain to see.</summary>
internal static class Toys
{
    public static Catalog Catalog { get; } = new([Instant.Kind, Staged.Kind]);

    public static Sweep Sweep(params (string Key, string Text)[] options) => Sweeps.Sweep.From(Catalog, Request.Of(options));

    /// <summary>τ_α = p T/(1 + γ²), unfinished beyond <c>t-max</c>.</summary>
    internal sealed class Instant(double limit) : RowSolver(["tau_alpha", Standard.Speedup])
    {
        public static SolverKind Kind { get; } = new(
            "instant",
            "row",
            1,
            [Standard.P, Standard.PSpinTemperature, Standard.Gamma],
            [Standard.TimeLimit, Standard.Threshold],
            setup => new Instant(setup.Number(Standard.TimeLimit)),
            new Probe([3, 1, 0], 0));

        public override IReadOnlyList<string> CurveColumns => [];

        public static double Tau(double[] point) => point[0] * point[1] / (1 + (point[2] * point[2]));

        public override IReadOnlyList<double[]> Curves(
            double[] point, IReadOnlyList<Part?> parts, IReadOnlyList<double>? times) => [];

        protected override Row Solve(double[] point, IPartRun run) =>
            Tau(point) <= limit ? new Row(Status.Ok, [Tau(point)]) : new Row(Status.Unfinished, [double.NaN], "too long");
    }

    /// <summary>
    /// Samples that run to doubling horizons. Sample i "sees" τ = T (1 + (i + γ) mod 3), and a point needs a horizon of the mean
    /// τ of the samples that have reached it. Its memory is T bytes.
    /// </summary>
    internal sealed class Staged(int samples) : Solver
    {
        private static readonly Setting Count = Standard.Samples with { Default = "3" };

        public static SolverKind Kind { get; } = new(
            "staged", "samples", 1, [Standard.Temperature, Standard.Gamma], [Count], setup =>
                new Staged((int)setup.Number(Count)), new Probe([1, 0], 0));

        public override IReadOnlyList<Column> Columns { get; } = [new("tau_alpha"), new(Standard.Speedup)];

        public override int PartCount => samples;

        public override IReadOnlyList<string> CurveColumns => [];

        public override long MemoryNeeded(double[] point) => (long)point[0];

        public override long Goal(double[] point, IReadOnlyList<Part?> parts)
        {
            long horizon = 1;
            while (parts.Where(part => part?.Progress >= horizon).Average(part => part?.Values[0]) > horizon)
            {
                horizon *= 2;
            }

            return horizon;
        }

        public override Part Compute(PartRequest request, IPartRun run)
        {
            long progress = run.ShouldSave ? (request.From?.Progress ?? 0) + 1 : request.Goal;
            double tau = request.Point[0] * (1 + ((request.Index + request.Point[1]) % 3));
            return new Part(request.Point, request.Index, progress, Status.Ok, [tau]) { State = [(byte)progress] };
        }

        public override Row? Reduce(double[] point, IReadOnlyList<Part?> parts, IReadOnlyList<Part?> baseline)
        {
            double Tau(IReadOnlyList<Part?> of) =>
                of.All(part => part?.Progress >= Goal(point, of)) ? of.Sum(p => p?.Values[0] ?? 0) / samples : double.NaN;
            return new Row(
                double.IsNaN(Tau(parts)) ? Status.Unfinished : Status.Ok,
                [Tau(parts), Standard.Ratio(Tau(baseline), Tau(parts))]);
        }

        public override IReadOnlyList<double[]> Curves(
            double[] point, IReadOnlyList<Part?> parts, IReadOnlyList<double>? times) => [];
    }
}
