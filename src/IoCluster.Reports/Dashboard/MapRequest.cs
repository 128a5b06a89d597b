using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>Which points a map is to show: a rectangle on two axes, at one value of each other axis.</summary>
/// <param name="X">The place of the horizontal axis among the sweep's.</param>
/// <param name="Y">That of the vertical one.</param>
/// <param name="Ranges">What is wanted of each axis.</param>
/// <param name="Lines">The most values of the vertical axis, if only some lines of the map are wanted.</param>
internal sealed record MapRequest(int X, int Y, IReadOnlyList<Bounds> Ranges, int? Lines)
{
    /// <summary>The most values along either side. No screen shows more.</summary>
    public const int MostAlongSide = 1000;

    private static readonly Bounds Everything = new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>The same text for requests that are answered from the same points.</summary>
    public string Key => $"{X} {Y} {string.Join(", ", Ranges)}";

    /// <summary>Whether all its points have one value on this axis.</summary>
    public bool Holds(int axis) => Ranges[axis].Min == Ranges[axis].Max;

    /// <summary>
    /// Reads a query. By default the fastest axes that vary are drawn, and each other axis is held at its lowest value.
    /// With <c>others=all</c>, an axis of a list is held only if the query names it.
    /// </summary>
    public static MapRequest Read(Request query, MapAxis[] axes)
    {
        string[] names = [.. axes.Select(axis => axis.Name)];
        query.RefuseOthersThan(["x", "y", "x_from", "x_to", "y_from", "y_to", "lines", "others", "column", .. names]);
        int? Named(string key) => query[key]?.Choose(names);
        int x = Named("x") ?? DefaultAxis(axes, taken: Named("y"));
        int y = Named("y") ?? DefaultAxis(axes, taken: x);
        if (x == y)
        {
            throw new InputException("x and y must be different axes");
        }

        bool showsAll = query["others"]?.Choose(["lowest", "all"]) == 1;
        Bounds[] ranges = [.. axes.Select(axis => Held(axis, query.Coordinate(axis.Name), showsAll))];
        ranges[x] = Side(query, "x");
        ranges[y] = Side(query, "y");
        double? lines = query["lines"]?.Read(new Bounds(1, MostAlongSide, Whole: true).Parse);
        return new MapRequest(x, y, ranges, (int?)lines);
    }

    /// <summary>The last free axis that varies, or the last free one if none does.</summary>
    private static int DefaultAxis(MapAxis[] axes, int? taken)
    {
        int[] free = [.. Enumerable.Range(0, axes.Length).Where(axis => axis != taken)];
        return free.LastOrDefault(axis => axes[axis].Varies, free.Last());
    }

    private static Bounds Side(Request query, string side)
    {
        double from = query.Coordinate($"{side}_from") ?? Everything.Min;
        double to = query.Coordinate($"{side}_to") ?? Everything.Max;
        return new Bounds(from, to);
    }

    /// <summary>What is wanted of an axis that is not drawn.</summary>
    private static Bounds Held(MapAxis axis, double? wanted, bool showsAll)
    {
        bool isFree = showsAll && axis.IsOfList && axis.Varies && wanted is null;
        if (axis.Values is not { } values || isFree)
        {
            return Everything;
        }

        double value = Conditions.Nearest(wanted ?? values[0], values);
        return new Bounds(value, value);
    }
}
