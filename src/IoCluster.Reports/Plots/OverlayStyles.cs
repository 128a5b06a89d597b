using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Plots;

/// <summary>One curve of an <see cref="Overlay"/>.</summary>
/// <param name="View">Its sweep.</param>
/// <param name="Group">Its coordinates, which its colour stands for.</param>
/// <param name="Style">What its kind of line or marker stands for.</param>
/// <param name="Chart">The picture of this curve alone.</param>
internal sealed record OverlaidCurve(SweepSlice View, string Group, string Style, Chart Chart)
{
    public string Name => Prose.Join(", ", Group, Style);

    /// <summary>The curve itself, unless its picture had nothing to draw.</summary>
    public Series? Main => Chart.IsEmpty ? null : Chart.Series[0];
}

/// <summary>Gives the curves of an overlay their colours, lines, markers and legend.</summary>
internal static class OverlayStyles
{
    public const int MostOfOneSweep = 5;

    private static readonly Stroke[] Strokes = [Stroke.Solid, Stroke.DashDotted, Stroke.Dotted, Stroke.Dashed];

    private static readonly Marker[] Markers =
        [Marker.Filled, Marker.Square, Marker.Triangle, Marker.Cross, Marker.Wedge];

    public static Series[] Apply(List<OverlaidCurve> all)
    {
        OverlaidCurve[] curves = [.. all.Where(curve => curve.Main is not null)];
        List<string> groups = [.. curves.Select(curve => curve.Group).Distinct()];
        bool isColouredByStyle = groups.Count == 1;
        OrderedDictionary<string, Series> looks = Looks(curves, mayRepeat: isColouredByStyle);
        int colours = isColouredByStyle ? looks.Count : groups.Count;
        if (colours > Palette.Colours.Count)
        {
            throw TooMany();
        }

        // The legend explains colours and styles separately if that takes fewer entries. It cannot do so if a curve
        // has a label in its own picture, such as its exponent.
        bool haveOwnLabels = curves.Any(curve => curve.Main?.Label.Length != 0);
        bool hasTwoPartLegend = !haveOwnLabels && curves.Length > groups.Count + looks.Count;

        // The limit of a simulation need not be drawn where another sweep is that limit.
        bool showsLimits = curves.All(curve => curve.View.Solver.Limit is not null);
        List<Series> lines = [];
        List<Series> extras = [];
        foreach (OverlaidCurve curve in curves)
        {
            int index = isColouredByStyle ? looks.IndexOf(curve.Style) : groups.IndexOf(curve.Group);
            string colour = Palette.Colours[index];
            Series main = curve.Chart.Series[0];
            string label = main.Label.Length == 0 ? curve.Name : $"{curve.Name}:  {main.Label}";
            string entry = hasTwoPartLegend ? "" : label;

            // If markers need not tell the sweeps apart, they show where a sparse curve was computed.
            Series look = looks.Count == 1 ? main : looks[curve.Style];
            lines.Add(look with { Label = entry, Dots = main.Dots, Colour = colour });
            foreach (Series extra in curve.Chart.Series.Skip(1).Where(series => showsLimits || !series.IsLimit))
            {
                extras.Add(extra.Colour == main.Colour ? extra with { Colour = colour } : extra);
            }
        }

        if (hasTwoPartLegend)
        {
            static Series Swatch(string name, string colour) => new(name, [], colour, Stroke.None, Marker.Patch);
            lines.AddRange(groups.Zip(Palette.Colours, Swatch));
            lines.AddRange(looks.Values);
        }

        // A solid line is drawn paler, since it would hide a broken one of its colour that agrees with it.
        bool hasBrokenLines = looks.Values.Any(look => look.IsBroken);
        Series Paled(Series line) =>
            hasBrokenLines && line.Stroke == Stroke.Solid ? line with { Colour = Palette.Pale(line.Colour) } : line;
        Guide[] laws = [.. curves.SelectMany(curve => curve.View.Guides)];
        return [.. lines.Select(Paled), .. WithoutRepeats(JoinStraightGuides(extras), laws)];
    }

    /// <summary>
    /// The densest curve that has no noise is the solid line. Others are markers if they have few enough points.
    /// </summary>
    private static OrderedDictionary<string, Series> Looks(OverlaidCurve[] curves, bool mayRepeat)
    {
        static int Points(IEnumerable<OverlaidCurve> style) => style.Max(curve => curve.Chart.Series[0].Dots.Count);
        static bool CanBeLine(IEnumerable<OverlaidCurve> style) =>
            Points(style) > 1 && style.All(curve => curve.Main?.Stroke != Stroke.None);
        static bool IsSampled(IEnumerable<OverlaidCurve> style) =>
            style.Any(curve => curve.View.Solver.SampleColumns.Count > 0);

        IGrouping<string, OverlaidCurve>[] styles = [.. curves.GroupBy(curve => curve.Style)];
        string? solid = styles.Where(style => CanBeLine(style) && !IsSampled(style)).MaxBy(Points)?.Key;
        int strokes = solid is null ? 0 : 1;
        int markers = 0;
        T Next<T>(T[] kinds, int index) =>
            index < kinds.Length || mayRepeat ? kinds[index % kinds.Length] : throw TooMany();
        OrderedDictionary<string, Series> looks = [];
        foreach (IGrouping<string, OverlaidCurve> style in styles)
        {
            var look = new Series(style.Key, [], Palette.Ink);
            if (style.Key == solid)
            {
                looks[style.Key] = look;
            }
            else if (CanBeLine(style) && Points(style) > CurveSeries.MostMarkers)
            {
                looks[style.Key] = look with { Stroke = Next(Strokes, strokes++) };
            }
            else
            {
                looks[style.Key] = look with { Stroke = Stroke.None, Marker = Next(Markers, markers++) };
            }
        }

        return looks;
    }

    /// <summary>Each curve brings its guides and marks. The legend names each once, and a law is drawn once.</summary>
    private static IEnumerable<Series> WithoutRepeats(List<Series> extras, Guide[] laws)
    {
        Guide? LawOf(Series series)
        {
            if (!series.IsGuide || series.Label.Length == 0)
            {
                return null;
            }

            // The label in the whole sweep may go on to say for which curves the law is meant: "1 + γ², copies = 2".
            return laws.FirstOrDefault(law => law.Label.StartsWith(series.Label, StringComparison.Ordinal));
        }

        HashSet<string> named = [];
        foreach (Series series in extras.Where(series => LawOf(series) is null))
        {
            yield return named.Add(series.Label) ? series : series with { Label = "" };
        }

        foreach (IGrouping<Guide?, Series> copies in extras.GroupBy(LawOf))
        {
            if (copies.Key is { } law)
            {
                Dot[] dots = [.. copies.SelectMany(copy => copy.Dots).Distinct().OrderBy(dot => dot.X)];
                yield return copies.First() with { Label = law.Label, Dots = dots };
            }
        }
    }

    /// <summary>Broken lines on top of each other look solid, so the pieces of a straight line become one.</summary>
    private static List<Series> JoinStraightGuides(List<Series> extras)
    {
        static bool IsPiece(Series series) =>
            series is { IsGuide: true, Label: "", Dots.Count: 2 } && series.Dots[0].X != series.Dots[1].X;

        // Single precision lets pieces that differ only by rounding count as one line.
        static (string Colour, float Slope, float Intercept) LineOf(Series piece)
        {
            double slope = (piece.Dots[1].Y - piece.Dots[0].Y) / (piece.Dots[1].X - piece.Dots[0].X);
            return (piece.Colour, (float)slope, (float)(piece.Dots[0].Y - (slope * piece.Dots[0].X)));
        }

        static Series Joined(IEnumerable<Series> pieces)
        {
            Dot[] dots = [.. pieces.SelectMany(piece => piece.Dots)];
            return pieces.First() with { Dots = [dots.MinBy(dot => dot.X), dots.MaxBy(dot => dot.X)] };
        }

        IEnumerable<Series> joined = extras.Where(IsPiece).GroupBy(LineOf).Select(Joined);
        return [.. extras.Where(series => !IsPiece(series)), .. joined];
    }

    private static InputException TooMany() =>
        new("these sweeps have more kinds of curves than can be told apart: choose some with --where");
}
