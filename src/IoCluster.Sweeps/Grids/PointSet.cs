using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Grids;

/// <summary>
/// The points of a sweep, numbered in the order of its table. Where a speed-up needs a baseline that was not asked for,
/// that hidden baseline is numbered too, before all rows. Baselines also have a numbering of their own, from 0.
/// </summary>
internal abstract class PointSet(Frame frame)
{
    public Frame Frame { get; } = frame;

    /// <summary>The axes that were given.</summary>
    public IReadOnlyList<Axis> Axes => Frame.Axes;

    public IReadOnlyList<Column> Columns => Frame.Columns;

    /// <summary>The points in the form in which they are stored and sent.</summary>
    public abstract TypedPoints Typed { get; }

    /// <summary>The number of hidden baselines.</summary>
    public abstract long Hidden { get; }

    /// <summary>The number of baselines, hidden or not. It is 0 if the solver measures no speed-up.</summary>
    public abstract long BaselineCount { get; }

    /// <summary>The number of points, hidden baselines included.</summary>
    public long Count => Typed.Count;

    public long RowCount => Count - Hidden;

    public Stretch Rows => new(Hidden, Count);

    /// <summary>The lengths of the axes over which the rows lie, the slowest first. A list is one axis.</summary>
    public abstract IReadOnlyList<int> Shape { get; }

    /// <summary>How many rows in succession share a baseline, counted from the first row.</summary>
    protected abstract long RowsPerBaseline { get; }

    public bool IsRow(long index) => index >= Hidden;

    public double[] PointAt(long index) => Typed.PointAt(index, Frame);

    /// <summary>A point's values for <see cref="Columns"/>.</summary>
    public double[] CoordinatesAt(long index) => Typed.CoordinatesAt(index, Frame);

    /// <summary>The number of the point with exactly these coordinates, or −1.</summary>
    public abstract long IndexOf(ReadOnlySpan<double> point);

    /// <summary>The number, among the baselines, of the one that a point is measured from.</summary>
    public abstract long BaselineNumberOf(long index);

    /// <summary>The reverse: the number, among all points, of the baseline with this number.</summary>
    public abstract long BaselineAt(long number);

    /// <summary>The point that this one is measured from, or −1. A baseline is measured from itself.</summary>
    public long BaselineOf(long index) => BaselineCount == 0 ? -1 : BaselineAt(BaselineNumberOf(index));

    /// <summary>The points that these are measured from. One may come more than once.</summary>
    public IEnumerable<long> BaselinesOf(Stretch points)
    {
        if (BaselineCount == 0)
        {
            yield break;
        }

        for (long index = points.First; index < points.End; index = NextWithOtherBaseline(index))
        {
            yield return BaselineOf(index);
        }
    }

    /// <summary>Those of these points that are baselines.</summary>
    public IEnumerable<long> BaselinesAmong(Stretch points) => BaselinesOf(points).Where(points.Contains);

    /// <summary>The rows that are measured from this point, which is a baseline.</summary>
    public abstract IEnumerable<Stretch> RowsMeasuredFrom(long baseline);

    /// <summary>The points that are furthest out. What holds for them is taken to hold for all.</summary>
    public abstract IEnumerable<double[]> Extremes();

    /// <summary>The next point that may have another baseline than this one.</summary>
    private long NextWithOtherBaseline(long index)
    {
        if (!IsRow(index))
        {
            return index + 1;
        }

        long earlierRowsWithSameBaseline = (index - Hidden) % RowsPerBaseline;
        return index - earlierRowsWithSameBaseline + RowsPerBaseline;
    }
}
