using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Plots;

/// <summary>The rows of a sweep that a picture is drawn from: all, or those at chosen values of some coordinates.</summary>
internal sealed class SweepSlice
{
    private readonly SweepTable _table;
    private readonly IReadOnlyDictionary<string, double> _where;
    private readonly (int Index, double Value)[] _fixed;

    public SweepSlice(SweepTable table, IReadOnlyDictionary<string, double>? where = null)
    {
        _table = table;
        Coordinates = [.. table.CoordinateColumns.Select(column => column.Name)];
        Columns = [.. table.ValueColumns.Select(column => column.Name)];
        _where = where ?? new Dictionary<string, double>();
        _fixed = [.. _where.Select(pair => (Coordinate(pair.Key), pair.Value))];
        PointSet points = table.Sweep.Points;
        (string Name, IReadOnlyList<double> Values)[] axes = points is Grid grid
            ? [.. grid.GridAxes.Select(axis => (axis.Name, axis.Values))]
            : [.. points.Frame.Names.Select(name => (name, ValuesIn(points, Coordinate(name))))];
        Axes = [.. axes.Select(axis => _where.TryGetValue(axis.Name, out double value) ? (axis.Name, [value]) : axis)];
    }

    public IReadOnlyList<string> Coordinates { get; }

    public IReadOnlyList<string> Columns { get; }

    /// <summary>Each axis on the scale on which it was given, with its values. For a list of points they are a sample.</summary>
    public IReadOnlyList<(string Name, IReadOnlyList<double> Values)> Axes { get; }

    /// <summary>The axes that have more than one value, the slowest first.</summary>
    public string[] Varying => [.. Axes.Where(axis => axis.Values.Count > 1).Select(axis => axis.Name)];

    public bool IsGrid => _table.Sweep.Points is Grid;

    public Solver Solver => _table.Solver;

    public IReadOnlyList<Guide> Guides => _table.Sweep.Setup.Kind.Guides;

    /// <summary>The scale that measures the distance from a transition, if the solver has one.</summary>
    public AxisScale? CriticalScale => CriticalAxis?.Alternative;

    /// <summary>Whether some rows are not their own baseline, so that not every speed-up is 1.</summary>
    public bool HasSpeedup => Columns.Contains(Baseline.Speedup) && (Solver.Baseline is { } baseline
        ? Axes.Any(axis => baseline.ValueOf(axis.Name) is { } own && axis.Values.Any(value => value != own))
        : Axes[^1].Values is not [0]);

    private Axis? CriticalAxis => _table.Sweep.Points.Axes.FirstOrDefault(axis => axis.Alternative?.Origin is not null);

    /// <summary>
    /// Where the transition is on a coordinate, if it is on that one. Each other axis is at its first value, unless it is named.
    /// </summary>
    public double? Transition(string coordinate, (string Axis, double Value)? other = null)
    {
        if (CriticalAxis is not { Alternative: { } scale } critical || !critical.Names.Contains(coordinate))
        {
            return null;
        }

        double[] typed = [.. Axes.Select(axis => axis.Name == other?.Axis ? other.Value.Value : axis.Values[0])];
        return coordinate == scale.Name ? 0 : scale.ToAxis(_table.Sweep.Points.Frame.ToPoint(typed), 0);
    }

    /// <summary>
    /// The solver's point with these coordinates, which may be on either scale. Each other axis is at its first value.
    /// </summary>
    public double[] PointAt(IReadOnlyList<(string Name, double Value)> coordinates)
    {
        Dictionary<string, double> given = coordinates.ToDictionary();
        Frame frame = _table.Sweep.Points.Frame;
        double[] point = frame.ToPoint([.. Axes.Select(axis => given.GetValueOrDefault(axis.Name, axis.Values[0]))]);
        foreach ((int index, Axis axis) in frame.Axes.Index())
        {
            if (given.TryGetValue(axis.Name, out double own))
            {
                point[frame.PlaceOf(index)] = own;
            }
            else if (axis.Alternative is { } scale && given.TryGetValue(scale.Name, out double scaled))
            {
                point[frame.PlaceOf(index)] = scale.ToAxis(point, scaled);
            }
        }

        return point;
    }

    /// <summary>Whether a coordinate takes whole numbers only.</summary>
    public bool IsWhole(string coordinate) =>
        _table.Sweep.Points.Axes.Any(axis => axis.Name == coordinate && axis.Bounds.Whole);

    /// <summary>Whether two coordinates are one axis, perhaps on different scales.</summary>
    public bool SameAxis(string one, string other) =>
        one == other || _table.Sweep.Points.Axes.Any(axis => axis.Names.Contains(one) && axis.Names.Contains(other));

    public int Coordinate(string name) => Coordinates.ToList().IndexOf(name) is >= 0 and var index
        ? index
        : throw new InputException($"this sweep has no axis {Numbers.Quote(name)}: it has {string.Join(", ", Coordinates)}");

    public bool IsPlanted(TableRow row) => _table.Sweep.Setup.Kind.IsPlanted(row.Result);

    /// <summary>The place of a value in a row, or −1.</summary>
    public int Column(string name) => Columns.ToList().IndexOf(name);

    /// <summary>The solver, and the axes that neither vary nor are drawn.</summary>
    public string Title(params string[] drawn)
    {
        var constant = Axes.Where(axis => axis.Values.Count == 1 && !drawn.Any(name => SameAxis(name, axis.Name))).ToArray();
        string values = Labels.Values(constant.Select(axis => axis.Name), constant.Select(axis => axis.Values[0]));
        return Labels.Title(_table.Sweep.Setup.Kind, values);
    }

    /// <summary>The same rows, at one value of one more axis.</summary>
    public SweepSlice At(string axis, double value) => new(_table, new Dictionary<string, double>(_where) { [axis] = value });

    /// <summary>The same for a value that someone typed. It may be cut short, as a legend does, to four digits.</summary>
    public SweepSlice Choose(string axis, double value)
    {
        (string name, IReadOnlyList<double> values) = Axes.First(other => SameAxis(other.Name, axis));
        if (name != axis)
        {
            throw new InputException($"this sweep's axis is {name}: give that in place of {axis}");
        }

        double nearest = values.MinBy(other => Math.Abs(other - value));
        return Math.Abs(nearest - value) <= 5e-4 * Math.Abs(value) ? At(axis, nearest)
            : !IsGrid ? At(axis, value)
            : throw new InputException($"no {axis} is {Numbers.Format(value)}: the nearest is {Numbers.Format(nearest)}");
    }

    /// <summary>The rows there are so far.</summary>
    public IEnumerable<TableRow> Rows() =>
        _table.Rows().Where(row => Array.TrueForAll(_fixed, wanted => row.Coordinates[wanted.Index] == wanted.Value));

    private static IReadOnlyList<double> ValuesIn(PointSet points, int coordinate)
    {
        const int Most = 100_000;
        double stride = Math.Max(1, (points.Count - 1.0) / (Most - 1));
        return
        [
            .. Enumerable.Range(0, (int)Math.Min(Most, points.Count)).Select(i => (long)Math.Round(i * stride))
                .Where(points.IsRow).Select(index => points.CoordinatesAt(index)[coordinate]).Distinct(),
        ];
    }
}
