using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Grids;

/// <summary>
/// How the values that were typed stand for a solver's coordinates. They may give ε in place of T, and they may leave
/// out an axis that has a value when absent.
/// </summary>
internal sealed class Frame
{
    /// <summary>For each typed value, the place of its axis among the solver's.</summary>
    private readonly int[] _places;

    /// <summary>A point with the value of each axis that is left out, and NaN for the others.</summary>
    private readonly double[] _blank;

    /// <summary>The place, among the typed values, of the axis that has another scale; or −1.</summary>
    private readonly int _twoScales;

    /// <summary>That scale, if the values are on it.</summary>
    private readonly AxisScale? _scale;

    /// <summary>The column of each axis that needs another, with the column of that other.</summary>
    private readonly (int Own, int Needed)[] _dependents;

    private Frame(IReadOnlyList<Axis> solverAxes, IReadOnlyList<string> names, int[] places)
    {
        _places = places;
        _blank = [.. solverAxes.Select((axis, place) => places.Contains(place) ? double.NaN : axis.AbsentValue)];
        Names = names;
        Axes = [.. places.Select(place => solverAxes[place])];
        _twoScales = Axes.ToList().FindIndex(axis => axis.Alternative is not null);
        bool isOnOtherScale = _twoScales >= 0 && names[_twoScales] != Axes[_twoScales].Name;
        _scale = isOnOtherScale ? Axes[_twoScales].Alternative : null;
        Columns = [.. Axes.SelectMany(ColumnsOf)];
        IEnumerable<Axis> dependents = Axes.Where(axis => names.Contains(axis.Needs));
        _dependents = [.. dependents.Select(axis => (ColumnOf(axis.Name), ColumnOf(axis.Needs!)))];
    }

    /// <summary>The name of each typed value: that of its axis, or of the scale that it is on.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The axes that were given.</summary>
    public IReadOnlyList<Axis> Axes { get; }

    /// <summary>A table's leading columns: each axis that was given, and after it its other scale, if any.</summary>
    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The number of a point's coordinates.</summary>
    public int Dimension => _blank.Length;

    /// <summary>The frame for values with these names, or null if they do not make a point of this solver.</summary>
    public static Frame? Find(IReadOnlyList<Axis> solverAxes, IReadOnlyList<string> names)
    {
        int PlaceOfAxis(string name) => solverAxes.ToList().FindIndex(axis => axis.Names.Contains(name));
        int[] places = [.. names.Select(PlaceOfAxis)];
        bool eachIsAnAxis = !places.Contains(-1) && places.Distinct().Count() == places.Length;
        bool IsGivenOrOptional(int place) => places.Contains(place) || solverAxes[place].WhenAbsent is not null;
        bool noneIsLacking = Enumerable.Range(0, solverAxes.Count).All(IsGivenOrOptional);
        return eachIsAnAxis && noneIsLacking ? new Frame(solverAxes, names, places) : null;
    }

    public static Frame Of(IReadOnlyList<Axis> solverAxes, IEnumerable<string> names) =>
        Find(solverAxes, [.. names]) ?? throw new ArgumentException("These are not the solver's axes.", nameof(names));

    /// <summary>The place of a given axis among a point's coordinates.</summary>
    public int PlaceOf(int axis) => _places[axis];

    /// <summary>The scale on which an axis was typed, if that is not its own.</summary>
    public AxisScale? ScaleOf(int axis) => axis == _twoScales ? _scale : null;

    public double[] ToPoint(ReadOnlySpan<double> typed)
    {
        double[] point = new double[Dimension];
        ToPoint(typed, point);
        return point;
    }

    public void ToPoint(ReadOnlySpan<double> typed, Span<double> point)
    {
        _blank.CopyTo(point);
        for (int axis = 0; axis < _places.Length; axis++)
        {
            point[_places[axis]] = typed[axis];
        }

        if (_scale is not null)
        {
            point[_places[_twoScales]] = _scale.ToAxis(point, typed[_twoScales]);
        }
    }

    /// <summary>
    /// Whether these values are within their bounds and go together. If not, ε cannot be converted to T.
    /// </summary>
    public bool Allows(double[] typed)
    {
        bool IsInBounds(int axis) => ScaleOf(axis) is not null || Axes[axis].Allows(typed[axis]);
        bool GoesWithEarlier(int axis) => Enumerable.Range(0, axis)
            .All(earlier => Axes[axis].FaultBeside(Names[earlier], typed[earlier], typed[axis]) is null);
        return Enumerable.Range(0, typed.Length).All(axis => IsInBounds(axis) && GoesWithEarlier(axis));
    }

    /// <summary>
    /// Whether the point can be typed in this frame. It must have the absent value on each axis that is left out.
    /// </summary>
    public bool Reaches(ReadOnlySpan<double> point)
    {
        for (int place = 0; place < _blank.Length; place++)
        {
            if (!double.IsNaN(_blank[place]) && _blank[place] != point[place])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The place among <see cref="Columns"/> of an axis or a scale, or −1.</summary>
    public int ColumnOf(string name) => Columns.ToList().FindIndex(column => column.Name == Axis.ColumnOf(name));

    /// <summary>
    /// A value for each of <see cref="Columns"/>. What was typed stays as it is, and the other scale is derived. Where
    /// an axis is none, so are those that need it.
    /// </summary>
    public double[] Coordinates(ReadOnlySpan<double> typed)
    {
        double[] coordinates = OnBothScales(typed);
        foreach ((int own, int needed) in _dependents)
        {
            if (coordinates[needed] == Axis.None)
            {
                coordinates[own] = Axis.None;
            }
        }

        return coordinates;
    }

    /// <summary>The value that a baseline has on each given axis, or null where it has that of its point.</summary>
    public double?[] ValuesOf(Baseline? baseline) => [.. Axes.Select(axis => baseline?.ValueOf(axis.Name))];

    private static Column[] ColumnsOf(Axis axis)
    {
        if (axis.Alternative is { } scale)
        {
            return [new(axis.Name), new(scale.Name)];
        }

        return [new(Axis.ColumnOf(axis.Name), axis.Bounds.Whole)];
    }

    private double[] OnBothScales(ReadOnlySpan<double> typed)
    {
        if (_twoScales < 0 || Axes[_twoScales].Alternative is not { } other)
        {
            return typed.ToArray();
        }

        Span<double> point = stackalloc double[Dimension];
        ToPoint(typed, point);
        double own = point[_places[_twoScales]];
        double onOtherScale = _scale is null ? other.FromAxis(point, own) : typed[_twoScales];
        return [.. typed[.._twoScales], own, onOtherScale, .. typed[(_twoScales + 1)..]];
    }
}
