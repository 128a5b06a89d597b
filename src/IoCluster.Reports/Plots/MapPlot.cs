using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Plots;

/// <summary>One column in colour over two axes. A point that is not there yet stays white.</summary>
internal static class MapPlot
{
    private const string Frozen = "#C9CED6";
    private const string NoValue = "#F0D9C4";

    /// <summary>About a cell for each pixel.</summary>
    private const int MostCells = 500;

    public static Chart Of(SweepSlice view, string? x = null, string? y = null, string? column = null)
    {
        (x, y) = ChooseAxes(view, x, y);
        column ??= view.Columns.Contains(Baseline.Speedup) ? Baseline.Speedup : view.Solver.MainColumn;
        bool IsDrawn(string axis) => view.SameAxis(axis, x) || view.SameAxis(axis, y);
        var rest = view.Axes.Where(axis => axis.Values.Count > 1 && !IsDrawn(axis.Name)).ToArray();
        view = rest.Aggregate(view, (slice, axis) => slice.At(axis.Name, axis.Values[0]));

        // A line that is only partly done is thinned less, and its extra cells would cut gaps into all the others.
        HashSet<double> columns = [.. Lattice(view, x, [])];
        bool HasCell(Reading reading) => columns.Count == 0 || columns.Contains(reading.X);
        Family family = new FamilyReader(view, x, [y], column, HasCell, (MostCells, MostCells)).ReadAll();
        IEnumerable<Curve> lines = family.Curves.Where(curve => double.IsFinite(curve.Key[0]));
        (double Y, Reading Reading)[] cells =
            [.. lines.SelectMany(curve => curve.Readings.Select(reading => (curve.Key[0], reading)))];

        double[] xs = Lattice(view, x, cells.Select(cell => cell.Reading.X)), ys = Lattice(view, y, cells.Select(cell => cell.Y));
        (Scale across, Scale up) = (Scale.ForCoordinates(xs), Scale.ForCoordinates(ys));

        // Points that are no grid do not tile the plane, and each gets a small square.
        bool scattered = !(view.IsGrid && view.Varying.Contains(x) && view.Varying.Contains(y))
            && cells.Length < 0.3 * xs.Length * ys.Length;
        Dictionary<double, (double, double)> widths = Edges(xs, across, scattered, Wall(view, x, y));
        Dictionary<double, (double, double)> heights = Edges(ys, up, scattered, Wall(view, y, x));
        Patch[] patches =
        [
            .. cells.Select(cell =>
            {
                ((double left, double right), (double bottom, double top)) = (widths[cell.Reading.X], heights[cell.Y]);
                bool frozen = cell.Reading.Status == Status.Frozen;
                string? colour = double.IsFinite(cell.Reading.Value) ? null : frozen ? Frozen : NoValue;
                bool hatched = frozen && colour is null;
                return new Patch(left, right, bottom, top, cell.Reading.Value, colour, hatched)
                {
                    Dotted = cell.Reading.IsPlanted && colour is null,
                };
            }),
        ];

        List<Series> series =
        [
            .. new[] { (Label: "frozen", Colour: Frozen), (Label: "no value", Colour: NoValue) }
                .Where(kind => patches.Any(patch => patch.Colour == kind.Colour))
                .Select(kind => new Series(kind.Label, [], kind.Colour, Stroke.None, Marker.Patch)),
        ];
        ((double, double)? xEnds, (double, double)? yEnds) = (Ends(widths, across), Ends(heights, up));
        string transition = MarkTransition(view, new(x, xs, across, xEnds), new(y, ys, up, yEnds), series);
        int doubtful = cells.Count(cell => double.IsFinite(cell.Reading.Value) && cell.Reading.IsDoubtful);
        string[] notes =
        [
            transition,
            patches.Any(patch => patch.Hatched) ? "frozen points are hatched" : "",
            patches.Any(patch => patch.Dotted) ? "planted points (T < T_{s}) are dotted" : "",
            view.OffAxis(x),
            view.OffAxis(y),
            cells.Length == 0 ? "no rows to draw" : "",
            doubtful > 0 ? $"{doubtful} of the values are inexact or unfinished" : "",
            rest.Length > 0 ? $"one slice of the sweep: --where {rest[0].Name}=… picks another" : "",
        ];
        return new(view.Title(x, y), new(Labels.OfAxis(x), across, xEnds), new(Labels.OfAxis(y), up, yEnds), series)
        {
            Map = new(Labels.OfAxis(column), Scale.ForResults(patches.Select(patch => patch.Value)), patches),
            Note = string.Join(";  ", notes.Where(note => note.Length > 0)),
        };
    }

    /// <summary>Unless told otherwise: the fastest axis that varies across, and the next one up.</summary>
    private static (string X, string Y) ChooseAxes(SweepSlice view, string? x, string? y)
    {
        x ??= view.Varying.LastOrDefault(axis => y is null || !view.SameAxis(axis, y));
        y ??= view.Varying.LastOrDefault(axis => x is null || !view.SameAxis(axis, x));
        return x is null || y is null || view.SameAxis(x, y)
            ? throw new InputException("a map needs two different axes that vary: try --kind speedup")
            : (x, y);
    }

    /// <summary>The values of an axis: those that were read, and the grid's own, so that holes show.</summary>
    private static double[] Lattice(SweepSlice view, string name, IEnumerable<double> read) =>
    [
        .. view.Axes.Where(axis => view.IsGrid && axis.Name == name)
            .SelectMany(axis => FamilyReader.Sample(axis.Values, MostCells))
            .Union(read).Where(double.IsFinite).Order(),
    ];

    /// <summary>The place of the transition on an axis, if it has one that holds for the whole map.</summary>
    private static double? Wall(SweepSlice view, string axis, string other) =>
        Transition.Moves(view, axis, with: other) ? null : Transition.On(view, axis);

    /// <summary>Where each value's cell begins and ends: halfway to its neighbours, but never beyond T_d.</summary>
    private static Dictionary<double, (double, double)> Edges(double[] values, Scale scale, bool scattered, double? transition)
    {
        double[] at = [.. values.Select(scale.Position)];
        double wall = scale.Position(transition ?? double.NaN);
        double Edge(int i, int neighbour, int opposite)
        {
            bool inner = neighbour >= 0 && neighbour < at.Length;
            double edge = inner ? (at[i] + at[neighbour]) / 2 : at[i] + ((at[i] - at[opposite]) / 2);
            return (at[i] - wall) * ((inner ? at[neighbour] : edge) - wall) < 0 ? wall : edge;
        }

        return values.Index().ToDictionary(pair => pair.Item, pair =>
        {
            int i = pair.Index;
            double half = at.Length == 1 ? 0.05 * Math.Max(Math.Abs(at[0]), 1e-3) : 0.008 * (at[^1] - at[0]);
            return at.Length == 1 || scattered ? (at[i] - half, at[i] + half) : (Edge(i, i - 1, i + 1), Edge(i, i + 1, i - 1));
        });
    }

    private static (double, double)? Ends(Dictionary<double, (double From, double To)> edges, Scale scale) =>
        edges.Count == 0
            ? null
            : (scale.ValueAt(edges.Values.Min(edge => edge.From)), scale.ValueAt(edges.Values.Max(edge => edge.To)));

    /// <summary>Adds the line T = T_d. Returns a note in its place if it lies outside the map.</summary>
    private static string MarkTransition(SweepSlice view, Side x, Side y, List<Series> series)
    {
        bool upright = Transition.Rank(view, x.Name) < Transition.Rank(view, y.Name);
        Side heat = upright ? x : y;
        Side other = upright ? y : x;
        if (view.CriticalScale is not { Origin: { } origin } scale || !Transition.LiesAlong(view, heat.Name)
            || heat.Ends is not { } range || other.Ends is not { } span)
        {
            return "";
        }

        bool moves = Transition.Moves(view, heat.Name, with: other.Name);
        bool isSmooth = moves && !view.IsWhole(other.Name);
        double[] steps = moves ? other.Values : [span.From];
        if (isSmooth)
        {
            steps = [.. other.Scale.Between(other.Values[0], other.Values[^1])];
        }

        double LevelAt(double step) =>
            Transition.On(view, heat.Name, moves ? [(other.Name, step)] : []) ?? double.NaN;
        double[] levels = [.. steps.Select(LevelAt)];
        bool isOnTemperature = Transition.IsTemperature(view, heat.Name);
        string label = isOnTemperature ? Labels.Symbol(origin) : $"T = {Labels.Symbol(origin)}";
        if (!levels.Any(level => level >= range.From && level <= range.To))
        {
            bool hasValue = isOnTemperature && heat.Name != scale.Name && levels is [> 0];
            return hasValue ? $"{label} = {Scale.Text(levels[0])} is outside the map" : "";
        }

        // Along a whole axis that moves the transition the line is a staircase, with a step at the edge of each cell.
        double[] edges = [span.From, .. steps.Zip(steps.Skip(1), (step, next) => (step + next) / 2), span.To];
        Dot At(double along, double level) => upright ? new(level, along) : new(along, level);
        IEnumerable<Dot> dots = isSmooth
            ? steps.Zip(levels, At)
            : levels.SelectMany((level, i) => new[] { At(edges[i], level), At(edges[i + 1], level) });
        series.Add(new(label, [.. dots.Where(dot => !double.IsNaN(dot.X + dot.Y))], Palette.Colours[1], Stroke.Dashed));
        return "";
    }

    /// <summary>A side of the map: its coordinate, the values that have cells, and where the outer cells end.</summary>
    private sealed record Side(string Name, double[] Values, Scale Scale, (double From, double To)? Ends);
}
