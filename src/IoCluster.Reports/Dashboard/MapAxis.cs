using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>An axis of a sweep as the page shows it.</summary>
/// <param name="Name">That of its scale: epsilon for points that were typed in ε.</param>
/// <param name="Values">
/// Its values in rising order, or null for an axis of a list that has too many to choose from.
/// </param>
/// <param name="Ends">Its lowest and its highest value.</param>
/// <param name="IsOfList">Whether the sweep is a list of points, whose map can show all these values at once.</param>
internal sealed record MapAxis(string Name, double[]? Values, Bounds Ends, bool IsOfList)
{
    /// <summary>The longest menu of values.</summary>
    public const int MostChoices = 256;

    public bool Varies => Values is not { Length: 1 };

    public static MapAxis[] Of(PointSet points)
    {
        if (points is PointList list)
        {
            return [.. list.Frame.Names.Select((_, axis) => Of(list, axis))];
        }

        return [.. ((Grid)points).GridAxes.Select(Of)];
    }

    /// <summary>The numbers of a list's points, without the hidden baselines.</summary>
    public static IEnumerable<int> RowsOf(PointList list) =>
        Enumerable.Range(0, (int)list.Count).Where(point => list.IsRow(point));

    /// <summary>The number of the row that has these values on the axes, or −1.</summary>
    public static long Find(PointSet points, ReadOnlySpan<double> values)
    {
        Span<double> point = stackalloc double[points.Frame.Dimension];
        points.Frame.ToPoint(values, point);
        long number = points.IndexOf(point);
        return number >= 0 && points.IsRow(number) ? number : -1;
    }

    private static MapAxis Of(GridAxis axis)
    {
        double[] values = [.. axis.Values.Order()];
        return new MapAxis(Axis.ColumnOf(axis.Name), values, new Bounds(values[0], values[^1]), IsOfList: false);
    }

    private static MapAxis Of(PointList list, int axis)
    {
        IEnumerable<double> all = RowsOf(list).Select(point => list.TypedAt(point)[axis]);
        double[] values = [.. all.Distinct().Take(MostChoices + 1).Order()];
        double[]? few = values.Length <= MostChoices ? values : null;
        var ends = new Bounds(all.Min(), all.Max());
        return new MapAxis(Axis.ColumnOf(list.Frame.Names[axis]), few, ends, IsOfList: true);
    }
}
