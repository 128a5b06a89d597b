using IoCluster.Physics;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Plots;

/// <summary>Curves of one column along one axis: the speed-up against γ, unless the sweep or the user calls for others.</summary>
internal sealed class SpeedupPlot
{
    /// <summary>More points than this would merge, so only their line is drawn.</summary>
    private const int MostMarkers = 45;

    private readonly SweepView _view;
    private readonly string _x;
    private readonly string _column;
    private readonly FamilyReader _reader;

    public SpeedupPlot(SweepView view, string? x = null, string? column = null)
    {
        // At γ = 0 alone every speed-up is 1, and the time itself is what there is to see.
        (_view, _x) = (view, x ?? view.Varying.LastOrDefault("gamma"));
        _column = column ?? (view.Column(Standard.Speedup) >= 0 && view.Axes[^1].Values is not [0]
            ? Standard.Speedup
            : MainColumn(view));
        string[] others = [.. view.Varying.Where(axis => !view.SameAxis(axis, _x))];
        _reader = new FamilyReader(view, _x, others, _column, reading => double.IsFinite(reading.Value), Detail);
    }

    /// <summary>Enough curves to choose the readable ones evenly, and about a point for each pixel.</summary>
    public static (int Curves, int Readings) Detail => (128, 1200);

    public static Chart Of(SweepView view, string? x = null, string? column = null)
    {
        var plot = new SpeedupPlot(view, x, column);
        return Draw(view, plot._x, plot._column, plot._reader.ReadAll());
    }

    /// <summary>Notes a row on its way elsewhere, so that a sweep's table and picture take one pass over the journal.</summary>
    public TableRow Note(TableRow row)
    {
        _reader.Add(row);
        return row;
    }

    /// <summary>Draws the rows that were noted. No result depends on it, so any trouble is returned as a warning.</summary>
    public string? TrySave(string path)
    {
        try
        {
            PlotFile.Save(Draw(_view, _x, _column, _reader.Family), path);
            return null;
        }
        catch (Exception error)
        {
            return $"{Path.GetFileName(path)} could not be drawn: {error.GetBaseException().Message}";
        }
    }

    private static Chart Draw(SweepView view, string x, string column, Family family)
    {
        // Scattered points share no coordinate that would join them into curves.
        bool scattered = !view.IsGrid && family.Curves.Length > Palette.Colours.Count
            && family.Curves.All(curve => curve.Readings.Length < 3);
        Curve[] curves = scattered ? [new([], [.. family.Curves.SelectMany(curve => curve.Readings)])] : family.Readable();
        Reading[] readings = [.. curves.SelectMany(curve => curve.Readings)];
        List<Series> series = scattered
            ? [new("", Dots(readings), Palette.Colours[0], Stroke.None, Marker.Filled)]
            : [.. Lines(curves, family.Names(curves))];
        series.AddRange(Doubtful(readings));

        Scale along = Scale.ForCoordinates(readings.Select(reading => reading.X));
        if (view.IsPSpin && (x, column) is ("gamma", Standard.Speedup) && readings.Length > 1)
        {
            IEnumerable<double> gammas = along.Between(readings.Min(reading => reading.X), readings.Max(reading => reading.X));
            series.Add(Series.Guide("1 + γ²", gammas, gamma => 1 + (gamma * gamma)));
        }

        string omissions = scattered
            ? family.SkippedText + (family.IsThinned ? " (a sample of the points)" : "")
            : family.Omissions();
        return new(view.Title(x), new(Labels.OfAxis(x), along),
            new(Labels.OfAxis(column), Scale.ForResults(readings.Select(r => r.Value))), series)
        {
            Note = readings.Length == 0 && omissions.Length == 0 ? "no rows to draw" : omissions,
        };
    }

    /// <summary>The solver's time, or else its first column.</summary>
    public static string MainColumn(SweepView view) =>
        view.Columns.FirstOrDefault(name => name.StartsWith("tau_", StringComparison.Ordinal), view.Columns[0]);

    /// <summary>A series for each curve, each in its own colour.</summary>
    public static IEnumerable<Series> Lines(Curve[] curves, string[] names) => curves.Select((curve, i) => new Series(
        names[i], Dots(curve.Readings), Palette.Colours[i], Stroke.Solid,
        curve.Readings.Length <= MostMarkers ? Marker.Filled : Marker.None));

    /// <summary>Rings round the values of rows that are not ok.</summary>
    public static IEnumerable<Series> Doubtful(IEnumerable<Reading> readings) =>
        readings.Where(reading => reading.Status is not (Status.Ok or Status.Frozen)).ToArray() is { Length: > 0 } doubtful
            ? [new(string.Join(", ", doubtful.Select(r => r.Status.Name()).Distinct()),
                Dots(doubtful), Palette.Grey, Stroke.None, Marker.Open)]
            : [];

    private static Dot[] Dots(IEnumerable<Reading> readings) =>
        [.. readings.Select(reading => new Dot(reading.X, reading.Value, reading.Error))];
}
