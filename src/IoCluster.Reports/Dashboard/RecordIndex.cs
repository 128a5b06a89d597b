using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// Which records may hold which points, so that a zoom or a click reads a few records and not the whole journal. When
/// the index is full, its entries merge in pairs.
/// </summary>
internal sealed class RecordIndex(int mostEntries = 1 << 16)
{
    /// <summary>An entry with more stretches than this joins neighbouring ones, and the gaps between them.</summary>
    private const int MostStretches = 32;

    private List<Entry> _entries = [];
    private long _recordsPerEntry = 1;

    public int Count => _entries.Count;

    public void Add(RecordId id, IEnumerable<Stretch> points)
    {
        var entry = new Entry(id.Value, id.Value, Coarsened(Ranges.Of(points)));
        bool fitsInLast = _entries.Count > 0 && id.Value - _entries[^1].FirstRecord < _recordsPerEntry;
        if (fitsInLast)
        {
            _entries[^1] = _entries[^1].With(entry);
            return;
        }

        _entries.Add(entry);
        if (_entries.Count > mostEntries)
        {
            _entries = [.. _entries.Chunk(2).Select(pair => pair[0].With(pair[^1]))];
            _recordsPerEntry *= 2;
        }
    }

    /// <summary>The records after the given one that may hold one of these points, in order.</summary>
    public IEnumerable<RecordId> Holding(PickedPoints points, RecordId after)
    {
        bool IsWanted(Entry entry) => entry.LastRecord > after.Value && entry.Points.Stretches.Any(points.HasAnyWithin);
        foreach (Entry entry in _entries.Where(IsWanted))
        {
            for (long id = Math.Max(entry.FirstRecord, after.Value + 1); id <= entry.LastRecord; id++)
            {
                yield return new RecordId(id);
            }
        }
    }

    private static Ranges Coarsened(Ranges points)
    {
        int joined = (points.Stretches.Count + MostStretches - 1) / MostStretches;
        if (joined <= 1)
        {
            return points;
        }

        return Ranges.Of(points.Stretches.Chunk(joined).Select(some => some[0] with { End = some[^1].End }));
    }

    /// <summary>Records that follow each other, and some ranges that cover their points.</summary>
    private readonly record struct Entry(long FirstRecord, long LastRecord, Ranges Points)
    {
        public Entry With(Entry later) => new(FirstRecord, later.LastRecord, Coarsened(Points.Union(later.Points)));
    }
}
