using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Solvers;

/// <summary>What is known of one point, for those who look at points one at a time.</summary>
internal abstract class PointResult(Solver solver, double[] point)
{
    public double[] Point { get; } = point;

    /// <summary>Its runs, without their states. A row has none.</summary>
    public virtual IReadOnlyList<Run?> Runs => [];

    /// <summary>Roughly the memory that it takes.</summary>
    public abstract long Bytes { get; }

    /// <summary>
    /// The row that its status is judged by, with no speed-up. It is null until the point is finished.
    /// </summary>
    public abstract Row? Final { get; }

    /// <summary>Takes what a block has at one position, if that stands over what there is.</summary>
    public abstract bool Offer(Block block, int position);

    /// <summary>Its row for a table. Before the point is finished that is a rough row, or null.</summary>
    /// <param name="baseline">What is known of its baseline. A baseline is measured from itself.</param>
    public Row? Reduce(PointResult? baseline)
    {
        Row? row = Measure(baseline);
        bool restsOnAnother = baseline is not null && !baseline.Point.AsSpan().SequenceEqual(Point);
        return row is not null && restsOnAnother && baseline?.Final is { } plain && solver.Baseline is { } declared
            ? declared.Weigh(row, plain.Status, plain.Message)
            : row;
    }

    /// <summary>The row with its speed-up, and with the status of this point alone.</summary>
    protected abstract Row? Measure(PointResult? baseline);
}
