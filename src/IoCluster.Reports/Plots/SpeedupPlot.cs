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

    private Chart Draw(Family family)
    {
        // Scattered points share no coordinate that would join them into curves.
        bool scattered = !_view.IsGrid && family.Curves.Length > Palette.Colours.Count
            && family.Curves.All(curve => curve.Readings.Length < 3);
        Curve[] curves = scattered
            ? [new([], [.. family.Curves.SelectMany(curve => curve.Readings)])]
            : family.Readable();
        Reading[] readings = [.. curves.SelectMany(curve => curve.Readings)];
        List<Series> series = scattered
            ? [CurveSeries.Scatter(readings)]
            : [.. CurveSeries.Lines(curves, family.Names(curves))];
        series.AddRange(CurveSeries.Doubtful(readings));
        series.AddRange(CurveSeries.Planted(curves, areLines: !scattered));

        Scale along = Scale.ForCoordinates(readings.Select(reading => reading.X));
        if (!scattered)
        {
            series.AddRange(LimitSeries.Beside(_view, family with { Curves = curves }, (_x, along), _column));
            series.AddRange(Transition.Across(_view, family with { Curves = curves }, _x));
        }

        IEnumerable<Guide> guides =
            _view.Guides.Where(guide => guide.Axis == _x && guide.Column == _column && readings.Length > 1);
        foreach (Guide guide in guides)
        {
            double first = readings.Min(reading => reading.X);
            double last = readings.Max(reading => reading.X);
            IEnumerable<double> places = along.Between(first, last);
            series.Add(Series.Guide(guide.Label, places, guide.At));
        }

        string sampled = family.IsThinned ? " (a sample of the points)" : "";
        string omissions = scattered ? family.SkippedText + sampled : family.Omissions();
        omissions = string.Join(";  ", new[] { omissions, _view.OffAxis(_x) }.Where(text => text.Length > 0));
        var up = new ChartAxis(Labels.OfAxis(_column), Scale.ForResults(readings.Select(reading => reading.Value)));
        return new(_view.Title(_x), new(Labels.OfAxis(_x), along), up, series)
        {
            Note = readings.Length == 0 && omissions.Length == 0 ? "no rows to draw" : omissions,
        };
    }
}
