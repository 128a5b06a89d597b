using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// The runs of one point. The coordinator and the tables both fill it from the journal, so the rule for which of two
/// results of a run stands is here alone: the first, unless the later one has got further, or as far as a first that fell short.
/// </summary>
internal sealed class PointRuns(RunSolver solver, double[] point) : PointResult(solver, point)
{
    private const int BytesOfARun = 200;

    private readonly Run?[] _runs = new Run?[solver.RunCount];
    private readonly SortedDictionary<int, string> _failures = [];
    private long _bytes = BytesOfARun + (8L * solver.RunCount);
    private int _unfinished;
    private Goal? _goal;
    private Row? _final;

    public override IReadOnlyList<Run?> Runs => _runs;

    public override long Bytes => _bytes;

    /// <summary>What the solver makes of the runs there are now. It is asked again only once they have changed.</summary>
    public Goal Goal => _goal ??= solver.GoalOf(Point, _runs);

    /// <summary>True if a later result could replace one of these without having got further.</summary>
    public bool HasShortfall => _failures.Count > 0 || _unfinished > 0;

    public override Row? Final => _final ??= IsFinished() ? Measure(baseline: null) ?? Failure("the solver gave no row") : null;

    public bool WouldTake(Run run)
    {
        if (_runs[run.Index] is not { } known)
        {
            return true;
        }

        bool isAnotherTry = known.Status == Status.Unfinished && run.Progress == known.Progress;
        return run.Progress > known.Progress || isAnotherTry;
    }

    /// <summary>True if nothing more is to be computed for this run under this goal.</summary>
    public bool IsSettled(int index, Goal goal) => index >= goal.Runs || Meets(index, goal) || _failures.ContainsKey(index);

    public override bool Offer(Block block, int position) => Offer(((RunBlock)block).Entries[position].Run);

    /// <summary>Takes the run if it can be used, and stands over the one there is.</summary>
    public bool Offer(Run run)
    {
        if (!solver.CanUse(Point, run) || !WouldTake(run))
        {
            return false;
        }

        _goal = null;
        _final = null;
        if (run.Status == Status.Failed)
        {
            // What the run had reached before it failed is kept, and a retry goes on from there.
            _failures[run.Index] = run.Message;
            return true;
        }

        Count(_runs[run.Index], -1);
        Count(run, +1);
        _failures.Remove(run.Index);
        _runs[run.Index] = run.WithoutState();
        return true;
    }

    protected override Row? Measure(PointResult? baseline)
    {
        foreach ((int index, string message) in _failures)
        {
            if (index < Goal.Runs && !Meets(index, Goal))
            {
                return Failure(message);
            }
        }

        return solver.Reduce(Point, _runs, baseline?.Runs ?? new Run?[_runs.Length]);
    }

    private bool IsFinished() => Enumerable.Range(0, _runs.Length).All(index => IsSettled(index, Goal));

    private bool Meets(int index, Goal goal) => _runs[index]?.Progress >= goal.Progress;

    private Row Failure(string message) => new(Status.Failed, [.. solver.Columns.Select(_ => double.NaN)], message);

    private void Count(Run? run, int sign)
    {
        _bytes += run is null ? 0 : sign * (BytesOfARun + (8L * run.Values.Length));
        _unfinished += run?.Status == Status.Unfinished ? sign : 0;
    }
}
