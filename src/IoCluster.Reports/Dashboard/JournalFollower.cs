using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// Sees each record while the journal is read for one round of a sweep. It keeps a small index, and the rows of the few
/// maps that were last asked for, so its memory does not grow with the grid. It serves one thread at a time.
/// </summary>
internal sealed class JournalFollower
{
    /// <summary>Room for the maps and curves of a few open pages.</summary>
    private const int MostViews = 8;

    /// <summary>One page needs a map, its curves and a point, so these stay whatever memory they take.</summary>
    private const int FewestViews = 3;

    private readonly Replay _replay;
    private readonly long _mostBytes;
    private readonly RecordIndex _index = new();

    /// <summary>The one that was asked for longest ago comes first.</summary>
    private readonly OrderedDictionary<string, View> _views = [];

    private int _mostPoints = MapSample.MostPoints;
    private string _lastMark = "";

    /// <param name="replay">The reading of the journal, which has not begun yet.</param>
    /// <param name="mostBytes">
    /// The memory for rows. Maps of points with many large samples get coarser to stay within it.
    /// </param>
    public JournalFollower(Replay replay, long mostBytes = 128 << 20)
    {
        _replay = replay;
        _mostBytes = mostBytes;
        Axes = MapAxis.Of(Sweep.Points);
        ListFile = (Sweep.Points as PointList)?.FileName;
        Solver = Sweep.Setup.CreateSolver();
        Problems = new Problems(replay.Book, Solver.Baseline);
        replay.Taken += Note;

        // The map that a page opens with fills during the first pass over the journal, which spares a second.
        Map(MapRequest.Read(Request.Of(("others", "all")), Axes));
    }

    /// <summary>
    /// Tells a page that it is looking at another sweep than before, even if another server shows it.
    /// </summary>
    public string Id { get; } = Guid.NewGuid().ToString("N");

    public Sweep Sweep => _replay.Book.Sweep;

    public MapAxis[] Axes { get; }

    /// <summary>The name by which the sweep file knows its list of points, if it has one.</summary>
    public string? ListFile { get; }

    public Solver Solver { get; }

    public Problems Problems { get; }

    public RecordId Last { get; private set; }

    public int DamagedRecords => _replay.Placer.DamagedRecords;

    public IReadOnlyList<Outdated> Outdated => _replay.Outdated();

    /// <summary>
    /// False if the journal is no longer the one that was read, as when the folder was deleted and computed anew.
    /// </summary>
    public bool IsSameJournal() => Last == default || MarkOf(_replay.Journal.Read(Last)) == _lastMark;

    /// <summary>The points of a map, with as much of their rows as has been read.</summary>
    public View Map(MapRequest request) =>
        Keep(request.Key, () => MapSample.Take(Sweep.Points, Axes, request, _mostPoints));

    public View Point(long point) => Keep($"point {point}", () => new MapSample([], [], [point], 1));

    /// <summary>
    /// Reads the records that were passed before a view was made. Returns false if it is not up to date yet.
    /// </summary>
    public bool Fill(View view, Func<bool> pause)
    {
        foreach (RecordId id in _index.Holding(view.Rows, view.Rows.Seen))
        {
            JournalRecord record = _replay.Journal.Read(id);
            Segment[] placed = record is StoredBlock stored ? _replay.Placer.Place(stored) : [];
            view.Rows.Offer(id, record, placed);
            Trim();
            bool wasDropped = !_views.ContainsValue(view);
            if (pause() || wasDropped)
            {
                return false;
            }
        }

        view.Rows.Offer(Last, record: null, placed: []);
        return true;
    }

    /// <summary>A text by which a record is known again.</summary>
    private static string MarkOf(JournalRecord record) => record switch
    {
        StoredBlock stored => $"{stored.Provenance} {stored.Block.Head.Points} {stored.Accepted.Count}",
        PointsPiece piece => $"{piece.Hash} {piece.Number}",
        _ => record.ToString(),
    };

    private void Note(RecordId id, JournalRecord record, Segment[] placed)
    {
        if (placed.Length > 0)
        {
            _index.Add(id, placed.Select(segment => segment.Points));
        }

        // A view that is behind gets this record later from Fill, so that it sees the records in their order.
        foreach (View view in _views.Values.Where(view => view.Rows.Seen == Last))
        {
            view.Rows.Offer(id, record, placed);
        }

        Last = id;
        _lastMark = MarkOf(record);
        Trim();
    }

    private View Keep(string key, Func<MapSample> take)
    {
        if (!_views.Remove(key, out View? view))
        {
            MapSample sample = take();
            view = new View(sample, new PickedPoints(Sweep.Points, Solver, sample.Points));
        }

        _views.Add(key, view);
        Trim();
        return view;
    }

    /// <summary>
    /// Drops the oldest views. One that takes over half the memory is dropped too, and comes back coarser.
    /// </summary>
    private void Trim()
    {
        bool IsTooLarge(View view) => view.Sample.Points.Length > 2 && view.Rows.Bytes > _mostBytes / 2;
        foreach ((string key, View view) in _views.Where(pair => IsTooLarge(pair.Value)).ToArray())
        {
            _mostPoints = Math.Max(2, Math.Min(_mostPoints, view.Sample.Points.Length / 2));
            _views.Remove(key);
        }

        long BytesOfRows() => _views.Values.Sum(view => view.Rows.Bytes);
        while (_views.Count > MostViews || (_views.Count > FewestViews && BytesOfRows() > _mostBytes))
        {
            _views.RemoveAt(0);
        }
    }
}

/// <summary>Some points that a page shows, and their rows.</summary>
internal sealed record View(MapSample Sample, PickedPoints Rows);
