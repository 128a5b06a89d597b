using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Tables;

/// <summary>
/// The rows and runs of a journal one by one, whatever sweep they belong to, sorted by what made them.
/// </summary>
internal sealed class StoredResults
{
    private readonly IJournalReader _journal;
    private readonly Sweep? _current;
    private readonly StoredPoints _points;
    private readonly CancellationToken _cancellation;
    private readonly OrderedDictionary<string, Source> _sources = [];

    public StoredResults(IJournalReader journal, Catalog catalog, Sweep? current, CancellationToken cancellation)
    {
        _journal = journal;
        _current = current;
        _points = new StoredPoints(journal);
        _cancellation = cancellation;
        Lazy<Sweep?> running = new(() => null);
        foreach ((RecordId id, JournalRecord record) in journal.ReadAfter())
        {
            cancellation.ThrowIfCancellationRequested();
            switch (record)
            {
                case SweepStarted started:
                    running = new(() => GridOf(started, catalog));
                    break;
                case PointsPiece piece:
                    _points.Note(id, piece);
                    break;
                case StoredBlock { Block.Head: var head } when _points.Find(head) is { } points:
                    Identity identity = head.Identity.SpelledOut(catalog);
                    _sources.TryAdd(identity.Key, new Source(identity, catalog));
                    _sources[identity.Key].Add(id, points.Names, head.OwnPoints is null ? null : running);
                    break;
                default:
                    DamagedRecords++;
                    break;
            }
        }
    }

    public IReadOnlyList<Source> Sources => _sources.Values;

    public int DamagedRecords { get; }

    /// <summary>The results of these sources, in the journal's order.</summary>
    public IEnumerable<StoredResult> Read(IEnumerable<Source> sources)
    {
        var records =
            from source in sources
            from record in source.Records
            orderby record.Id.Value
            select (source, record);
        foreach ((Source source, SourceRecord record) in records)
        {
            _cancellation.ThrowIfCancellationRequested();
            if (_journal.Read(record.Id) is not StoredBlock stored || _points.Find(stored.Block.Head) is not { } points)
            {
                throw new JournalException($"record {record.Id.Value} was damaged while it was being read");
            }

            Frame frame = source.FrameOf(points.Names);
            foreach (Segment segment in stored.Segments)
            {
                foreach (long index in segment.Points.Within(new Stretch(0, points.Count)).Numbers())
                {
                    int position = segment.PositionOf(index);
                    yield return new StoredResult(stored.Block, position, points, index, frame, record.Running);
                }
            }
        }
    }

    /// <summary>
    /// A value for each of the source's coordinates, as it was typed. The folder's own sweep counts first, so that a
    /// line can be joined to that of its table.
    /// </summary>
    public double[] CoordinatesOf(StoredResult result, Source source)
    {
        foreach (Sweep? sweep in new[] { _current, result.Running?.Value })
        {
            if (sweep is null || sweep.Setup.Kind != source.Setup?.Kind)
            {
                continue;
            }

            long index = sweep.Points.IndexOf(result.Point);
            if (index >= 0)
            {
                return source.Arrange(sweep.Points.Columns, sweep.Points.CoordinatesAt(index));
            }
        }

        return source.Arrange(result.Frame.Columns, result.Points.CoordinatesAt(result.Index, result.Frame));
    }

    /// <summary>The sweep that a coordinator ran, if it was a grid that this program can still read.</summary>
    private static Sweep? GridOf(SweepStarted started, Catalog catalog)
    {
        try
        {
            Request request = SweepFile.Parse(started.SweepFile, "the journal", Sweep.Keys(catalog));
            return request[Sweep.PointsKey] is null ? Sweep.From(catalog, Sweep.AsStored(catalog, request)) : null;
        }
        catch (InputException)
        {
            return null;
        }
    }
}

/// <summary>One row or run of a journal.</summary>
/// <param name="Block">Its block.</param>
/// <param name="Position">Its position there.</param>
/// <param name="Points">The points that the block refers to.</param>
/// <param name="Index">The number of its own among them.</param>
/// <param name="Frame">What their values stand for.</param>
/// <param name="Running">
/// For a block with its own points, which have lost the scale that they were typed on: the sweep that was running.
/// </param>
internal sealed record StoredResult(
    Block Block, int Position, TypedPoints Points, long Index, Frame Frame, Lazy<Sweep?>? Running)
{
    public double[] Point { get; } = Points.PointAt(Index, Frame);

    /// <summary>The point that it is measured from, which has no coordinates if the solver has no baseline.</summary>
    public double[] BaselinePoint(Solver solver)
    {
        if (solver.Baseline is null)
        {
            return [];
        }

        double[] baseline = [.. Point];
        for (int axis = 0; axis < Frame.Axes.Count; axis++)
        {
            if (solver.Baseline.ValueOf(Frame.Axes[axis].Name) is { } value)
            {
                baseline[Frame.PlaceOf(axis)] = value;
            }
        }

        return baseline;
    }
}
