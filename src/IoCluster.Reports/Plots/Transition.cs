using MathNet.Numerics.RootFinding;

namespace IoCluster.Reports.Plots;

/// <summary>Where a picture meets the transition: along T, along ε, or along a weight that moves T_d.</summary>
internal static class Transition
{
    /// <summary>A weight of 0 may leave no model at all, so the search begins just above it.</summary>
    private const double LeastWeight = 1e-12;

    /// <summary>Whether the transition has a place on this coordinate, if anywhere.</summary>
    public static bool LiesAlong(SweepSlice view, string coordinate) =>
        IsTemperature(view, coordinate) || IsWeight(view, coordinate);

    /// <summary>
    /// Of two coordinates, the line is found along the one with the lower rank. That is T, and else the first weight:
    /// with p = 2 a whole stretch of the line has one value of a.
    /// </summary>
    public static int Rank(SweepSlice view, string coordinate)
    {
        if (IsTemperature(view, coordinate))
        {
            return -1;
        }

        return IsWeight(view, coordinate) ? view.Coordinate(coordinate) : int.MaxValue;
    }

    public static bool IsTemperature(SweepSlice view, string coordinate) =>
        view.CriticalAxis?.Names.Contains(coordinate) == true;

    /// <summary>Whether its place on one coordinate changes with another.</summary>
    public static bool Moves(SweepSlice view, string coordinate, string with) =>
        view.CriticalScale is { } scale
        && coordinate != scale.Name
        && (scale.DependsOn.Contains(with) || IsTemperature(view, with));

    /// <summary>
    /// Its place on a coordinate, or null if it has none. Each other axis is at its first value, unless it is named.
    /// </summary>
    public static double? On(SweepSlice view, string coordinate, params IEnumerable<(string Name, double Value)> others)
    {
        if (view.CriticalScale is not { } scale)
        {
            return null;
        }

        if (coordinate == scale.Name)
        {
            return 0;
        }

        if (IsTemperature(view, coordinate))
        {
            return view.FindPoint(others) is { } point ? scale.ToAxis(point, 0) : null;
        }

        if (!IsWeight(view, coordinate) || view.AxisOf(coordinate) is not { Bounds.Max: var most })
        {
            return null;
        }

        // T_d rises with each weight, so there is at most one root.
        double Distance(double weight) => view.FindPoint(others.Append((coordinate, weight))) is { } point
            ? view.DistanceFromTransition(point)
            : double.NaN;
        bool isCrossed = Distance(LeastWeight) > 0 && Distance(most) < 0;
        return isCrossed && Brent.TryFindRoot(Distance, LeastWeight, most, 1e-10, 200, out double root) ? root : null;
    }

    /// <summary>For curves against a weight: an upright line where each meets the transition.</summary>
    public static IEnumerable<Series> Across(SweepSlice view, Family family, string x)
    {
        double[] heights = [.. family.Curves.SelectMany(curve => curve.Readings).Select(reading => reading.Value)];
        if (!IsWeight(view, x) || heights.Length == 0 || view.CriticalScale?.Origin is not { } origin)
        {
            return [];
        }

        double[] swept = [.. view.Axes.First(axis => axis.Name == x).Values.Where(double.IsFinite)];
        var crossings = (
            from pair in family.Curves.Zip(Palette.Colours)
            let place = On(view, x, family.Others.Zip(pair.First.Key))
            where place >= swept.Min() && place <= swept.Max()
            group pair.Second by place.GetValueOrDefault()).ToList();

        // A line that belongs to one curve alone has its colour.
        Series Line(IGrouping<double, string> crossing) => new(
            "",
            [new(crossing.Key, heights.Min()), new(crossing.Key, heights.Max())],
            family.Curves.Length > 1 && crossing.Count() == 1 ? crossing.First() : Palette.Ink,
            Stroke.Dashed);
        var legend = new Series($"T = {Labels.Symbol(origin)}", [], Palette.Ink, Stroke.Dashed);
        return crossings.Count == 0 ? [] : [.. crossings.Select(Line), legend];
    }

    /// <summary>A sweep that was given in ε keeps its distance from the transition, whatever the weights.</summary>
    private static bool IsWeight(SweepSlice view, string coordinate) =>
        view.CriticalScale is { } scale
        && scale.DependsOn.Contains(coordinate)
        && !view.IsWhole(coordinate)
        && view.Axes.All(axis => axis.Name != scale.Name);
}
