using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Plots;

/// <summary>
/// The rows of a sweep that a picture is drawn from: all, or those at chosen values of some coordinates.
/// </summary>
internal sealed class SweepSlice
{
    private const int MostSampled = 100_000;

    private readonly SweepTable _table;

    /// <summary>The values that a row must have in these places of its coordinates.</summary>
    private readonly (int Place, HashSet<double> Values)[] _wanted = [];

    public SweepSlice(SweepTable table)
    {
        _table = table;
        Coordinates = [.. table.CoordinateColumns.Select(column => column.Name)];
        Columns = [.. table.ValueColumns.Select(column => column.Name)];
        if (table.Sweep.Points is Grid grid)
        {
            Axes = [.. grid.GridAxes.Select(axis => (Axis.ColumnOf(axis.Name), axis.Values))];
        }
        else
        {
            IEnumerable<string> names = Frame.Names.Select(Axis.ColumnOf);
            Axes = [.. names.Select(name => (name, ValuesIn(table.Sweep.Points, Coordinate(name))))];
        }
    }

    private SweepSlice(SweepSlice whole, string axis, double[] values)
    {
        _table = whole._table;
        _wanted = [.. whole._wanted, (whole.Coordinate(axis), [.. values])];
        Name = whole.Name;
        Coordinates = whole.Coordinates;
        Columns = whole.Columns;
        Axes = [.. whole.Axes.Select(each => each.Name == axis ? (axis, values) : each)];
    }

    /// <summary>The folder as it was typed, for messages about one of several sweeps.</summary>
    public string Name { get; init; } = "the sweep";

    public SolverSetup Setup => _table.Sweep.Setup;

    public IReadOnlyList<string> Coordinates { get; }

    public IReadOnlyList<string> Columns { get; }

    /// <summary>
    /// Each axis on the scale on which it was given, with its values. For a list of points they are a sample.
    /// </summary>
    public IReadOnlyList<(string Name, IReadOnlyList<double> Values)> Axes { get; }

    /// <summary>The axes that have more than one value, the slowest first.</summary>
    public string[] Varying => [.. Axes.Where(axis => axis.Values.Count > 1).Select(axis => axis.Name)];

    public bool IsGrid => _table.Sweep.Points is Grid;

    /// <summary>How many rows there will be in the end.</summary>
    public long PointCount =>
        IsGrid ? Axes.Aggregate(1L, (product, axis) => product * axis.Values.Count) : Points().LongCount();

    public Solver Solver => _table.Solver;

    /// <summary>The laws that are meant for some of these rows. One that is not meant for all says for which.</summary>
    public IEnumerable<Guide> Guides => Setup.Kind.Guides.Select(ForTheseRows).OfType<Guide>();

    /// <summary>The scale that measures the distance from a transition, if the solver has one.</summary>
    public AxisScale? CriticalScale => CriticalAxis?.Alternative;

    /// <summary>Whether some rows are not their own baseline, so that not every speed-up is 1.</summary>
    public bool HasSpeedup
    {
        get
        {
            if (!Columns.Contains(Baseline.Speedup))
            {
                return false;
            }

            if (Solver.Baseline is not { } baseline)
            {
                // A solver that works out its own speed-up measures it from 0 on its last axis.
                return Axes[^1].Values.Any(value => value != 0);
            }

            bool LeavesBaseline((string Name, IReadOnlyList<double> Values) axis) =>
                baseline.ValueOf(axis.Name) is { } own && axis.Values.Any(value => value != own);
            return Axes.Any(LeavesBaseline);
        }
    }

    /// <summary>The axis that has <see cref="CriticalScale"/> as its other scale.</summary>
    public Axis? CriticalAxis => _table.Sweep.Points.Axes.FirstOrDefault(axis => axis.Alternative?.Origin is not null);

    private Frame Frame => _table.Sweep.Points.Frame;

    /// <summary>
    /// The point at which the axes have these values as they are typed, or null if those do not go together. Each other
    /// axis is at its first value.
    /// </summary>
    public double[]? FindPoint(IEnumerable<(string Name, double Value)> coordinates)
    {
        double[] typed = Typed(coordinates.ToDictionary());
        return Frame.Allows(typed) ? Frame.ToPoint(typed) : null;
    }

    /// <summary>The distance of a point from the transition, on <see cref="CriticalScale"/>.</summary>
    public double DistanceFromTransition(double[] point)
    {
        int axis = Frame.Axes.ToList().FindIndex(each => each == CriticalAxis);
        return CriticalScale?.FromAxis(point, point[Frame.PlaceOf(axis)]) ?? double.NaN;
    }

    /// <summary>
    /// The solver's point with these coordinates, which may be on either scale. Each other axis is at its first value.
    /// </summary>
    public double[] PointAt(IReadOnlyList<(string Name, double Value)> coordinates)
    {
        Dictionary<string, double> given = coordinates.ToDictionary();
        double[] point = Frame.ToPoint(Typed(given));
        foreach ((int index, Axis axis) in Frame.Axes.Index())
        {
            if (given.TryGetValue(Axis.ColumnOf(axis.Name), out double own))
            {
                point[Frame.PlaceOf(index)] = own;
            }
            else if (axis.Alternative is { } scale && given.TryGetValue(scale.Name, out double scaled))
            {
                point[Frame.PlaceOf(index)] = scale.ToAxis(point, scaled);
            }
        }

        return point;
    }

    /// <summary>A coordinate of one of the solver's points, on either scale.</summary>
    public double CoordinateOf(double[] point, string name)
    {
        int index = Frame.Axes.ToList().FindIndex(axis => SameAxis(Axis.ColumnOf(axis.Name), name));
        double own = point[Frame.PlaceOf(index)];
        return Frame.Axes[index].Alternative is { } scale && scale.Name == name ? scale.FromAxis(point, own) : own;
    }

    /// <summary>Whether a coordinate takes whole numbers only.</summary>
    public bool IsWhole(string coordinate) => AxisOf(coordinate)?.Bounds.Whole == true;

    /// <summary>The axis whose own column this is, or null for another scale.</summary>
    public Axis? AxisOf(string coordinate) =>
        _table.Sweep.Points.Axes.FirstOrDefault(axis => Axis.ColumnOf(axis.Name) == coordinate);

    /// <summary>Whether two coordinates are one axis, perhaps on different scales.</summary>
    public bool SameAxis(string one, string other) =>
        one == other || _table.Sweep.Points.Axes.Any(axis => axis.Names.Contains(one) && axis.Names.Contains(other));

    /// <summary>The place of a coordinate in a row.</summary>
    public int Coordinate(string name)
    {
        int place = Coordinates.ToList().IndexOf(name);
        if (place < 0)
        {
            throw new InputException(
                $"this sweep has no axis {Numbers.Quote(name)}: it has {string.Join(", ", Coordinates)}");
        }

        return place;
    }

    public Solution SolutionOf(TableRow row) => _table.SolutionOf(row);

    /// <summary>The solver, and the axes that neither vary nor are drawn.</summary>
    public string Title(params string[] drawn)
    {
        bool IsDrawn(string axis) => drawn.Any(name => SameAxis(name, axis));
        var constant = Axes.Where(axis => axis.Values.Count == 1 && !IsDrawn(axis.Name)).ToArray();
        return Labels.Title(Setup, constant.Select(axis => (axis.Name, axis.Values[0])));
    }

    /// <summary>Says which rows have no place along a coordinate, such as those with no s, if any.</summary>
    public string OffAxis(string coordinate)
    {
        IEnumerable<string> leftOut =
            from axis in Axes
            where axis.Name == coordinate
            from value in axis.Values
            where !double.IsFinite(value)
            select $"rows with {Labels.Values([coordinate], [value])} are left out";
        return string.Concat(leftOut);
    }

    /// <summary>The same rows, at these values of an axis.</summary>
    public SweepSlice At(string axis, params IEnumerable<double> values) => new(this, axis, [.. values.Distinct()]);

    /// <summary>The rows that a text of <c>--where</c> asks for, such as <c>p=3,p=4,gamma=1..10</c>.</summary>
    public SweepSlice Where(string conditions) => Conditions.Narrow([this], conditions)[0];

    /// <summary>Every value of an axis, also for a list that is too long for <see cref="Axes"/>.</summary>
    public double[] ValuesOf(string axis)
    {
        (string name, IReadOnlyList<double> values) = Axes.First(other => SameAxis(other.Name, axis));
        if (name != axis)
        {
            throw new InputException($"the axis of {Name} is {name}: give that in place of {axis}");
        }

        PointSet points = _table.Sweep.Points;
        bool isSample = !IsGrid && points.Count > MostSampled;
        return [.. isSample ? ValuesIn(points, Coordinate(axis), most: points.Count) : values];
    }

    /// <summary>A column, or a product of columns, over a row's coordinates followed by its values.</summary>
    public Formula FormulaOf(string text)
    {
        bool IsCount(string name) => _table.ValueColumns.Any(column => column.Name == name && column.Whole);
        return Formula.Parse(text, [.. Coordinates, .. Columns], name => Coordinates.Contains(name) || IsCount(name));
    }

    /// <summary>What a picture needs of a row, along the coordinate in this place.</summary>
    public Reading ReadingOf(TableRow row, int along, Formula formula)
    {
        Span<double> line = stackalloc double[row.Coordinates.Length + row.Result.Values.Length];
        SweepViews.Shown(row.Coordinates).CopyTo(line);
        row.Result.Values.CopyTo(line[row.Coordinates.Length..]);
        double error = formula.HasError ? formula.Error(line) : 0;
        return new Reading(row.Coordinates[along], formula.Value(line), error, row.Result.Status)
        {
            IsPlanted = Setup.Kind.IsPlanted(row.Result),
        };
    }

    public bool Has(TableRow row) => Has(row.Coordinates);

    /// <summary>The rows there are so far.</summary>
    public IEnumerable<TableRow> Rows() => _table.Rows().Where(Has);

    /// <summary>The coordinates of the rows that there will be in the end.</summary>
    public IEnumerable<double[]> Points()
    {
        PointSet points = _table.Sweep.Points;
        for (long index = points.Hidden; index < points.Count; index++)
        {
            double[] coordinates = points.CoordinatesAt(index);
            if (Has(coordinates))
            {
                yield return coordinates;
            }
        }
    }

    private bool Has(double[] coordinates)
    {
        foreach ((int place, HashSet<double> values) in _wanted)
        {
            if (!values.Contains(coordinates[place]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A law with the label that it needs here, or null if it is meant for none of these rows.</summary>
    private Guide? ForTheseRows(Guide guide)
    {
        if (guide.OnlyAt is not { } only)
        {
            return guide;
        }

        (string name, double value) = only;
        if (!Coordinates.Contains(name))
        {
            return guide;
        }

        IReadOnlyList<double> values = Axes.First(axis => axis.Name == name).Values;
        if (!values.Contains(value))
        {
            return null;
        }

        return values.Count == 1 ? guide : guide with { Label = $"{guide.Label}, {Labels.Values([name], [value])}" };
    }

    /// <summary>A value for each axis: the given one, or its first. A weight that no row has is its default.</summary>
    private double[] Typed(Dictionary<string, double> given)
    {
        double ValueOf(string name, double first)
        {
            double value = given.GetValueOrDefault(name, first);
            return value == Axis.None && AxisOf(name) is { } axis ? axis.AbsentValue : value;
        }

        return [.. Axes.Select(axis => ValueOf(axis.Name, axis.Values[0]))];
    }

    /// <summary>The values of a coordinate among so many points of a list, which are spread evenly over it.</summary>
    private static IReadOnlyList<double> ValuesIn(PointSet points, int coordinate, long most = MostSampled)
    {
        double stride = Math.Max(1, (points.Count - 1.0) / (most - 1));
        int count = (int)Math.Min(most, points.Count);
        IEnumerable<long> sample = Enumerable.Range(0, count).Select(i => (long)Math.Round(i * stride));
        return [.. sample.Where(points.IsRow).Select(point => points.CoordinatesAt(point)[coordinate]).Distinct()];
    }
}
