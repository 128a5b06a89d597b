using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Plots;

/// <summary>The lines that a solver's results tend to, such as those of infinite N beside a simulation.</summary>
internal static class LimitSeries
{
    /// <summary>So many steps give a smooth line. Each costs a solution of the equation.</summary>
    private const int Steps = 60;

    /// <summary>
    /// The frame widens for a line that stays within this factor of its curve. Any other may run out of the frame.
    /// </summary>
    private const double Near = 3;

    /// <summary>
    /// A line for each curve, in its colour. Curves that differ only on the limit's axis share the last one's.
    /// </summary>
    /// <param name="view">The sweep.</param>
    /// <param name="family">The coordinates that tell the curves apart, and the curves that are drawn.</param>
    /// <param name="x">The coordinate along the curves, with its scale.</param>
    /// <param name="column">What is drawn.</param>
    public static IEnumerable<Series> Beside(
        SweepSlice view, Family family, (string Name, Scale Scale) x, string column)
    {
        if (view.Solver.Limit is not { } limit)
        {
            return [];
        }

        string SharedKey(Curve curve) => string.Join(' ', curve.Key.Where((_, i) => family.Others[i] != limit.Axis));
        Formula formula = view.FormulaOf(column);
        IEnumerable<(Curve Curve, string Colour)> coloured = family.Curves.Zip(Palette.Colours);
        List<Series> lines = [];
        foreach (var group in coloured.GroupBy(pair => SharedKey(pair.Curve)))
        {
            (Curve curve, string colour) = group.Last();
            Reading[] readings = [.. group.SelectMany(pair => pair.Curve.Readings)];
            double[] drawn = [.. readings.Select(reading => reading.X).Distinct().Order()];
            bool hasValuesBetween = !view.IsWhole(x.Name) && drawn.Length > 1;
            IEnumerable<double> places = hasValuesBetween ? x.Scale.Between(drawn[0], drawn[^1], Steps) : drawn;
            Dot DotAt(double place)
            {
                double[] point = view.PointAt([.. family.Others.Zip(curve.Key), (x.Name, place)]);
                return new Dot(place, LimitOf(formula, limit, view, point));
            }

            Dot[] dots = [.. places.Select(DotAt).Where(dot => double.IsFinite(dot.Y))];
            if (dots.Length > 0)
            {
                double largest = readings.Max(reading => Math.Abs(reading.Value));
                bool isFar = dots.Any(dot => Math.Abs(dot.Y) > Near * largest);
                lines.Add(Line("", dots, colour) with { IsGuide = isFar });
            }
        }

        return WithLegend(limit, lines);
    }

    /// <summary>The limits of one point's functions of time, each in the colour of its own.</summary>
    public static IEnumerable<Series> Beside(ILimit limit, double[] point, IReadOnlyList<double> times)
    {
        IReadOnlyList<double[]> lines = limit.Curves(point, times);
        if (lines.Count == 0)
        {
            return [];
        }

        Series Column(int place) =>
            Line("", [.. lines.Select(line => new Dot(line[0], line[place]))], Palette.Colours[place - 1]);
        return WithLegend(limit, [.. Enumerable.Range(1, lines[0].Length - 1).Select(Column)]);
    }

    /// <summary>A product with the limit's own axis in it, such as τ/N, has no limit to draw.</summary>
    private static double LimitOf(Formula formula, ILimit limit, SweepSlice view, double[] point)
    {
        string[] names = [.. view.Coordinates, .. view.Columns];
        double[] line = new double[names.Length];
        foreach (int place in formula.Places)
        {
            string name = names[place];
            if (name == limit.Axis)
            {
                return double.NaN;
            }

            line[place] = view.Columns.Contains(name) ? limit.ValueAt(point, name) : view.CoordinateOf(point, name);
        }

        return formula.Value(line);
    }

    private static Series Line(string label, Dot[] dots, string colour) =>
        new(label, dots, colour, Stroke.Dotted, dots.Length == 1 ? Marker.Open : Marker.None) { IsLimit = true };

    private static IEnumerable<Series> WithLegend(ILimit limit, List<Series> lines) =>
        lines.Count == 0 ? [] : [.. lines, Line($"{Labels.Symbol(limit.Axis)} = ∞", [], Palette.Ink)];
}
