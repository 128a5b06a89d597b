using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// The book of a sweep of rows. A unit is a point, and only its status is kept, as marks that are set a range at a
/// time.
/// </summary>
internal sealed class RowBook(Sweep sweep, RowSolver solver) : Book(sweep, unitsPerPoint: 1)
{
    public override long UnitsDone => SettledCount;

    public override long RowsToRetry => Tally.RowsDone - Settled.CountIn(Sweep.Points.Rows);

    /// <summary>Half a second of the fastest solver, and a block of about a megabyte.</summary>
    public override int LongestTask => 1 << 15;

    public override IEnumerable<Stretch> Order() => CoarseToFine.Order(Sweep.Points);

    public override void Pick(Stretch free, Cutting cutting) => cutting.Add(free.Take(cutting.Room), memory: 0);

    public override long MemoryNeeded(long unit) => 0;

    public override Work Describe(Ranges units) => new RowWork(units);

    public override Cost Time(long unit, Trial trial)
    {
        solver.SolveOrFail(Sweep.Points.PointAt(unit), trial.Pulse);
        return Cost.Exactly(trial.Seconds);
    }

    public override void Apply(Block block, Segment[] placed, RecordId record, bool retry)
    {
        foreach (Segment segment in placed)
        {
            foreach (Stretch standing in Tally.OpenTo(segment.Status, segment.Points).Stretches)
            {
                SetStatus(standing, segment.Status, segment.Message);
            }

            bool isToBeRetried = retry && segment.Status.FellShort();
            if (!isToBeRetried)
            {
                Settled.Set(segment.Points, true);
            }
        }
    }

    protected override Stretch UnitsOf(Block block, Segment segment) => segment.Points;

    protected override IEnumerable<Stretch> NewUnitsOf(Block block, Segment segment) => segment.Status switch
    {
        Status.Failed => Unsettled(segment.Points),

        // An unfinished row replaces a failed one, but not another unfinished one.
        Status.Unfinished => Unsettled(segment.Points).Concat(Tally.OpenTo(Status.Failed, segment.Points).Stretches),
        _ => Tally.OpenTo(segment.Status, segment.Points).Stretches,
    };
}
