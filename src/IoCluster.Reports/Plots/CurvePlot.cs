using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Plots;

/// <summary>
/// One point's functions of time: its correlations, the positions along its instanton, or those of a given picture.
/// </summary>
internal static class CurvePlot
{
    public static Chart Of(
        Sweep sweep, long point, Row row, IReadOnlyList<string> columns, IReadOnlyList<double[]> lines,
        CurvePicture? picture = null)
    {
        var curves = new Curves([.. columns], [.. lines.OrderBy(line => line[0])]);
        IEnumerable<string> wanted = picture?.Y ?? columns.Where(IsCorrelationOrPosition);
        string[] drawn = [.. wanted.Take(Palette.Colours.Count)];
        List<Series> series = [.. drawn.Zip(Palette.Colours, curves.SeriesOf).SelectMany(group => group)];
        double[] place = sweep.Points.PointAt(point);
        if (sweep.Setup.CreateSolver().Limit is { } limit)
        {
            series.AddRange(LimitSeries.Beside(limit, place, curves.Times));
        }

        bool arePositions = drawn.Length > 0 && drawn[0].StartsWith('x');
        string quantity = arePositions ? "position on the instanton" : "correlation";
        var across = new ChartAxis(Labels.OfAxis(columns[0]), Scale.ForCoordinates(curves.Times));
        var up = new ChartAxis(picture?.Label ?? quantity, Scale.Linear);
        return new Chart(TitleOf(sweep, place), across, up, series)
        {
            Note = sweep.Setup.Kind.IsPlanted(row) ? $"T is {Labels.PlantedMeaning}" : "",
        };
    }

    /// <summary>True for a column such as C11 or x1, and false for one such as x1_expansion.</summary>
    private static bool IsCorrelationOrPosition(string column) =>
        (column.StartsWith('C') || column.StartsWith('x')) && !column.Contains('_');

    private static string TitleOf(Sweep sweep, double[] point)
    {
        Frame frame = sweep.Points.Frame;
        var coordinates = frame.Axes.Select((axis, i) => (Axis.ColumnOf(axis.Name), point[frame.PlaceOf(i)]));
        return Labels.Title(sweep.Setup, coordinates);
    }

    /// <summary>A table whose first column is the time, in rising order.</summary>
    private sealed record Curves(string[] Columns, double[][] Lines)
    {
        /// <summary>About so many error bars can be told apart along a curve.</summary>
        private const int MostErrorBars = 40;

        public double[] Times => [.. Lines.Select(line => line[0])];

        /// <summary>
        /// A column such as x1 is drawn with those that are named after it: its error as bars, and its approximations
        /// as broken lines.
        /// </summary>
        public IEnumerable<Series> SeriesOf(string column, string colour)
        {
            Marker marker = Lines.Length < 30 ? Marker.Filled : Marker.None;
            yield return new Series(Labels.Symbol(column), DotsOf(column), colour, Stroke.Solid, marker);

            bool IsApproximation(string other) =>
                other.StartsWith($"{column}_", StringComparison.Ordinal) && other != $"{column}_error";
            Stroke[] strokes = [Stroke.Dashed, Stroke.Dotted];
            foreach ((string other, Stroke stroke) in Columns.Where(IsApproximation).Zip(strokes))
            {
                yield return new Series(Labels.Symbol(other), DotsOf(other), colour, stroke) { IsGuide = true };
            }
        }

        private Dot[] DotsOf(string column)
        {
            int value = Array.IndexOf(Columns, column);
            int error = Array.IndexOf(Columns, $"{column}_error");
            int stride = 1 + (Lines.Length / MostErrorBars);
            double ErrorBar(int i) => error >= 0 && i % stride == 0 ? Lines[i][error] : 0;
            return [.. Lines.Select((line, i) => new Dot(line[0], line[value], ErrorBar(i)))];
        }
    }
}
