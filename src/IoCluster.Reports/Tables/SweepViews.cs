using System.Globalization;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Tables;

/// <summary>The tables that can be made of one sweep.</summary>
internal static class SweepViews
{
    /// <param name="table">The sweep.</param>
    /// <param name="note">Is shown each row on its way, on any thread and in any order.</param>
    public static Table Results(SweepTable table, Action<TableRow>? note = null)
    {
        Cell[] Line(TableRow row)
        {
            note?.Invoke(row);
            return ResultLine(row.Coordinates, row.Result);
        }

        Field[] fields = ResultFields(table.CoordinateColumns, table.ValueColumns);
        return new Table(fields, table.Sections().Select(section => section.Select(Line))) { Source = table.Sweep };
    }

    public static Field[] ResultFields(IEnumerable<Column> coordinates, IEnumerable<Column> values) =>
        [.. coordinates.Select(Field.Of), Field.Text("status"), .. values.Select(Field.Of), Field.Text("message")];

    public static Cell[] ResultLine(double[] coordinates, Row row) =>
        [.. Shown(coordinates), row.Status.Name(), .. row.Values, row.Message];

    /// <summary>Coordinates as a table has them: the cell of an axis that the point does without is empty.</summary>
    public static double[] Shown(double[] coordinates) => coordinates.AsSpan().Contains(Axis.None)
        ? Array.ConvertAll(coordinates, value => value == Axis.None ? double.NaN : value)
        : coordinates;

    /// <summary>The program, worker and time behind each row. For a row of many samples they are those of the latest.</summary>
    public static Table Provenance(SweepTable table) => Of(
        table,
        [.. Leading(table), .. "status version commit worker".Split(' ').Select(Field.Text), new("date", FieldKind.Time)],
        from row in table.Rows()
        let version = row.Provenance.Version.Split('+', 2)
        select (Cell[])
        [
            .. Shown(row.Coordinates),
            row.Result.Status.Name(),
            version[0],
            version.ElementAtOrDefault(1) ?? "",
            row.Provenance.Worker,
            row.Provenance.Time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
        ]);

    public static Table Samples(SweepTable table)
    {
        IEnumerable<Field> own = table.Solver.SampleColumns.Count > 0
            ? table.Solver.SampleColumns.Select(name => Field.Of(new Column(name, Whole: name == "sample")))
            : throw new InputException($"--per-sample: this sweep of {table.Sweep.Setup.Kind.Name} has no samples");
        return Of(
            table,
            [.. Leading(table), .. own],
            from row in table.Rows()
            from sample in table.Solver.Samples(table.SolutionOf(row))
            select (Cell[])[.. Shown(row.Coordinates), .. sample]);
    }

    /// <summary>Each row's functions of time, one below the other.</summary>
    /// <param name="table">The sweep.</param>
    /// <param name="times">The times, or null for the solver's choice.</param>
    /// <param name="scaled">
    /// Adds <c>t_scaled</c> = t over the row's own time, in which the times are then given. Rows with no finite one are left out.
    /// </param>
    /// <param name="waitingTime">The earlier time, for curves that depend on two.</param>
    /// <param name="cancellation">Stops between two rows, or within one that takes long.</param>
    public static Table Curves(
        SweepTable table, IReadOnlyList<double>? times, bool scaled, double waitingTime, CancellationToken cancellation)
    {
        int tau = table.Solver.TimePlace;
        if (scaled && tau < 0)
        {
            throw new InputException($"--scaled: {table.Sweep.Setup.Kind.Name} has no time such as tau_alpha to scale by");
        }

        IEnumerable<Cell[]> Lines(TableRow row)
        {
            cancellation.ThrowIfCancellationRequested();
            double unit = scaled ? row.Result.Values[tau] : 1;
            if (row.Result.Status is Status.Failed or Status.Unstable || !double.IsFinite(unit))
            {
                return [];
            }

            double[] leading = Shown(row.Coordinates);
            Cell[] Line(double[] values, int i) =>
                scaled ? [.. leading, times?[i] ?? (values[0] / unit), .. values] : [.. leading, .. values];
            Solution solution = table.SolutionOf(row) with { WaitingTime = waitingTime, Cancellation = cancellation };
            return table.Solver.Curves(solution, times?.Select(t => t * unit).ToArray()).Select(Line);
        }

        IEnumerable<string> names = scaled ? table.Solver.CurveColumns.Prepend("t_scaled") : table.Solver.CurveColumns;
        return Of(table, [.. Leading(table), .. names.Select(name => new Field(name))], table.Rows().SelectMany(Lines));
    }

    private static Table Of(SweepTable table, Field[] fields, IEnumerable<Cell[]> lines) =>
        new(fields, lines) { Source = table.Sweep };

    private static IEnumerable<Field> Leading(SweepTable table) => table.CoordinateColumns.Select(Field.Of);
}
