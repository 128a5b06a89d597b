using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Tables;

/// <summary>
/// Typed columns and a stream of lines. CSV, Parquet, LaTeX and JSON are all written from one of these.
/// </summary>
/// <param name="Fields">The columns.</param>
/// <param name="Sections">
/// The lines, in sections that may be gone through at the same time on different threads.
/// </param>
internal sealed record Table(IReadOnlyList<Field> Fields, IEnumerable<IEnumerable<Cell[]>> Sections)
{
    private const int LinesPerSection = 1024;

    /// <summary>A table whose lines have to be made one after the other.</summary>
    public Table(IReadOnlyList<Field> fields, IEnumerable<Cell[]> lines)
        : this(fields, lines.Chunk(LinesPerSection))
    {
    }

    public IEnumerable<Cell[]> Lines => Sections.SelectMany(section => section);

    /// <summary>
    /// The sweep that all lines come from, if they come from one. A format that has metadata describes it there.
    /// </summary>
    public Sweep? Source { get; init; }

    /// <summary>The place of a column, or −1.</summary>
    public int PlaceOf(string name) => Fields.ToList().FindIndex(field => field.Name == name);

    /// <summary>Whether a column says which point a line belongs to.</summary>
    public bool IsCoordinate(string name)
    {
        if (Source is { } sweep)
        {
            return sweep.Points.Columns.Any(column => column.Name == name);
        }

        // In a table of several sweeps, they are the columns before the status.
        return PlaceOf(name) >= 0 && PlaceOf(name) < PlaceOf("status");
    }

    /// <summary>A table that holds nothing but real numbers.</summary>
    public static Table OfNumbers(IEnumerable<string> names, IEnumerable<double[]> lines) =>
        new([.. names.Select(name => new Field(name))], lines.Select(line => (Cell[])[.. line]));

    /// <summary>Tables one below the other, each named in a first column. A cell that one lacks is empty.</summary>
    public static Table Stack(string heading, IReadOnlyList<(string Name, Table Table)> tables)
    {
        Field[] fields = [.. tables.SelectMany(named => named.Table.Fields).DistinctBy(field => field.Name)];
        IEnumerable<Cell[]> LinesOf(string name, Table table)
        {
            int[] places = Array.ConvertAll(fields, field => table.PlaceOf(field.Name));
            foreach (Cell[] line in table.Lines)
            {
                yield return [name, .. places.Select(place => place < 0 ? double.NaN : line[place])];
            }
        }

        IEnumerable<Cell[]> lines = tables.SelectMany(named => LinesOf(named.Name, named.Table));
        return new Table([Field.Text(heading), .. fields], lines);
    }
}

internal enum FieldKind
{
    Real,
    Whole,
    Text,

    /// <summary>A text in ISO 8601.</summary>
    Time,
}

internal sealed record Field(string Name, FieldKind Kind = FieldKind.Real)
{
    public bool IsText => Kind is FieldKind.Text or FieldKind.Time;

    public static Field Of(Column column) => new(column.Name, column.Whole ? FieldKind.Whole : FieldKind.Real);

    public static Field Text(string name) => new(name, FieldKind.Text);
}

/// <summary>A text, or else a number. NaN is a value that does not apply.</summary>
internal readonly record struct Cell(double Number, string? Text = null)
{
    public static implicit operator Cell(double number) => new(number);

    public static implicit operator Cell(string text) => new(double.NaN, text);

    public override string ToString() => Text ?? Numbers.Format(Number);
}
