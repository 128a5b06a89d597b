using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Tables;

/// <summary>The shelf for runs. Each point has a bucket, which gets its runs without their states.</summary>
internal sealed class RunShelf(PointSet points, RunSolver solver, Buckets buckets) : Shelf
{
    private const int RowsPerSection = 256;

    /// <summary>The runs of a point can take a hundred megabytes, so one point is reduced at a time.</summary>
    private readonly Lock _gate = new();

    /// <summary>Rows that follow each other mostly share their baseline.</summary>
    private (long Point, PointRuns Runs)? _latestBaseline;

    public override void Put(StoredBlock stored, Segment[] placed)
    {
        Stamp stamp = StampOf(stored);
        var block = (RunBlock)stored.Block;
        foreach (Segment segment in placed)
        {
            Run run = block.Entries[segment.Position].Run.WithoutState();
            byte[] bytes = Packing.ToBytes(run, (ref writer, each) =>
            {
                writer.WriteRun(each);
                writer.Write(stamp.Maker);
                writer.Write(stamp.UnixTime);
            });
            bytes.CopyTo(buckets.Append(segment.Points.First, bytes.Length));
        }
    }

    public override IEnumerable<IEnumerable<TableRow>> Sections() => buckets.Numbers
        .Where(points.IsRow)
        .Chunk(RowsPerSection)
        .Select(section => section.Select(RowOf).OfType<TableRow>());

    private TableRow? RowOf(long point)
    {
        lock (_gate)
        {
            (PointRuns runs, Stamp? latest) = Load(point);
            if (latest is not { } stamp || runs.Reduce(BaselineOf(point)) is not { } row)
            {
                return null;
            }

            return new TableRow(point, points.CoordinatesAt(point), row, ProvenanceOf(stamp), runs.Runs);
        }
    }

    private PointRuns? BaselineOf(long point)
    {
        long baseline = points.BaselineOf(point);
        if (baseline >= 0 && _latestBaseline?.Point != baseline)
        {
            _latestBaseline = (baseline, Load(baseline).Runs);
        }

        return _latestBaseline?.Runs;
    }

    /// <summary>The runs of a point, and where the latest one that stands came from.</summary>
    private (PointRuns Runs, Stamp? Latest) Load(long point) => Packing.FromBytes(buckets.Read(point), (ref reader) =>
    {
        var runs = new PointRuns(solver, points.PointAt(point));
        Stamp? latest = null;
        while (!reader.End)
        {
            bool stands = runs.Offer(reader.ReadRun());
            var stamp = new Stamp(reader.ReadInt32(), reader.ReadInt64());
            if (stands)
            {
                latest = stamp;
            }
        }

        return (runs, latest);
    });
}
