using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Tables;

/// <summary>A row of a sweep's table.</summary>
/// <param name="Index">The number of its point in the sweep's <see cref="PointSet"/>.</param>
/// <param name="Coordinates">A value for each of <see cref="SweepTable.CoordinateColumns"/>.</param>
/// <param name="Result">The status, and a value for each of <see cref="SweepTable.ValueColumns"/>.</param>
/// <param name="Provenance">Where it came from, or the latest of its runs.</param>
/// <param name="Runs">What it was reduced from, if it was.</param>
internal sealed record TableRow(
    long Index, double[] Coordinates, Row Result, Provenance Provenance, IReadOnlyList<Run?> Runs);

/// <summary>
/// The rows of a sweep as its journal has them at one moment, in the order of its points and in bounded memory. The
/// work is the same whatever order the journal has.
/// </summary>
internal sealed class SweepTable : IDisposable
{
    /// <summary>
    /// This holds about a million rows, unless the heap is small. A larger table needs a scratch file.
    /// </summary>
    private static readonly long UsualMemory = Math.Min(64 << 20, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 8);

    private readonly Buckets _buckets;
    private readonly Shelf _shelf;
    private readonly CancellationToken _cancellation;
    private readonly Lazy<IReadOnlyList<Outdated>> _outdated;

    /// <param name="sweep">The sweep.</param>
    /// <param name="journal">Its journal.</param>
    /// <param name="scratchFolder">Where a scratch file may be made, if not in the system's folder for those.</param>
    /// <param name="mostBytes">The memory for results that wait for their turn.</param>
    /// <param name="cancellation">Breaks off the reading, and later the rows.</param>
    public SweepTable(
        Sweep sweep, IJournalReader journal, string? scratchFolder = null, long? mostBytes = null,
        CancellationToken cancellation = default)
    {
        Sweep = sweep;
        Solver = sweep.Setup.CreateSolver();
        _cancellation = cancellation;
        _buckets = new Buckets(scratchFolder ?? Path.GetTempPath(), mostBytes ?? UsualMemory);

        // The shelf has a solver of its own, since other threads may use it while the caller uses this table's.
        _shelf = sweep.Setup.CreateSolver().OpenShelf(sweep, _buckets);
        var placer = new Placer(sweep, journal);
        var shelved = new Marks();
        foreach ((RecordId id, JournalRecord record) in journal.ReadAfter())
        {
            cancellation.ThrowIfCancellationRequested();
            Segment[] placed = placer.Read(id, record);
            if (placed.Length > 0)
            {
                _shelf.Put((StoredBlock)record, placed);
                Array.ForEach(placed, segment => shelved.Set(segment.Points, true));
            }
        }

        if (placer.Corrected.Any(corrected => CanFillGap(corrected, shelved)))
        {
            PutRelabelled(journal, placer, shelved);
        }

        DamagedRecords = placer.DamagedRecords;
        _outdated = new(() => placer.Corrected.Count == 0 ? [] : Replay.OutdatedIn(sweep, journal, cancellation));
    }

    public Sweep Sweep { get; }

    public Solver Solver { get; }

    /// <summary>The columns before <c>status</c>, such as p, T, epsilon and gamma.</summary>
    public IReadOnlyList<Column> CoordinateColumns => Sweep.Points.Columns;

    /// <summary>The columns between <c>status</c> and <c>message</c>.</summary>
    public IReadOnlyList<Column> ValueColumns => Solver.Columns;

    public int DamagedRecords { get; }

    /// <summary>The points whose stored results a later revision corrects. They are missing, or relabelled.</summary>
    public IReadOnlyList<Outdated> Outdated => _outdated.Value;

    /// <summary>The rows there are, in sections that different threads may go through at the same time.</summary>
    public IEnumerable<IEnumerable<TableRow>> Sections()
    {
        foreach (IEnumerable<TableRow> section in _shelf.Sections())
        {
            _cancellation.ThrowIfCancellationRequested();
            yield return section;
        }
    }

    public IEnumerable<TableRow> Rows() => Sections().SelectMany(section => section);

    public Solution SolutionOf(TableRow row) => new(Sweep.Points.PointAt(row.Index), row.Result, row.Runs);

    public void Dispose() => _buckets.Dispose();

    /// <summary>Whether a correction keeps the numbers of its rows, and one of their points has no other row.</summary>
    private bool CanFillGap(CorrectedPoints corrected, Marks shelved)
    {
        if (corrected.Correction.Relabel is null)
        {
            return false;
        }

        var all = new Stretch(0, Sweep.Points.Count);
        return corrected.Points.Marked(all).Any(points => shelved.CountIn(points) < points.Length);
    }

    /// <summary>
    /// Fills the gaps with corrected rows whose numbers hold. Only for this is the journal read a second time.
    /// </summary>
    private void PutRelabelled(IJournalReader journal, Placer placer, Marks shelved)
    {
        foreach ((_, JournalRecord record) in journal.ReadAfter())
        {
            _cancellation.ThrowIfCancellationRequested();
            if (record is StoredBlock stored)
            {
                Segment[] standIns =
                [
                    .. from segment in placer.Relabelled(stored)
                       from gap in shelved.Unmarked(segment.Points)
                       select segment.Of(gap),
                ];
                _shelf.Put(stored, standIns);
            }
        }
    }
}
