using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Plots;

/// <summary>One column in colour over two axes. A point that is not there yet stays white.</summary>
internal static class MapPlot
{
    private const string Frozen = "#C9CED6";
    private const string NoValue = "#F0D9C4";

    public static Chart Of(SweepSlice view, string? x = null, string? y = null, string? column = null)
    {
        (x, y) = ChooseAxes(view, x, y);
        column ??= view.Columns.Contains(Baseline.Speedup) ? Baseline.Speedup : view.Solver.MainColumn;
        bool IsDrawn(string axis) => view.SameAxis(axis, x) || view.SameAxis(axis, y);

        // Any further axis that varies is held at its first value.
        var held = view.Axes.Where(axis => axis.Values.Count > 1 && !IsDrawn(axis.Name)).ToArray();
        foreach ((string axis, IReadOnlyList<double> values) in held)
        {
            view = view.At(axis, values[0]);
        }

        var across = new MapSide(x, ValuesOf(view, x), Wall(view, x, y));
        var up = new MapSide(y, ValuesOf(view, y), Wall(view, y, x));
        (Dictionary<(int X, int Y), Reading> cells, long rows, long doubtful) = Read(view, across, up, column);

        // Points that fill little of the plane do not tile it, and each gets a small square.
        bool isTiled = view.IsGrid && view.Varying.Contains(x) && view.Varying.Contains(y);
        bool scattered = !isTiled && rows < 0.3 * across.Values.Length * up.Values.Length;
        List<Patch> patches = [];
        foreach (((int X, int Y) cell, Reading reading) in cells)
        {
            patches.Add(PatchOf(reading, across.Edges(cell.X, scattered), up.Edges(cell.Y, scattered)));
        }

        List<Series> series = [.. Legend(patches)];
        string transition = MarkTransition(view, across, up, scattered, series);
        long missing = view.PointCount - rows;
        string[] notes =
        [
            transition,
            patches.Any(patch => patch.Hatched) ? "frozen points are hatched" : "",
            patches.Any(patch => patch.Dotted) ? "planted points (T < T_{s}) are dotted" : "",
            view.OffAxis(x),
            view.OffAxis(y),
            cells.Count == 0 ? "no rows to draw" : "",
            cells.Count > 0 && missing > 0 ? $"{missing} of {view.PointCount} points are not computed yet" : "",
            doubtful > 0 ? $"{doubtful} of the values are inexact or unfinished" : "",
            held.Length > 0 ? $"one slice of the sweep: --where {held[0].Name}=… picks another" : "",
        ];
        ChartAxis AxisOf(MapSide side) => new(Labels.OfAxis(side.Name), side.Scale, side.Ends(scattered));
        return new(view.Title(x, y), AxisOf(across), AxisOf(up), series)
        {
            Map = new(Labels.OfAxis(column), Scale.ForResults(patches.Select(patch => patch.Value)), patches),
            Note = Chart.Join(notes),
        };
    }

    /// <summary>An entry for each colour that occurs and is not on the colour bar.</summary>
    private static IEnumerable<Series> Legend(List<Patch> patches)
    {
        foreach ((string label, string colour) in new[] { ("frozen", Frozen), ("no value", NoValue) })
        {
            if (patches.Any(patch => patch.Colour == colour))
            {
                yield return new Series(label, [], colour, Stroke.None, Marker.Patch);
            }
        }
    }

    /// <summary>The first row of each cell, the number of all rows, and that of the values in doubt.</summary>
    private static (Dictionary<(int, int), Reading> Cells, long Rows, long Doubtful) Read(
        SweepSlice view, MapSide across, MapSide up, string column)
    {
        Formula formula = view.FormulaOf(column);
        int xPlace = view.Coordinate(across.Name);
        int yPlace = view.Coordinate(up.Name);
        Dictionary<(int, int), Reading> cells = [];
        long rows = 0;
        long doubtful = 0;
        foreach (TableRow row in view.Rows())
        {
            rows++;
            Reading reading = view.ReadingOf(row, xPlace, formula);
            double y = row.Coordinates[yPlace];
            if (double.IsFinite(reading.X) && double.IsFinite(y))
            {
                cells.TryAdd((across.CellOf(reading.X), up.CellOf(y)), reading);
                doubtful += double.IsFinite(reading.Value) && reading.IsDoubtful ? 1 : 0;
            }
        }

        return (cells, rows, doubtful);
    }

    private static Patch PatchOf(Reading reading, (double From, double To) x, (double From, double To) y)
    {
        bool isFrozen = reading.Status == Status.Frozen;
        var patch = new Patch(x.From, x.To, y.From, y.To, reading.Value);
        if (double.IsFinite(reading.Value))
        {
            return patch with { Hatched = isFrozen, Dotted = reading.IsPlanted };
        }

        return patch with { Colour = isFrozen ? Frozen : NoValue };
    }

    /// <summary>By default the fastest axis that varies is horizontal, and the next one is vertical.</summary>
    private static (string X, string Y) ChooseAxes(SweepSlice view, string? x, string? y)
    {
        x ??= view.Varying.LastOrDefault(axis => y is null || !view.SameAxis(axis, y));
        y ??= view.Varying.LastOrDefault(axis => x is null || !view.SameAxis(axis, x));
        if (x is null || y is null || view.SameAxis(x, y))
        {
            throw new InputException("a map needs two different axes that vary: try --kind speedup");
        }

        return (x, y);
    }

    /// <summary>The values that were asked for, and not only those that are done, so that holes show.</summary>
    private static IEnumerable<double> ValuesOf(SweepSlice view, string name)
    {
        int place = view.Coordinate(name);
        bool isOwnAxis = view.IsGrid && view.Axes.Any(axis => axis.Name == name);
        return isOwnAxis ? view.ValuesOf(name) : view.Points().Select(coordinates => coordinates[place]);
    }

    /// <summary>The place of the transition on an axis, if it has one that holds for the whole map.</summary>
    private static double? Wall(SweepSlice view, string axis, string other) =>
        Transition.Moves(view, axis, with: other) ? null : Transition.On(view, axis);

    /// <summary>Adds the line T = T_d. Returns a note in its place if it lies outside the map.</summary>
    private static string MarkTransition(SweepSlice view, MapSide x, MapSide y, bool scattered, List<Series> series)
    {
        // The line has a level on the side called heat at each step along the other side.
        bool upright = Transition.Rank(view, x.Name) < Transition.Rank(view, y.Name);
        MapSide heat = upright ? x : y;
        MapSide other = upright ? y : x;
        if (view.CriticalScale is not { Origin: { } origin } scale || !Transition.LiesAlong(view, heat.Name))
        {
            return "";
        }

        if (heat.Ends(scattered) is not { } heatEnds || other.Ends(scattered) is not { } otherEnds)
        {
            return "";
        }

        bool moves = Transition.Moves(view, heat.Name, with: other.Name);
        bool isSmooth = moves && !view.IsWhole(other.Name);
        double[] steps = moves ? other.Values : [otherEnds.From];
        if (isSmooth)
        {
            steps = [.. other.Scale.Between(other.Values[0], other.Values[^1])];
        }

        double LevelAt(double step) =>
            Transition.On(view, heat.Name, moves ? [(other.Name, step)] : []) ?? double.NaN;
        double[] levels = [.. steps.Select(LevelAt)];
        bool isOnTemperature = Transition.IsTemperature(view, heat.Name);
        string label = isOnTemperature ? Labels.Symbol(origin) : $"T = {Labels.Symbol(origin)}";
        bool isOnMap = levels.Any(level => level >= heatEnds.From && level <= heatEnds.To);
        if (!isOnMap)
        {
            bool isOneTemperature = isOnTemperature && heat.Name != scale.Name && levels.Length == 1 && levels[0] > 0;
            return isOneTemperature ? $"{label} = {Scale.Text(levels[0])} is outside the map" : "";
        }

        var corners = isSmooth ? steps.Zip(levels) : Staircase(steps, levels, otherEnds);
        Dot DotAt((double Step, double Level) at) => upright ? new(at.Level, at.Step) : new(at.Step, at.Level);
        Dot[] dots = [.. corners.Select(DotAt).Where(dot => !double.IsNaN(dot.X + dot.Y))];
        series.Add(new Series(label, dots, Palette.Colours[1], Stroke.Dashed));
        return "";
    }

    /// <summary>The corners of a line that keeps its level until halfway to the next step, as along p.</summary>
    private static IEnumerable<(double Step, double Level)> Staircase(
        double[] steps, double[] levels, (double From, double To) ends)
    {
        for (int i = 0; i < steps.Length; i++)
        {
            yield return (i == 0 ? ends.From : (steps[i - 1] + steps[i]) / 2, levels[i]);
            yield return (i == steps.Length - 1 ? ends.To : (steps[i] + steps[i + 1]) / 2, levels[i]);
        }
    }
}
