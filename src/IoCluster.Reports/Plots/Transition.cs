using MathNet.Numerics.RootFinding;

namespace IoCluster.Reports.Plots;

/// <summary>Where a picture meets the transition: along T, along ε, or along a weight that moves T_d.</summary>
internal static class Transition
{
    /// <summary>A weight of 0 may leave no model at all, so the search begins just above it.</summary>
    public const double LeastWeight = 1e-12;

    /// <summary>Whether moving along this coordinate can cross the transition.</summary>
    public static bool LiesAlong(SweepSlice view, string coordinate) =>
        IsTemperature(view, coordinate) || IsWeight(view, coordinate);

    /// <summary>
    /// Of two coordinates, the line is found along the one with the lower rank. That is T, or else the first weight,
    /// since with p = 2 a whole stretch of the line has one value of a and could not be found along b.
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
    public static bool Moves(SweepSlice view, string coordinate, string with)
    {
        // On ε it is always at 0.
        if (view.CriticalScale is not { } scale || coordinate == scale.Name)
        {
            return false;
        }

        return scale.DependsOn.Contains(with) || IsTemperature(view, with);
    }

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

        double Distance(double weight)
        {
            double[]? point = view.FindPoint(others.Append((coordinate, weight)));
            return point is null ? double.NaN : view.DistanceFromTransition(point);
        }

        // T_d rises with each weight, so there is at most one root.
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
        IEnumerable<(Curve Curve, string Colour)> coloured = family.Curves.Zip(Palette.Colours);
        double? CrossingOf(Curve curve) => On(view, x, family.Others.Zip(curve.Key));
        List<Series> lines = [];
        foreach (var colours in coloured.GroupBy(pair => CrossingOf(pair.Curve), pair => pair.Colour))
        {
            if (colours.Key is { } place && place >= swept.Min() && place <= swept.Max())
            {
                // A line that belongs to one curve among several has its colour.
                string colour = family.Curves.Length > 1 && colours.Count() == 1 ? colours.First() : Palette.Ink;
                Dot[] ends = [new(place, heights.Min()), new(place, heights.Max())];
                lines.Add(new Series("", ends, colour, Stroke.Dashed));
            }
        }

        var legend = new Series($"T = {Labels.Symbol(origin)}", [], Palette.Ink, Stroke.Dashed);
        return lines.Count == 0 ? [] : [.. lines, legend];
    }

    /// <summary>Whether a coordinate is a weight along which this sweep can cross the transition.</summary>
    private static bool IsWeight(SweepSlice view, string coordinate)
    {
        if (view.CriticalScale is not { } scale)
        {
            return false;
        }

        // A sweep that was given in ε keeps its distance from the transition, whatever the weights.
        bool isInEpsilon = view.Axes.Any(axis => axis.Name == scale.Name);
        return !isInEpsilon && scale.DependsOn.Contains(coordinate) && !view.IsWhole(coordinate);
    }
}
