using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// The parts of some points of a sweep, and of their baselines. They are offered in the journal's order, so each row is the one
/// that the table has.
/// </summary>
internal sealed class PickedPoints
{
    private readonly PointSet _points;
    private readonly Solver _solver;
    private readonly long[] _sorted;
    private readonly Dictionary<long, Held> _held = [];

    public PickedPoints(PointSet points, Solver solver, IReadOnlyList<long> picked)
    {
        (_points, _solver) = (points, solver);
        _sorted = [.. picked.Union(picked.Select(points.BaselineOf)).Where(point => point >= 0).Order()];
    }

    /// <summary>Every record up to this one has been offered.</summary>
    public RecordId Seen { get; private set; }

    /// <summary>Roughly the memory that the parts take.</summary>
    public long Bytes { get; private set; }

    public bool HasAnyWithin(long lowest, long highest)
    {
        int place = Array.BinarySearch(_sorted, lowest);
        return place >= 0 || (~place < _sorted.Length && _sorted[~place] <= highest);
    }

    /// <summary>Takes what it wants of a record's parts. The records between the last one and this hold none.</summary>
    public void Offer(RecordId id, IEnumerable<(long Point, Part Part)> parts)
    {
        foreach ((long point, Part part) in parts)
        {
            if (_sorted.AsSpan().BinarySearch(point) < 0)
            {
                continue;
            }

            if (!_held.TryGetValue(point, out Held? held))
            {
                _held[point] = held = new Held(new PointParts(part.Point, _solver.PartCount));
                Bytes += 200 + (8 * _solver.PartCount);
            }

            long before = SizeOf(held.Parts.Parts[part.Index]);
            held.Changes += held.Parts.Offer(part) ? 1 : 0;
            Bytes += SizeOf(held.Parts.Parts[part.Index]) - before;
        }

        Seen = id;
    }

    public IReadOnlyList<Part?> PartsOf(long point) => _held.GetValueOrDefault(point)?.Parts.Parts ?? [];

    /// <summary>
    /// The point's row, which may be a rough one, or null. Averaging samples is slow, so a row is kept until they change.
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
            (held.Row, held.ChangesInRow) = (held.Parts.Reduce(_solver, baseline?.Parts), changes);
        }

        return held.Row;
    }

    private static long SizeOf(Part? part) => part is null ? 0 : 200 + (8L * part.Values.Length) + (2 * part.Message.Length);

    private sealed class Held(PointParts parts)
    {
        public PointParts Parts => parts;

        public long Changes { get; set; }

        public long ChangesInRow { get; set; }

        public Row? Row { get; set; }
    }
}
