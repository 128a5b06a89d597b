using System.Text.RegularExpressions;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Input;

/// <summary>
/// A setting that is a table of rising times with values at them, such as a quench's protocol. Its file is read as a
/// list of points is. It is then kept as one line, such as <c>t gamma; 0 3; 10 0</c>, which may also be typed.
/// </summary>
/// <param name="Time">The first column.</param>
/// <param name="Values">The other columns, of which a table has at least one.</param>
/// <param name="MostRows">So many rows must still fit in a sweep file.</param>
internal sealed partial record Timetable(Axis Time, IReadOnlyList<Axis> Values, int MostRows)
{
    private IEnumerable<Axis> Columns => Values.Prepend(Time);

    /// <summary>The columns of a table in its one line, by name.</summary>
    public static IReadOnlyDictionary<string, double[]> ColumnsOf(string line)
    {
        string[][] rows = Cells(line);
        Dictionary<string, double[]> columns = [];
        foreach ((int column, string name) in rows[0].Index())
        {
            columns.Add(name, [.. rows.Skip(1).Select(row => Numbers.Parse(row[column]))]);
        }

        return columns;
    }

    /// <summary>The entry with the table in place of its file's name, and a line on how that file was read.</summary>
    public (Entry Entry, string? Account) Load(Entry entry)
    {
        if (OneLine().IsMatch(entry.Text))
        {
            return (entry, null);
        }

        string name = PointsFile.NameOf(entry);
        using Stream stream = PointsFile.Open(entry);
        IPointsTable table = PointsFile.TableIn(stream, name, [.. Columns]);
        Place[] places = InputException.At(table.HeaderPlace, () => Find(table.Columns));
        IEnumerable<CellRow> rows = table.Rows([.. places.Select(place => place.Column)]);
        var numbers = new CellNumbers(table.UsualDecimalMark);
        List<double[]> values = Read(rows, places, numbers, row => $"{name}, {table.NameOf(row)}");
        if (values.Count == 0)
        {
            throw new InputException($"{table.HeaderPlace}: there are no rows below the header");
        }

        string used = string.Join(", ", places.Select(place => place.Axis.Name));
        string count = values.Count == 1 ? "1 row" : $"{values.Count} rows";
        string account = $"read {count} of the {entry.Key} from {name}, using {used}{WhatWasLeftOut(table, places)}";
        return (entry with { Text = Line(places, values) }, account);
    }

    /// <summary>Checks a table in one line, and gives its one spelling.</summary>
    public string Canonical(string line)
    {
        string[][] cells = Cells(line);
        if (cells.Length < 2 || cells.Any(row => row.Length != cells[0].Length))
        {
            throw new InputException($"{Numbers.Quote(line)} should be a file, or rows such as 't gamma; 0 3; 10 0'");
        }

        Place[] places = Find(cells[0]);
        IEnumerable<CellRow> rows = cells[1..].Select((row, index) => new CellRow(index + 1, row));
        return Line(places, Read(rows, places, new CellNumbers('.'), row => $"row {row}"));
    }

    private static string WhatWasLeftOut(IPointsTable table, Place[] places)
    {
        bool IsIgnored(string name, int column) => name.Length > 0 && places.All(place => place.Column != column);
        IEnumerable<string> ignored = table.Columns.Where(IsIgnored).Select(name => $"; ignored {Numbers.Quote(name)}");
        IEnumerable<string> skipped = table.Skipped.Select(lines => $"; skipped {lines}");
        return string.Concat(ignored.Concat(skipped));
    }

    private static string[][] Cells(string line)
    {
        string[] rows = line.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return [.. rows.Select(row => row.Split(' ', StringSplitOptions.RemoveEmptyEntries))];
    }

    private static string Line(Place[] places, List<double[]> rows)
    {
        string header = string.Join(' ', places.Select(place => place.Axis.Name));
        IEnumerable<string> texts = rows.Select(row => string.Join(' ', row.Select(Numbers.Format)));
        return string.Join("; ", texts.Prepend(header));
    }

    /// <summary>t and T differ only in their letter case, so a name of one letter must be exact.</summary>
    private static bool Names(string column, Axis axis) =>
        axis.Name.Length == 1 ? column == axis.Name : Spelling.Match(column, [axis.Name]) is not null;

    /// <summary>Such as "gama", "T [K]" or "temperature".</summary>
    private static bool Resembles(string column, Axis axis)
    {
        bool beginsMeaning = column.Length > 2 && axis.Meaning.StartsWith(column, StringComparison.OrdinalIgnoreCase);
        return beginsMeaning || Spelling.Resembles(column, axis.Name);
    }

    private Place[] Find(IReadOnlyList<string> names)
    {
        List<Place> places = [];
        string[] others = [.. names.Where(name => !Columns.Any(axis => Names(name, axis)))];
        foreach (Axis axis in Columns)
        {
            int[] found = [.. Enumerable.Range(0, names.Count).Where(at => Names(names[at], axis))];
            if (found.Length > 1)
            {
                throw new InputException($"two columns are named {axis.Name}");
            }

            if (found.Length == 0 && others.FirstOrDefault(name => Resembles(name, axis)) is { } alike)
            {
                throw new InputException($"the column {Numbers.Quote(alike)} would be ignored. Name it {axis.Name}");
            }

            places.AddRange(found.Select(column => new Place(axis, column)));
        }

        if (places.Count < 2 || places[0].Axis != Time)
        {
            string choices = string.Join(" or ", Values.Select(axis => axis.Name));
            string found = string.Join(", ", names.Select(Numbers.Quote));
            throw new InputException($"it needs a column {Time.Name} and a column {choices}, but has {found}");
        }

        return [.. places];
    }

    private List<double[]> Read(
        IEnumerable<CellRow> rows, Place[] places, CellNumbers numbers, Func<int, string> nameOf)
    {
        List<double[]> read = [];
        foreach (CellRow row in rows)
        {
            double Value(Place place)
            {
                string Where() => $"{nameOf(row.Number)}, column {place.Column + 1} ({place.Axis.Name})";
                double Checked() => place.Axis.Bounds.Check(numbers.Read(row[place.Column], Where));
                return InputException.At(Where(), Checked);
            }

            double[] values = Array.ConvertAll(places, Value);
            double time = values[0];
            double before = read.Count > 0 ? read[^1][0] : double.NegativeInfinity;
            if (time <= before)
            {
                throw new InputException(
                    $"{nameOf(row.Number)}: the times must rise, but {Time.Name} = {Numbers.Format(time)} follows "
                    + $"{Time.Name} = {Numbers.Format(before)}. For a jump, give two times that are close together");
            }

            if (read.Count == MostRows)
            {
                throw new InputException($"{nameOf(row.Number)}: it has more rows than the limit of {MostRows}");
            }

            read.Add(values);
        }

        numbers.CheckCertain();
        return read;
    }

    /// <summary>A table in one line has names, a semicolon and then a number, as no file's name is likely to.</summary>
    [GeneratedRegex(@"\A\s*\p{L}+( +\p{L}+)+ *; *[-+.0-9]")]
    private static partial Regex OneLine();

    /// <summary>A column that a table has, and where.</summary>
    private sealed record Place(Axis Axis, int Column);
}
