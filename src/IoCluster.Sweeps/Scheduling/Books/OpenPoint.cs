using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// A point whose runs the coordinator holds, because it is not finished, or fell short and may be mended.
/// </summary>
internal sealed class OpenPoint(long number, PointRuns runs)
{
    /// <summary>
    /// Asking the solver for the goal takes a pass over all runs. It is asked again once this share of them has
    /// changed, which keeps the work for each arrival the same however many runs there are.
    /// </summary>
    private const double ShareThatChanges = 0.25;

    private readonly HashSet<int> _toRetry = [];
    private int _present;
    private int _changes;

    /// <summary>The runs that the goal wants and that need no more work under it.</summary>
    private int _settled;

    /// <summary>True if the solver has seen some run meet the goal, and has not asked for more.</summary>
    private bool _isGoalConfirmed;

    public long Number => number;

    public PointRuns Runs => runs;

    /// <summary>The goal as the solver last gave it.</summary>
    public Goal Goal { get; private set; } = runs.Goal;

    /// <summary>For each run that is stored together with its state: the record, and the position in it.</summary>
    public Dictionary<int, (RecordId Record, int Position)> StatesInJournal { get; } = [];

    /// <summary>How many of its runs users have been told are done.</summary>
    public int Done { get; private set; }

    /// <summary>How many runs users have been told that it will have.</summary>
    public int Foreseen { get; private set; } = runs.Goal.Runs;

    public bool HasChanged => _changes > 0;

    public bool IsRoundComplete => _settled == Goal.Runs;

    public bool IsGoalDue => IsRoundComplete || _changes >= ShareThatChanges * _present;

    /// <summary>The runs that are to be computed again.</summary>
    public int RetryCount => _toRetry.Count(index => !IsSettled(index));

    public bool IsSettled(int index)
    {
        if (index >= Goal.Runs || !_toRetry.Contains(index))
        {
            return runs.IsSettled(index, Goal);
        }

        return runs[index] is { Status: not Status.Unfinished } run && run.Progress >= Goal.Progress;
    }

    /// <summary>Takes the run if the point has none with its index, or one that gives way to it.</summary>
    /// <param name="run">The run.</param>
    /// <param name="retry">Whether it is to be computed again if it fell short.</param>
    public bool Offer(Run run, bool retry)
    {
        bool wasSettled = runs.IsSettled(run.Index, Goal);
        bool wasPresent = runs[run.Index] is not null;
        if (!runs.Offer(run))
        {
            return false;
        }

        bool isSettled = runs.IsSettled(run.Index, Goal);
        if (isSettled != wasSettled)
        {
            _settled += isSettled ? 1 : -1;
        }

        if (!wasPresent && runs[run.Index] is not null)
        {
            _present++;
        }

        _changes++;
        _toRetry.Remove(run.Index);
        if (retry && run.Status.FellShort())
        {
            _toRetry.Add(run.Index);
        }

        return true;
    }

    /// <summary>Asks the solver for the goal, and returns whether that has changed.</summary>
    public bool RenewGoal()
    {
        bool hasChanged = runs.Goal != Goal;
        if (hasChanged)
        {
            Goal = runs.Goal;
            _settled = Enumerable.Range(0, Goal.Runs).Count(index => runs.IsSettled(index, Goal));
        }

        _changes = 0;
        _isGoalConfirmed = _settled > 0;
        return hasChanged;
    }

    /// <summary>
    /// Brings <see cref="Done"/> and <see cref="Foreseen"/> up to date. A run counts as done once the solver has
    /// confirmed the goal that it meets. Users must not see progress fall, so it still counts if the goal rises later.
    /// The last run counts only when the point is finished.
    /// </summary>
    public void CountDone()
    {
        int count = Goal.Runs;
        Foreseen = IsRoundComplete ? count : Math.Max(count, Goal.ForeseenRuns);
        int reached = Math.Max(Done, _isGoalConfirmed ? _settled : 0);
        Done = IsRoundComplete ? count : Math.Min(reached, count - 1);
    }
}
