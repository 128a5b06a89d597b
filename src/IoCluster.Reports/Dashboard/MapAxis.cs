using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>An axis of a sweep as the page shows it.</summary>
/// <param name="Name">That of its scale: epsilon for points that were typed in ε.</param>
/// <param name="Values">Its values in rising order, or null for an axis of a list that has too many to choose from.</param>
internal sealed record MapAxis(string Name, double[]? Values)
{
    /// <summary>The longest menu of values.</summary>
    public const int MostChoices = 256;

    public bool Varies => Values is not { Length: 1 };

    public static MapAxis[] Of(PointSet points) => points is PointList list
        ? [.. list.Frame.Names.Select((name, axis) => new MapAxis(Axis.ColumnOf(name), FewValues(list, axis)))]
        : [.. ((Grid)points).GridAxes.Select(Of)];

    /// <summary>The numbers of a list's points, without the hidden baselines.</summary>
    public static IEnumerable<int> RowsOf(PointList list) =>
        Enumerable.Range(0, (int)list.Count).Where(point => list.IsRow(point));

    /// <summary>The number of the row that has these values on the axes, or −1.</summary>
    public static long Find(PointSet points, ReadOnlySpan<double> values)
    {
        Span<double> point = stackalloc double[points.Frame.Dimension];
        points.Frame.ToPoint(values, point);
        return points.IndexOf(point) is >= 0 and var number && points.IsRow(number) ? number : -1;
    }

    private static MapAxis Of(GridAxis axis) => new(Axis.ColumnOf(axis.Name), [.. axis.Values.Order()]);

    private static double[]? FewValues(PointList list, int axis)
    {
        double[] values = [.. RowsOf(list).Select(point => list.TypedAt(point)[axis]).Distinct().Take(MostChoices + 1).Order()];
        return values.Length <= MostChoices ? values : null;
    }
}
