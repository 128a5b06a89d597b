using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>Which points a map is to show: a rectangle on two axes, at one value of each other axis.</summary>
/// <param name="X">The place of the horizontal axis among the sweep's.</param>
/// <param name="Y">That of the vertical one.</param>
/// <param name="Ranges">What is wanted of each axis.</param>
/// <param name="Lines">The most values of the vertical axis.</param>
internal sealed record MapRequest(int X, int Y, IReadOnlyList<Bounds> Ranges, int Lines)
{
    /// <summary>The most values along either side. No screen shows more.</summary>
    public const int MostAlongSide = 1000;

    private static readonly Bounds Everything = new(double.NegativeInfinity, double.PositiveInfinity);

    /// <summary>The same text for equal requests.</summary>
    public string Key => $"{X} {Y} {Lines} {string.Join(", ", Ranges)}";

    /// <summary>
    /// Reads a query. By default the fastest axes that vary are drawn, and each other axis is held at its lowest value.
    /// </summary>
    public static MapRequest Read(Request query, MapAxis[] axes)
    {
        string[] names = [.. axes.Select(axis => axis.Name)];
        query.RefuseOthersThan(["x", "y", "x_from", "x_to", "y_from", "y_to", "lines", "column", .. names]);
        int? Named(string key) => query[key]?.Choose(names);
        int Default(int? taken) => Enumerable.Range(0, axes.Length).Where(i => i != taken).MaxBy(i => (axes[i].Varies, i));
        int x = Named("x") ?? Default(Named("y")), y = Named("y") ?? Default(x);
        if (x == y)
        {
            throw new InputException("x and y must be different axes");
        }

        double? Number(string key) => query.Coordinate(key);
        Bounds Side(string side) => new(Number($"{side}_from") ?? Everything.Min, Number($"{side}_to") ?? Everything.Max);
        Bounds Held(MapAxis axis) => axis.Values is { } values && Nearest(values, Number(axis.Name) ?? values[0]) is var value
            ? new Bounds(value, value)
            : Everything;
        return new MapRequest(
            x,
            y,
            [.. axes.Select((axis, i) => i == x ? Side("x") : i == y ? Side("y") : Held(axis))],
            (int)new Bounds(1, MostAlongSide, Whole: true).Check(Number("lines") ?? MostAlongSide));
    }

    private static double Nearest(double[] values, double wanted) =>
        values.MinBy(value => value == wanted ? 0 : Math.Abs(value - wanted));
}
