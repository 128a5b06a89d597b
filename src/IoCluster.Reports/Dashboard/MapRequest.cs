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
        int Default(int? taken) =>
            Enumerable.Range(0, axes.Length).Where(i => i != taken).MaxBy(i => (axes[i].Varies, i));
        int x = Named("x") ?? Default(Named("y")), y = Named("y") ?? Default(x);
        if (x == y)
        {
            throw new InputException("x and y must be different axes");
        }

        double? Number(string key) => query.Coordinate(key);
        Bounds Side(string side) =>
            new(Number($"{side}_from") ?? Everything.Min, Number($"{side}_to") ?? Everything.Max);
        bool showsAll = query["others"]?.Choose(["lowest", "all"]) == 1;
        Bounds Held(MapAxis axis)
        {
            double? wanted = Number(axis.Name);
            bool isFree = showsAll && axis.IsOfList && axis.Varies && wanted is null;
            if (axis.Values is not { } values || isFree)
            {
                return Everything;
            }

            double value = Nearest(values, wanted ?? values[0]);
            return new Bounds(value, value);
        }

        Bounds[] ranges = [.. axes.Select(Held)];
        ranges[x] = Side("x");
        ranges[y] = Side("y");
        double? lines = query["lines"]?.Read(new Bounds(1, MostAlongSide, Whole: true).Parse);
        return new MapRequest(x, y, ranges, (int?)lines);
    }

    private static double Nearest(double[] values, double wanted) =>
        values.MinBy(value => value == wanted ? 0 : Math.Abs(value - wanted));
}
