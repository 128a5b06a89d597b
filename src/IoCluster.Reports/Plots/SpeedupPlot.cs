using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Plots;

/// <summary>
/// Curves of one column along one axis: the speed-up against γ, unless the sweep or the user calls for others.
/// </summary>
internal sealed class SpeedupPlot
{
    private readonly SweepSlice _view;
    private readonly string _x;
    private readonly string _column;
    private readonly FamilyReader _reader;

    public SpeedupPlot(SweepSlice view, string? x = null, string? column = null)
    {
        _view = view;
        _x = x ?? view.Varying.LastOrDefault(view.Axes[^1].Name);

        // At γ = 0 alone every speed-up is 1, and the time itself is what there is to see.
        _column = column ?? (view.HasSpeedup ? Baseline.Speedup : view.Solver.MainColumn);
        string[] others = [.. view.Varying.Where(axis => !view.SameAxis(axis, _x))];
        _reader = FamilyReader.OfLines(view, _x, others, _column, reading => double.IsFinite(reading.Value));
    }

    public static Chart Of(SweepSlice view, string? x = null, string? column = null)
    {
        var plot = new SpeedupPlot(view, x, column);
        return plot.Draw(plot._reader.ReadAll());
    }

    /// <summary>
    /// Notes a row on its way elsewhere, so that a sweep's table and picture take one pass over the journal.
    /// </summary>
    public void Note(TableRow row) => _reader.Add(row);

    /// <summary>Draws the rows that were noted.</summary>
    public Chart DrawNoted() => Draw(_reader.Family);

    private static Reading[] ReadingsOf(Curve[] curves) => [.. curves.SelectMany(curve => curve.Readings)];

    private Chart Draw(Family family)
    {
        // Scattered points share no coordinate that would join them into curves.
        bool areManyCurves = family.Curves.Length > Palette.Colours.Count;
        bool scattered = !_view.IsGrid && areManyCurves && family.Curves.All(curve => curve.Readings.Length < 3);
        Curve[] curves = scattered ? [new Curve([], ReadingsOf(family.Curves))] : family.Readable();
        Reading[] readings = ReadingsOf(curves);
        Scale along = Scale.ForCoordinates(readings.Select(reading => reading.X));

        List<Series> series = scattered
            ? [CurveSeries.Scatter(readings)]
            : [.. CurveSeries.Lines(curves, family.Names(curves))];
        series.AddRange(CurveSeries.Doubtful(readings));
        series.AddRange(CurveSeries.Planted(curves, areLines: !scattered));
        if (!scattered)
        {
            Family shown = family with { Curves = curves };
            series.AddRange(LimitSeries.Beside(_view, shown, (_x, along), _column));
            series.AddRange(Transition.Across(_view, shown, _x));
        }

        series.AddRange(Guides(readings, along));

        string sampled = family.IsThinned ? " (a sample of the points)" : "";
        string omissions = scattered ? family.SkippedText + sampled : family.Omissions();
        string note = Chart.Join(omissions, _view.OffAxis(_x));
        var across = new ChartAxis(Labels.OfAxis(_x), along);
        var up = new ChartAxis(Labels.OfAxis(_column), Scale.ForResults(readings.Select(reading => reading.Value)));
        return new Chart(_view.Title(_x), across, up, series)
        {
            Note = readings.Length == 0 && note.Length == 0 ? "no rows to draw" : note,
        };
    }

    /// <summary>The solver's laws for this column and axis, over the range of the readings.</summary>
    private IEnumerable<Series> Guides(Reading[] readings, Scale along)
    {
        if (readings.Length < 2)
        {
            return [];
        }

        double first = readings.Min(reading => reading.X);
        double last = readings.Max(reading => reading.X);
        IEnumerable<Guide> guides = _view.Guides.Where(guide => guide.Axis == _x && guide.Column == _column);
        return guides.Select(guide => Series.Guide(guide.Label, along.Between(first, last), guide.At));
    }
}
