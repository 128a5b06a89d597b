using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Grids;

/// <summary>
/// The points of a sweep, numbered in the order of its table. Where a speed-up needs a point at γ = 0 that was not asked for,
/// that baseline is numbered too, before the points that need it, but is no row.
/// </summary>
internal abstract class PointSet(IReadOnlyList<Axis> axes)
{
    public IReadOnlyList<Axis> Axes { get; } = axes;

    /// <summary>The table's leading columns: each axis, followed by its other scale if it has one.</summary>
    public IReadOnlyList<Column> Columns { get; } = ColumnsOf(axes);

    /// <summary>The number of points, hidden baselines included.</summary>
    public abstract long Count { get; }

    public abstract long RowCount { get; }

    public static IReadOnlyList<Column> ColumnsOf(IReadOnlyList<Axis> axes) =>
    [
        .. axes.SelectMany(axis => axis.Alternative is { } scale
            ? new Column[] { new(axis.Name), new(scale.Name) }
            : [new(axis.Name, axis.Bounds.Whole)]),
    ];

    /// <summary>A point's values for <see cref="ColumnsOf"/>. Its other scale is derived unless it was typed.</summary>
    public static double[] Coordinates(IReadOnlyList<Axis> axes, double[] point, double? typed = null)
    {
        for (int i = 0; i < axes.Count; i++)
        {
            if (axes[i].Alternative is { } scale)
            {
                return [.. point.AsSpan(0, i + 1), typed ?? scale.FromAxis(point[0], point[i]), .. point.AsSpan(i + 1)];
            }
        }

        return point;
    }

    public double[] CoordinatesAt(long index) => Coordinates(Axes, PointAt(index), TypedAlternativeAt(index));

    /// <summary>The scale on which an axis was typed, if that is not its own.</summary>
    public abstract AxisScale? ScaleOf(int axis);

    public abstract double[] PointAt(long index);

    /// <summary>The number of the point with exactly these coordinates, or −1.</summary>
    public abstract long IndexOf(ReadOnlySpan<double> point);

    public abstract bool IsRow(long index);

    /// <summary>The number of the same point at γ = 0, or −1 if the sweep has none.</summary>
    public abstract long BaselineOf(long index);

    /// <summary>The points that are furthest out. What holds for them is taken to hold for all.</summary>
    public abstract IEnumerable<double[]> Extremes();

    protected abstract double? TypedAlternativeAt(long index);
}
