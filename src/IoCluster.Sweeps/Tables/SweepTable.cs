using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Tables;

/// <summary>A row of a sweep's table.</summary>
/// <param name="Index">The number of its point in the sweep's <see cref="PointSet"/>.</param>
/// <param name="Coordinates">A value for each of <see cref="SweepTable.CoordinateColumns"/>.</param>
/// <param name="Result">The status, and a value for each of <see cref="SweepTable.ValueColumns"/>.</param>
/// <param name="Parts">What it was made from.</param>
/// <param name="Provenance">Where its latest part came from.</param>
internal sealed record TableRow(long Index, double[] Coordinates, Row Result, PointParts Parts, Provenance Provenance);

/// <summary>
/// The rows of a sweep as its journal has them at one moment, in grid order and in bounded memory. One pass over the journal
/// notes which records touch which window of the grid; the windows are then filled one at a time.
/// </summary>
internal sealed class SweepTable
{
    private readonly IJournalReader _journal;
    private readonly int _windowLength;
    private readonly SortedDictionary<long, List<RecordId>> _recordsByWindow = [];
    private readonly Dictionary<long, List<RecordId>> _baselineRecordsByWindow = [];
    private readonly CancellationToken _cancellation;

    public SweepTable(Sweep sweep, IJournalReader journal, int? windowLength = null, CancellationToken cancellation = default)
    {
        (Sweep, Solver, _journal, _cancellation) = (sweep, sweep.Setup.CreateSolver(), journal, cancellation);

        // A row takes 300 bytes in memory and a sample up to 30 kB, so a window is about 10 MB or at most 60 MB.
        _windowLength = windowLength ?? (Solver is RowSolver ? 32768 : Math.Max(1, 2048 / Solver.PartCount));
        foreach ((RecordId id, JournalRecord record) in journal.ReadAfter())
        {
            cancellation.ThrowIfCancellationRequested();
            DamagedRecords += record is DamagedRecord ? 1 : 0;
            long previous = -1;
            foreach ((long point, Part part) in (record as Block)?.In(sweep, Solver) ?? [])
            {
                long window = point / _windowLength;
                if (window != previous)
                {
                    Note(_recordsByWindow, previous = window, id);
                }

                if (part.Point[^1] == 0)
                {
                    Note(_baselineRecordsByWindow, window, id);
                }
            }
        }
    }

    public Sweep Sweep { get; }

    public Solver Solver { get; }

    /// <summary>The columns before <c>status</c>, such as p, T, epsilon and gamma.</summary>
    public IReadOnlyList<Column> CoordinateColumns => Sweep.Points.Columns;

    /// <summary>The columns between <c>status</c> and <c>message</c>.</summary>
    public IReadOnlyList<Column> ValueColumns => Solver.Columns;

    public int DamagedRecords { get; }

    /// <summary>The rows there are. Each call reads them from the journal again.</summary>
    public IEnumerable<TableRow> Rows()
    {
        PointSet points = Sweep.Points;
        foreach (long window in _recordsByWindow.Keys)
        {
            (long first, long end) = (window * _windowLength, Math.Min((window + 1) * _windowLength, points.Count));
            Dictionary<long, Stored> stored = Load(window, first, end);
            for (long index = first; index < end; index++)
            {
                if (points.IsRow(index)
                    && stored.TryGetValue(index, out Stored point)
                    && point.Parts.Reduce(Solver, stored.GetValueOrDefault(points.BaselineOf(index)).Parts) is { } row)
                {
                    yield return new TableRow(index, points.CoordinatesAt(index), row, point.Parts, point.Provenance);
                }
            }
        }
    }

    private static void Note(IDictionary<long, List<RecordId>> records, long window, RecordId id)
    {
        if (!records.TryGetValue(window, out List<RecordId>? ids))
        {
            records[window] = [id];
        }
        else if (ids[^1] != id)
        {
            ids.Add(id);
        }
    }

    /// <summary>The points of one window, and their baselines wherever those are.</summary>
    private Dictionary<long, Stored> Load(long window, long first, long end)
    {
        HashSet<long> baselines = [];
        for (long index = first; index < end; index++)
        {
            baselines.Add(Sweep.Points.BaselineOf(index));
        }

        IEnumerable<RecordId> ids = baselines.Where(index => index >= 0).Select(index => index / _windowLength).Distinct()
            .SelectMany(other => _baselineRecordsByWindow.GetValueOrDefault(other, []))
            .Union(_recordsByWindow[window]).OrderBy(id => id.Value);
        var stored = new Dictionary<long, Stored>((int)(end - first));
        foreach (RecordId id in ids)
        {
            _cancellation.ThrowIfCancellationRequested();
            Block block = _journal.Read(id) as Block
                ?? throw new JournalException($"record {id.Value} was damaged while it was being read");
            foreach ((long index, Part part) in block.In(Sweep, Solver))
            {
                if ((index >= first && index < end) || baselines.Contains(index))
                {
                    PointParts parts = stored.GetValueOrDefault(index).Parts ?? new PointParts(part.Point, Solver.PartCount);
                    if (parts.Offer(part))
                    {
                        stored[index] = new Stored(parts, block.Provenance);
                    }
                }
            }
        }

        return stored;
    }

    private readonly record struct Stored(PointParts Parts, Provenance Provenance);
}
