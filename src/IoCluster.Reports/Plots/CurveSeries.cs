using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Plots;

/// <summary>How the curves of a <see cref="Family"/> look, in every picture that has them.</summary>
internal static class CurveSeries
{
    /// <summary>More points than this would merge, so only their line is drawn.</summary>
    public const int MostMarkers = 45;

    /// <summary>
    /// How much of a sweep is kept for a picture: enough curves to choose the readable ones evenly, and about one
    /// reading for each pixel.
    /// </summary>
    public static (int Curves, int Readings) Detail => (128, 1200);

    /// <summary>A series for each curve, each in its own colour.</summary>
    public static IEnumerable<Series> Lines(Curve[] curves, string[] names) => curves.Select((curve, i) =>
    {
        Marker marker = curve.Readings.Length <= MostMarkers ? Marker.Filled : Marker.None;
        return new Series(names[i], Dots(curve.Readings), Palette.Colours[i], Stroke.Solid, marker);
    });

    /// <summary>Points that no line joins.</summary>
    public static Series Scatter(IEnumerable<Reading> readings) =>
        new("", Dots(readings), Palette.Colours[0], Stroke.None, Marker.Filled);

    /// <summary>Rings round the values that cannot be trusted.</summary>
    public static IEnumerable<Series> Doubtful(IEnumerable<Reading> readings)
    {
        Reading[] doubtful = [.. readings.Where(reading => reading.IsDoubtful)];
        string statuses = string.Join(", ", doubtful.Select(reading => reading.Status.Name()).Distinct());
        Dot[] rings = [.. doubtful.Select(reading => new Dot(reading.X, reading.Value))];
        return doubtful.Length > 0 ? [new(statuses, rings, Palette.Grey, Stroke.None, Marker.Open)] : [];
    }

    /// <summary>Diamonds round the values below the static transition. A dense line gets them at even steps.</summary>
    public static IEnumerable<Series> Planted(Curve[] curves, bool areLines = true)
    {
        List<Dot> diamonds = [];
        foreach (Curve curve in curves)
        {
            Reading[] planted = [.. curve.Readings.Where(reading => reading.IsPlanted)];
            double share = areLines ? Math.Min(1, (double)MostMarkers / curve.Readings.Length) : 1;

            // Both ends of the planted stretch are marked, however short it is.
            int count = Math.Min(planted.Length, Math.Max(2, (int)(share * planted.Length)));
            diamonds.AddRange(Spread.Evenly(planted, count).Select(reading => new Dot(reading.X, reading.Value)));
        }

        var series = new Series("planted (T < T_{s})", diamonds, Palette.Ink, Stroke.None, Marker.Diamond);
        return diamonds.Count > 0 ? [series] : [];
    }

    private static Dot[] Dots(IEnumerable<Reading> readings) =>
        [.. readings.Select(reading => new Dot(reading.X, reading.Value, reading.Error))];
}
