using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Solvers;

/// <summary>What is known of one point: its stored row, or its runs.</summary>
internal abstract class PointResult(Solver solver, double[] point)
{
    public double[] Point { get; } = point;

    /// <summary>Its runs, without their states. A row has none.</summary>
    public virtual IReadOnlyList<Run?> Runs => [];

    /// <summary>Roughly the memory that it takes.</summary>
    public abstract long Bytes { get; }

    /// <summary>
    /// Its row without regard to any baseline, and so with no speed-up. It is null until the point is finished.
    /// </summary>
    public abstract Row? Final { get; }

    /// <summary>Takes the row or run at one position of a block. Returns false if it keeps the earlier one.</summary>
    public abstract bool Offer(Block block, int position);

    /// <summary>Its row for a table. Before the point is finished that is a rough row, or null.</summary>
    /// <param name="baseline">What is known of its baseline. A baseline is measured from itself.</param>
    public Row? Reduce(PointResult? baseline)
    {
        Row? row = Measure(baseline);
        if (row is null || baseline is null || solver.Baseline is null)
        {
            return row;
        }

        bool isOwnBaseline = baseline.Point.AsSpan().SequenceEqual(Point);
        if (isOwnBaseline || baseline.Final is not { } baselineRow)
        {
            return row;
        }

        return solver.Baseline.Weigh(row, baselineRow.Status, baselineRow.Message);
    }

    /// <summary>The row with its speed-up, and with the status of this point alone.</summary>
    protected abstract Row? Measure(PointResult? baseline);
}
