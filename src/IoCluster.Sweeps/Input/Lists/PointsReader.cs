using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>Makes points of a table. It says what it has read, and refuses what could be read in two ways.</summary>
internal sealed class PointsReader
{
    private readonly IPointsTable _table;
    private readonly string _name;
    private readonly Solver _solver;
    private readonly AxisSource[] _sources;
    private readonly IReadOnlyList<Axis> _axes;
    private readonly SettingColumn[] _settings;
    private readonly IgnoredColumns _ignored;
    private readonly Frame _frame;
    private readonly CellNumbers _numbers;
    private readonly Occurrences _repeats = new("as repeated");

    /// <summary>
    /// γ, if nothing gives it. Unlike p, it is seldom meant to have its default, so another column may stand for it.
    /// </summary>
    private readonly AxisSource? _lacking;

    public PointsReader(IPointsTable table, string name, Request request, Catalog catalog, SolverSetup setup)
    {
        _table = table;
        _name = name;
        _solver = setup.CreateSolver();
        _axes = setup.Kind.Axes;
        _sources = FindSources(setup, request);
        _settings = SettingColumn.Among(table.Columns, catalog, setup);
        _frame = Frame.Of(setup.Kind.Axes, _sources.Select(source => source.Name));
        _numbers = new CellNumbers(table.UsualDecimalMark);
        _lacking = Array.Find(_sources, source => source is { IsDefault: true, Axis.IsRefined: true });

        // Where every axis is a column, equal points are the same whatever else their rows say.
        int[] ignored = [.. Enumerable.Range(0, table.Columns.Count).Except(UsedColumns)];
        bool compares = _sources.Any(source => source.Column is null);
        _ignored = new IgnoredColumns(table.Columns, ignored, compares);
        CheckIgnoredNames(ignored.Select(column => table.Columns[column]));
    }

    private IEnumerable<int> UsedColumns =>
        _sources.Select(source => source.Column).OfType<int>().Concat(_settings.Select(setting => setting.Column));

    /// <summary>
    /// The points. An axis that is no column has the one value that the request gives it, or its default.
    /// </summary>
    public PointList Read()
    {
        CheckLength(_table.ExpectedRows);
        var points = new PointIndex(_frame, (int)_table.ExpectedRows);
        foreach (CellRow row in _table.Rows([.. UsedColumns, .. _ignored.Watched]))
        {
            int known = points.Count;
            CheckLength(known + _repeats.Count + 1);
            CheckSettings(row);
            double[] values = ValuesOf(row);
            CheckPoint(row, values);
            int point = points.Add(values);
            bool isRepeat = point < known;
            if (isRepeat)
            {
                _repeats.Add(row.Number);
            }

            bool differsFromEarlier = _ignored.Note(row, point, isRepeat);
            if (differsFromEarlier && _lacking is not null)
            {
                throw new InputException(
                    $"{Place(row)}: it differs from an earlier row only in "
                    + $"{string.Join(", ", _ignored.Differing)}, which would be ignored, and {WayOut(_lacking)}");
            }
        }

        _numbers.CheckCertain();
        if (points.Count == 0)
        {
            string skipped = string.Concat(_table.Skipped.Select(lines => $"; skipped {lines}"));
            throw new InputException($"{_table.HeaderPlace}: there are no points below the header{skipped}");
        }

        return new PointList(_frame, points, _solver.Baseline);
    }

    /// <summary>One line on what was used, and one on what was left out, if anything was.</summary>
    public IEnumerable<string> Account(PointList points)
    {
        yield return WhatWasUsed(points);

        string[] leftOut = [.. WhatWasLeftOut()];
        if (leftOut.Length > 0)
        {
            yield return string.Join("; ", leftOut);
        }
    }

    private string WhatWasUsed(PointList points)
    {
        string count = points.RowCount == 1 ? "1 point" : $"{points.RowCount} points";
        IEnumerable<string> columns = _sources.Where(source => source.Column is not null).Select(source => source.Name);
        IEnumerable<string> constants = _sources.Where(source => source.Column is null).Select(Describe);
        double[] firstRow = points.TypedAt((int)points.Hidden).ToArray();
        IEnumerable<string> first = _sources.Zip(firstRow, (source, value) => $"{source.Name} = {Axis.Format(value)}");
        return $"read {count} from {_name}, using {string.Join(", ", columns)}{string.Concat(constants)}. "
            + $"The first is {string.Join(", ", first)}";
    }

    private IEnumerable<string> WhatWasLeftOut()
    {
        if (_ignored.InUse.Count > 0)
        {
            yield return $"ignored {string.Join(", ", _ignored.InUse)}";
        }

        foreach (string lines in _table.Skipped)
        {
            yield return $"skipped {lines}";
        }

        if (_repeats.Count > 0)
        {
            string differing = string.Join(", ", _ignored.Differing);
            string although = differing.Length > 0 ? $", although rows differ in {differing}" : "";
            yield return $"skipped {_repeats.List(_table.NameOf)} {_repeats.Reason}{although}";
        }
    }

    private static string Describe(AxisSource constant)
    {
        string origin = constant.IsDefault || constant.IsImplied ? "by default" : "as given";
        return $"; {constant.Name} = {Axis.Format(constant.Value)} {origin}";
    }

    private static string WayOut(AxisSource lacking) =>
        $"{lacking.Name} is given nowhere. Name its column {lacking.Name}, or give --{lacking.Name} for all points";

    private AxisSource[] FindSources(SolverSetup setup, Request request)
    {
        IReadOnlyList<Axis> axes = setup.Kind.Axes;
        string found = string.Join(", ", _table.Columns.Where(name => name.Length > 0).Select(Numbers.Quote));
        string known = string.Join(", ", axes.Select(axis => string.Join(" or ", axis.Names)));
        try
        {
            List<AxisSource> sources = [];
            foreach (Axis axis in axes)
            {
                if (AxisSource.Find(axis, _table.Columns, request, setup, sources) is { } source)
                {
                    sources.Add(source);
                }
            }

            if (sources.All(source => source.Column is null))
            {
                throw new InputException("no column is named after an axis");
            }

            return [.. sources];
        }
        catch (InputException refusal)
        {
            throw new InputException(
                $"{_table.HeaderPlace}: {refusal.Message}. The columns are {found}; the axes are {known}");
        }
    }

    /// <summary>If γ is given nowhere, refuses an ignored column whose name cannot be trusted.</summary>
    private void CheckIgnoredNames(IEnumerable<string> names)
    {
        if (_lacking is null)
        {
            return;
        }

        foreach (string name in names.Where(name => name.Length > 0))
        {
            string ignored = $"{_table.HeaderPlace}: the column {Numbers.Quote(name)} would be ignored";
            if (name.All(letter => letter is '?' or TextFile.Unreadable))
            {
                throw new InputException($"{ignored}, its name having been lost in saving, and {WayOut(_lacking)}");
            }

            if (_table.HeaderMayBeRemark)
            {
                throw new InputException($"{ignored}, if this comment is a header at all, and {WayOut(_lacking)}");
            }
        }
    }

    private void CheckLength(long rows)
    {
        if (rows > PointList.MaxRows)
        {
            throw new InputException(
                $"{_name} has more rows than the limit of {PointList.MaxRows}: split it, or use a grid");
        }
    }

    private string Place(CellRow row) => $"{_name}, {_table.NameOf(row.Number)}";

    private string Place(CellRow row, AxisSource source) => source.Column is { } column
        ? $"{Place(row)}, column {column + 1} ({_table.Columns[column]})"
        : $"--{source.Name}";

    private void CheckPoint(CellRow row, double[] values)
    {
        try
        {
            _solver.Check(_frame.ToPoint(values));
        }
        catch (InputException refusal)
        {
            throw new InputException($"{Place(row)}: {refusal.Message}");
        }
    }

    private void CheckSettings(CellRow row)
    {
        List<string>? conflicts = null;
        foreach (SettingColumn setting in _settings)
        {
            if (setting.Conflict(row[setting.Column]) is { } conflict)
            {
                conflicts ??= [];
                conflicts.Add(conflict);
            }
        }

        if (conflicts is not null)
        {
            throw new InputException(
                $"{Place(row)}: a setting is given once for the whole sweep, but "
                + $"{string.Join("; ", conflicts)}. Run a sweep for each value, with its option and its own rows, "
                + "or rename the column");
        }
    }

    private double[] ValuesOf(CellRow row)
    {
        // The place of a cell is put into words only when a message needs it, since a list has millions of cells.
        int at = 0;
        Func<string> place = () => Place(row, _sources[at]);
        double[] values = new double[_sources.Length];
        try
        {
            for (; at < values.Length; at++)
            {
                AxisSource source = _sources[at];
                values[at] = source.Column is { } column ? Read(row[column], at, values, place) : source.Value;
                source.Axis.Check(CoordinateOf(at, values));
                CheckBesideEarlier(at, values);
            }
        }
        catch (InputException refusal)
        {
            // An option that is tied to an earlier axis may clash with this row alone, so the message names the row.
            bool dependsOnRow = _sources[at].Column is null && IsBoundToEarlier(_sources[at].Axis);
            string line = dependsOnRow ? $"{Place(row)}, with " : "";
            throw new InputException($"{line}{place()}: {refusal.Message}");
        }

        return values;
    }

    /// <summary>The value at this place, on its axis's own scale. Those before it have been read.</summary>
    private double CoordinateOf(int at, double[] values)
    {
        AxisSource source = _sources[at];
        bool isOnOwnScale = source.Name == source.Axis.Name;
        return isOnOwnScale ? values[at] : source.Axis.FromScale(_frame.ToPoint(values), values[at]);
    }

    private static bool IsBoundToEarlier(Axis axis) => axis.Needs is not null || axis.Pairing is not null;

    private void CheckBesideEarlier(int at, double[] values)
    {
        Axis axis = _sources[at].Axis;
        if (!IsBoundToEarlier(axis))
        {
            return;
        }

        for (int earlier = 0; earlier < at; earlier++)
        {
            axis.CheckBeside(_sources[earlier].Name, values[earlier], values[at]);
        }
    }

    /// <summary>The value in a cell, for the source at this place. Those before it have been read.</summary>
    private double Read(string cell, int at, double[] values, Func<string> place)
    {
        Axis axis = _sources[at].Axis;
        if (AxisSource.ValueOfWord(axis, cell) is { } word)
        {
            return word;
        }

        if (axis.Needs is not null && AxisSource.IsEmpty(cell) && LacksNeeded(axis, values))
        {
            return axis.AbsentValue;
        }

        if (cell.Contains('+') && Sums.IsSum(cell) && SecondTermOf(axis) is { } second)
        {
            throw new InputException(
                $"{Numbers.Quote(cell)} is a sum, and a list has a column for each term: {axis.Name} and {second}. "
                + $"Leave {second} empty in a row that has none");
        }

        double value = _numbers.Read(cell, place);

        // A pure model may well be written as p = 3, no s, a = 1 and b = 0.
        bool isIdle = axis.IsIdleAtZero && value == 0 && LacksNeeded(axis, values);
        return isIdle ? axis.AbsentValue : value;
    }

    private bool LacksNeeded(Axis axis, double[] values)
    {
        int needed = Array.FindIndex(_sources, source => source.Name == axis.Needs);
        return values[needed] == Axis.None;
    }

    private string? SecondTermOf(Axis axis) => _axes.FirstOrDefault(other => other.AddedTo == axis.Name)?.Name;
}
