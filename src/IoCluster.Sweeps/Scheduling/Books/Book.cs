using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// What is known of a sweep, and what it still needs. The work is numbered in <i>units</i>, each of which is a row or a
/// run. There is one kind of book for rows and one for runs, and the ledger sees only this class.
/// </summary>
internal abstract class Book(Sweep sweep, long unitsPerPoint)
{
    /// <summary>Raised for units that were settled and need work again, because their point's goal has risen.</summary>
    public event Action<Ranges>? Reopened;

    /// <summary>Raised for points that get a status, with the message that goes with it.</summary>
    public event Action<Stretch, Status, string>? Judged;

    public Sweep Sweep { get; } = sweep;

    public Tally Tally { get; } = new(sweep.Points);

    /// <summary>Every unit has a number below this. Under <c>--error</c> most of those are never wanted.</summary>
    public long UnitLimit { get; } = sweep.Points.Count * unitsPerPoint;

    /// <summary>The units of the whole sweep. Under <c>--error</c> that is a guess, until the end.</summary>
    public virtual long UnitCount => UnitLimit;

    /// <summary>The units that need no more work, as things stand.</summary>
    public long SettledCount => UnitCount - UnsettledCount;

    public bool IsComplete => Settled.Count == UnitLimit;

    /// <summary>The units that users are told are done. It does not fall, and is all of them only at the end.</summary>
    public abstract long UnitsDone { get; }

    /// <summary>The finished rows that fell short, and are to be computed again.</summary>
    public abstract long RowsToRetry { get; }

    /// <summary>Whether a point has several runs, so that progress is told in runs too.</summary>
    public bool HasSamples => unitsPerPoint > 1;

    /// <summary>The most units that one task should have.</summary>
    public abstract int LongestTask { get; }

    /// <summary>How many units a dry run must time, if there are so many.</summary>
    public virtual int FewestTrials => 1;

    protected Marks Settled { get; } = new();

    protected virtual long UnsettledCount => UnitLimit - Settled.Count;

    /// <summary>The first unit from this one on that needs work. Past the last unit there is none.</summary>
    public long NextUnsettled(long unit) => Settled.NextUnmarked(unit);

    public IEnumerable<Stretch> Unsettled(Stretch units) => Settled.Unmarked(units);

    public Ranges Unsettled(Ranges units) => Ranges.Of(units.Stretches.SelectMany(Unsettled));

    /// <summary>Every unit, in the order in which it is wanted. One may come more than once.</summary>
    public abstract IEnumerable<Stretch> Order();

    /// <summary>Adds to a task as many of these free units as suit it.</summary>
    public abstract void Pick(Stretch free, Cutting cutting);

    /// <summary>The memory that a unit takes while it is computed, in bytes.</summary>
    public abstract long MemoryNeeded(long unit);

    /// <summary>What to ask a worker for. If the states are large, it covers only the first few units.</summary>
    public abstract Work Describe(Ranges units);

    /// <summary>Computes a unit for a moment, and foresees what it costs.</summary>
    public abstract Cost Time(long unit, Trial trial);

    /// <summary>For a dry run: the first unit that needs work, from this share of the way through the sweep.</summary>
    public virtual long UnitToTime(double share) => NextUnsettled((long)(share * UnitLimit));

    /// <summary>For a dry run: the cost of all that is lacking, from that of some units.</summary>
    public virtual Cost Extrapolate(IReadOnlyList<(long Unit, Cost Cost)> timed)
    {
        Cost ofTimed = timed.Select(trial => trial.Cost).Aggregate((sum, cost) => sum + cost);
        return (double)UnsettledCount / timed.Count * ofTimed;
    }

    /// <summary>Which units of a block are new, and which have failed. It changes nothing.</summary>
    /// <param name="block">The block.</param>
    /// <param name="placed">Its segments, with the numbers of this sweep's points.</param>
    public Offer Consider(Block block, Segment[] placed)
    {
        IEnumerable<Segment> failures = placed.Where(segment => segment.Status == Status.Failed);
        return new Offer(
            All: Ranges.Of(placed.Select(segment => UnitsOf(block, segment))),
            Failed: Ranges.Of(failures.Select(segment => UnitsOf(block, segment))),
            New: Ranges.Of(placed.SelectMany(segment => NewUnitsOf(block, segment))));
    }

    /// <summary>Where in a block the results of these units are.</summary>
    public Ranges PositionsOf(Ranges units, Block block, Segment[] placed)
    {
        List<Stretch> positions = [];
        foreach (Segment segment in placed)
        {
            Stretch own = UnitsOf(block, segment);
            foreach (Stretch wanted in units.Within(own))
            {
                long offset = wanted.First - own.First;
                positions.Add(Stretch.Of(segment.Position + offset, wanted.Length));
            }
        }

        return Ranges.Of(positions);
    }

    /// <summary>The states in a block, for the snapshot store.</summary>
    public virtual IEnumerable<SavedRun> StatesIn(Block block, Segment[] placed) => [];

    /// <summary>The states of a block are safe in the snapshot store.</summary>
    public virtual void NoteSaved(Block block, Segment[] placed)
    {
    }

    /// <summary>Takes in a stored block. Doing so twice changes nothing.</summary>
    /// <param name="block">The block.</param>
    /// <param name="placed">Its accepted segments, with the numbers of this sweep's points.</param>
    /// <param name="record">Its place in the journal.</param>
    /// <param name="retry">True if what fell short in it is to be computed again. Until then it still counts.</param>
    public abstract void Apply(Block block, Segment[] placed, RecordId record, bool retry);

    /// <summary>Brings every point's status up to date. To save work, a book of runs lets statuses lag.</summary>
    public virtual void JudgeAll()
    {
    }

    /// <summary>The units that a segment has results for.</summary>
    protected abstract Stretch UnitsOf(Block block, Segment segment);

    /// <summary>
    /// The units of a segment that are worth storing, because its result takes them further or replaces one that fell
    /// short.
    /// </summary>
    protected abstract IEnumerable<Stretch> NewUnitsOf(Block block, Segment segment);

    protected void Reopen(Ranges units) => Reopened?.Invoke(units);

    protected void SetStatus(Stretch points, Status status, string message)
    {
        Tally.Set(points, status);
        Judged?.Invoke(points, status, message);
    }
}

/// <summary>A block's units: all of them, those that failed, and those that are worth storing.</summary>
internal sealed record Offer(Ranges All, Ranges Failed, Ranges New)
{
    public static Offer Nothing { get; } = new(Ranges.None, Ranges.None, Ranges.None);
}
