using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.TestHost;

/// <summary>A real solver, under its own contract, with the faults that the environment asks for.</summary>
internal static class FaultySolver
{
    /// <summary>The units that this process has begun, not counting probes.</summary>
    private static int Begun;

    /// <summary>
    /// The kind in the revision that is asked for. Its solvers are wrapped only if they are to misbehave.
    /// </summary>
    public static SolverKind Wrap(SolverKind kind)
    {
        string[] faults = [Fault.ThrowAt, Fault.WrongBy, Fault.StallAfter, Fault.TellsOrigins];
        Solver Faulty(SolverSetup setup) => kind.Create(setup) switch
        {
            RowSolver rows => new FaultyRows(rows, kind.Probe),
            var runs => new FaultyRuns((RunSolver)runs, kind.Probe),
        };
        return kind with
        {
            Axes = Fault.Number(Fault.StallInTable) is null ? kind.Axes : [.. kind.Axes.Select(Stalling)],
            Revision = (int?)Fault.Number(Fault.Revision) ?? kind.Revision,
            Corrections = Fault.Number(Fault.Revision) is null ? kind.Corrections : [],
            Create = faults.Any(fault => Fault.Number(fault) is not null) ? Faulty : kind.Create,
        };
    }

    /// <summary>Only a table converts T to ε.</summary>
    private static Axis Stalling(Axis axis) => axis.Alternative is { } scale
        ? axis with { Alternative = scale with { FromAxis = (_, _) => Stall(pulse: () => { }) } }
        : axis;

    private static double Stall(Action pulse)
    {
        Console.Error.WriteLine(Fault.Stalled);
        while (true)
        {
            Thread.Sleep(50);
            pulse();
        }
    }

    private static void StallIfDue(double[] point, Probe probe, Action pulse)
    {
        if (point.SequenceEqual(probe.Point))
        {
            return;
        }

        int begun = Interlocked.Increment(ref Begun);
        if (begun > Fault.Number(Fault.StallAfter))
        {
            Stall(pulse);
        }
    }

    private static void ThrowIfDue(double[] point)
    {
        if (point[^1] == Fault.Number(Fault.ThrowAt))
        {
            throw new ArithmeticException("this unit throws");
        }
    }

    private static double[] Spoilt(double[] values)
    {
        double factor = Fault.Number(Fault.WrongBy) ?? 1;
        return [.. values.Select(value => value * factor)];
    }

    private sealed class FaultyRows(RowSolver real, Probe probe)
        : RowSolver(real.Columns.Select(column => column.Name), real.TimeColumn, real.Baseline)
    {
        public override IReadOnlyList<string> CurveColumns => real.CurveColumns;

        public override Row Solve(double[] point, Action pulse)
        {
            StallIfDue(point, probe, pulse);
            ThrowIfDue(point);
            Row row = real.Solve(point, pulse);
            return row with { Values = Spoilt(row.Values) };
        }

        public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times) =>
            real.Curves(solution, times);
    }

    private sealed class FaultyRuns(RunSolver real, Probe probe)
        : RunSolver(real.Columns, real.TimeColumn, real.Baseline)
    {
        public override IReadOnlyList<string> CurveColumns => real.CurveColumns;

        public override int RunCount => real.RunCount;

        public override ErrorTarget? ErrorTarget => real.ErrorTarget;

        public override IReadOnlyList<CurvePicture> Pictures => real.Pictures;

        public override Run Compute(RunRequest request, IRunHost host)
        {
            StallIfDue(request.Point, probe, host.Pulse);
            if (Fault.Number(Fault.TellsOrigins) is not null)
            {
                double gamma = request.Point[^1];
                double[] origin = [gamma, request.Index, request.ProgressSoFar, request.From?.State.Length ?? 0];
                Console.Error.WriteLine($"{Fault.Origin} {string.Join(' ', origin.Select(Numbers.Format))}");
            }

            // Only the last run of a point throws, so that good ones stand beside it.
            if (request.Index == RunCount - 1)
            {
                ThrowIfDue(request.Point);
            }

            Run run = real.Compute(request, host);
            return run with { Values = Spoilt(run.Values) };
        }

        public override long MemoryNeeded(double[] point) => real.MemoryNeeded(point);

        public override Goal GoalOf(double[] point, IReadOnlyList<Run?> runs) => real.GoalOf(point, runs);

        public override double ErrorOf(double[] point, IReadOnlyList<Run?> runs) => real.ErrorOf(point, runs);

        public override double[]? StartOf(double[] point) => real.StartOf(point);

        public override Run ComputeStart(RunRequest request, IRunHost host) => real.ComputeStart(request, host);

        public override void Release() => real.Release();

        public override bool IsWellFormed(double[] point, Run run) => real.IsWellFormed(point, run);

        public override Row? Reduce(double[] point, IReadOnlyList<Run?> runs, IReadOnlyList<Run?> baseline) =>
            real.Reduce(point, runs, baseline);

        public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times) =>
            real.Curves(solution, times);
    }
}
