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
        // A column such as x1 is drawn with those that are named after it: its error as bars, and its approximations
        // as broken lines.
        string[] names = [.. columns];
        IEnumerable<string> drawn = picture?.Y ?? names.Where(name => name is ['C' or 'x', ..] && !name.Contains('_'));
        string[] main = [.. drawn.Take(Palette.Colours.Count)];
        string quantity = main is [['x', ..], ..] ? "position on the instanton" : "correlation";
        double[][] sorted = [.. lines.OrderBy(line => line[0])];
        Dot[] Dots(string name)
        {
            int value = Array.IndexOf(names, name);
            int error = Array.IndexOf(names, $"{name}_error");
            int stride = 1 + (sorted.Length / 40);
            double Bar(int i) => error >= 0 && i % stride == 0 ? sorted[i][error] : 0;
            return [.. sorted.Select((line, i) => new Dot(line[0], line[value], Bar(i)))];
        }

        IEnumerable<Series> Approximations(string name, string colour) => names
            .Where(other => other.StartsWith($"{name}_", StringComparison.Ordinal) && other != $"{name}_error")
            .Zip([Stroke.Dashed, Stroke.Dotted], (other, stroke) =>
                new Series(Labels.Symbol(other), Dots(other), colour, stroke) { IsGuide = true });
        Marker marker = sorted.Length < 30 ? Marker.Filled : Marker.None;
        IEnumerable<Series> Group(string name, string colour) =>
            [new(Labels.Symbol(name), Dots(name), colour, Stroke.Solid, marker), .. Approximations(name, colour)];
        IEnumerable<Series> limits = sweep.Setup.CreateSolver().Limit is { } limit
            ? LimitSeries.Beside(limit, sweep.Points.PointAt(point), [.. sorted.Select(line => line[0])])
            : [];
        Frame frame = sweep.Points.Frame;
        double[] place = sweep.Points.PointAt(point);
        IEnumerable<double> coordinates = frame.Axes.Select((_, axis) => place[frame.PlaceOf(axis)]);
        return new(
            Labels.Title(sweep.Setup, frame.Axes.Select(axis => Axis.ColumnOf(axis.Name)).Zip(coordinates)),
            new(Labels.OfAxis(names[0]), Scale.ForCoordinates(sorted.Select(line => line[0]))),
            new(picture?.Label ?? quantity, Scale.Linear),
            [.. main.Zip(Palette.Colours, Group).SelectMany(group => group), .. limits])
        {
            Note = sweep.Setup.Kind.IsPlanted(row) ? $"T is {Labels.PlantedMeaning}" : "",
        };
    }
}
