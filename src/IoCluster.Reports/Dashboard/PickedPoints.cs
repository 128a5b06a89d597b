using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// The rows and runs of some points of a sweep, and of their baselines. They are offered in the journal's order, so
/// each row is the one that the table has.
/// </summary>
internal sealed class PickedPoints
{
    private readonly PointSet _points;
    private readonly Solver _solver;
    private readonly Ranges _wanted;
    private readonly Dictionary<long, Held> _held = [];

    public PickedPoints(PointSet points, Solver solver, IReadOnlyList<long> picked)
    {
        _points = points;
        _solver = solver;
        IEnumerable<long> withBaselines = picked.Union(picked.Select(points.BaselineOf)).Where(point => point >= 0);
        _wanted = Ranges.Of(withBaselines.Select(point => Stretch.Of(point)));
    }

    /// <summary>Every record up to this one has been offered.</summary>
    public RecordId Seen { get; private set; }

    /// <summary>Roughly the memory that the results take.</summary>
    public long Bytes { get; private set; }

    public bool HasAnyWithin(Stretch points) => _wanted.Within(points).Any();

    /// <summary>Takes what it wants of a record. Records that were skipped must hold none of its points.</summary>
    public void Offer(RecordId id, JournalRecord? record, Segment[] placed)
    {
        Seen = id;
        if (record is not StoredBlock { Block: var block })
        {
            return;
        }

        foreach (Segment segment in placed)
        {
            foreach (long point in _wanted.Within(segment.Points).SelectMany(stretch => stretch.Numbers()))
            {
                Offer(point, block, segment.PositionOf(point));
            }
        }
    }

    /// <summary>The point with its row and its runs as they are now, or null if it has no row.</summary>
    public Solution? SolutionOf(long point)
    {
        if (RowOf(point) is not { } row)
        {
            return null;
        }

        PointResult result = _held[point].Result;
        return new Solution(result.Point, row, [.. result.Runs]);
    }

    /// <summary>
    /// The point's row, which may be a rough one, or null. Averaging samples is slow, so a row is kept until they
    /// change.
    /// </summary>
    public Row? RowOf(long point)
    {
        if (!_held.TryGetValue(point, out Held? held))
        {
            return null;
        }

        Held? baseline = _held.GetValueOrDefault(_points.BaselineOf(point));
        long changes = held.Changes + (baseline?.Changes ?? 0);
        if (changes != held.ChangesInRow)
        {
            held.Row = held.Result.Reduce(baseline?.Result);
            held.ChangesInRow = changes;
        }

        return held.Row;
    }

    private void Offer(long point, Block block, int position)
    {
        if (_held.TryGetValue(point, out Held? held))
        {
            Bytes -= held.Result.Bytes;
        }
        else
        {
            held = new Held(_solver.NewResult(_points.PointAt(point)));
            _held[point] = held;
        }

        if (held.Result.Offer(block, position))
        {
            held.Changes++;
        }

        Bytes += held.Result.Bytes;
    }

    private sealed class Held(PointResult result)
    {
        public PointResult Result => result;

        /// <summary>How often the result has taken in something new.</summary>
        public long Changes { get; set; }

        /// <summary>The changes of this point and of its baseline when <see cref="Row"/> was made.</summary>
        public long ChangesInRow { get; set; }

        public Row? Row { get; set; }
    }
}
