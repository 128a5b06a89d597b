using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// The runs of one point, without their states. The coordinator and the tables both fill it from the journal, so they
/// agree on which of two runs with the same index stands.
/// </summary>
/// <remarks>
/// A later run replaces one that has made less progress, or one that is unfinished at the same progress. A failure
/// replaces no run. It is noted beside the run, and counts only while that run is wanted and short of its goal.
/// </remarks>
internal sealed class PointRuns(RunSolver solver, double[] point) : PointResult(solver, point)
{
    private const int BytesOfARun = 200;

    /// <summary>Null unless <c>--error</c> chooses the number of runs.</summary>
    private readonly SampleRounds? _rounds = solver.ErrorTarget is { } target ? new SampleRounds(target) : null;

    /// <summary>The message of each run whose last try failed, by its index.</summary>
    private readonly SortedDictionary<int, string> _failures = [];

    private Run?[] _runs = new Run?[solver.FirstRunCount];
    private long _bytes = BytesOfARun + (8L * solver.FirstRunCount);
    private int _unfinished;
    private Goal? _goal;
    private Row? _final;

    /// <summary>Under <c>--error</c>: the error of the present round, or NaN while runs are lacking.</summary>
    private double _error = double.NaN;

    /// <summary>The runs that the point's row rests on. Under <c>--error</c> more may be stored.</summary>
    public override IReadOnlyList<Run?> Runs => _rounds is null ? _runs : First(Goal.Runs);

    public override long Bytes => _bytes;

    /// <summary>What the solver asks for, given the runs there are. It is asked again only after they change.</summary>
    public Goal Goal => _goal ??= _rounds is null ? solver.GoalOf(Point, _runs) : GoalOfRound(_rounds);

    /// <summary>True if some run has failed or is unfinished, so that another try could mend it.</summary>
    public bool HasShortfall => _failures.Count > 0 || _unfinished > 0;

    public override Row? Final
    {
        get
        {
            if (_final is null && IsFinished())
            {
                _final = Measure(baseline: null) ?? Failure("the solver gave no row");
            }

            return _final;
        }
    }

    /// <summary>The run with this index, if there is one, whether it is wanted yet or not.</summary>
    public Run? this[int index] => index < _runs.Length ? _runs[index] : null;

    /// <summary>Whether this run replaces the stored one with its index, by the rule above.</summary>
    public bool WouldTake(Run run)
    {
        if (this[run.Index] is not { } known)
        {
            return true;
        }

        bool isAnotherTry = known.Status == Status.Unfinished && run.Progress == known.Progress;
        return run.Progress > known.Progress || isAnotherTry;
    }

    /// <summary>True if nothing more is to be computed for this run under this goal.</summary>
    public bool IsSettled(int index, Goal goal) =>
        index >= goal.Runs || Meets(index, goal) || _failures.ContainsKey(index);

    public override bool Offer(Block block, int position) => Offer(((RunBlock)block).Entries[position].Run);

    /// <summary>Takes the run if it can be used, and is to replace the stored one.</summary>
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

        MakeRoom(run.Index + 1);
        Count(_runs[run.Index], sign: -1);
        Count(run, sign: +1);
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

        IReadOnlyList<Run?> runs = Runs;
        IReadOnlyList<Run?> baselineRuns = baseline?.Runs ?? new Run?[runs.Count];
        Row? row = solver.Reduce(Point, runs, baselineRuns);
        if (row is not null && solver.ErrorTarget is { } target && _error > target.Error)
        {
            return target.Missed(row, _error);
        }

        return row;
    }

    /// <summary>The goal of the first round that is not complete, or of the one that is enough.</summary>
    private Goal GoalOfRound(SampleRounds rounds)
    {
        Goal goal;
        do
        {
            ArraySegment<Run?> runs = First(rounds.Runs);
            goal = new Goal(runs.Count, solver.GoalOf(Point, runs).Progress);
            bool isComplete = Enumerable.Range(0, runs.Count).All(index => Meets(index, goal));
            _error = isComplete ? solver.ErrorOf(Point, runs) : double.NaN;
        }
        while (rounds.TryGrow(_error));

        return goal with { LastError = rounds.LastError, ForeseenRuns = rounds.ForeseenRuns };
    }

    private ArraySegment<Run?> First(int count)
    {
        MakeRoom(count);
        return new ArraySegment<Run?>(_runs, 0, count);
    }

    /// <summary>Most points end far below the cap, so places are made only as they are needed.</summary>
    private void MakeRoom(int count)
    {
        if (count > _runs.Length)
        {
            Array.Resize(ref _runs, Math.Max(count, 2 * _runs.Length));
        }
    }

    private bool IsFinished() => Enumerable.Range(0, Goal.Runs).All(index => IsSettled(index, Goal));

    private bool Meets(int index, Goal goal) => this[index]?.Progress >= goal.Progress;

    private Row Failure(string message) => Row.WithoutValues(Status.Failed, solver.Columns.Count, message);

    /// <summary>Adds a run to the totals, or takes it out of them.</summary>
    private void Count(Run? run, int sign)
    {
        if (run is null)
        {
            return;
        }

        _bytes += sign * (BytesOfARun + ((long)sizeof(double) * run.Values.Length));
        if (run.Status == Status.Unfinished)
        {
            _unfinished += sign;
        }
    }
}
