using System.Globalization;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Tables;

/// <summary>The tables that can be made of one sweep.</summary>
internal static class SweepViews
{
    /// <param name="table">The sweep.</param>
    /// <param name="note">Is shown each row on its way, on any thread and in any order.</param>
    /// <param name="wanted">Which rows, if not all.</param>
    public static Table Results(SweepTable table, Action<TableRow>? note = null, Func<TableRow, bool>? wanted = null)
    {
        Cell[] Line(TableRow row)
        {
            note?.Invoke(row);
            return ResultLine(row.Coordinates, row.Result);
        }

        Field[] fields = ResultFields(table.CoordinateColumns, table.ValueColumns);
        IEnumerable<IEnumerable<Cell[]>> sections = table.Sections().Select(rows => Only(wanted, rows).Select(Line));
        return new Table(fields, sections) { Source = table.Sweep };
    }

    public static Field[] ResultFields(IEnumerable<Column> coordinates, IEnumerable<Column> values) =>
        [.. coordinates.Select(Field.Of), Field.Text("status"), .. values.Select(Field.Of), Field.Text("message")];

    public static Cell[] ResultLine(double[] coordinates, Row row) =>
        [.. Shown(coordinates), row.Status.Name(), .. row.Values, row.Message];

    /// <summary>Coordinates as a table has them: the cell of an axis that the point does without is empty.</summary>
    public static double[] Shown(double[] coordinates)
    {
        if (!coordinates.AsSpan().Contains(Axis.None))
        {
            return coordinates;
        }

        return Array.ConvertAll(coordinates, value => value == Axis.None ? double.NaN : value);
    }

    /// <summary>A row that failed or is unstable has no functions of time that could be trusted.</summary>
    public static bool HasCurves(Row row) => row.Status is not (Status.Failed or Status.Unstable);

    /// <summary>Every setting, in the form that <c>export --all</c> has.</summary>
    public static string SettingsText(SolverSetup setup) => Identity.Of(setup).SettingsText;

    /// <summary>
    /// The results with the program, worker, time and settings behind each. For a row of many samples the first three
    /// are those of the latest. They stand before the values, where scripts that count columns expect them.
    /// </summary>
    public static Table Provenance(SweepTable table, Func<TableRow, bool>? wanted = null)
    {
        SolverSetup setup = table.Sweep.Setup;
        Cell[] solver = [setup.Kind.Model, setup.Kind.Method, SettingsText(setup)];
        Field[] fields =
        [
            .. Leading(table),
            Field.Text("status"), Field.Text("version"), Field.Text("commit"), Field.Text("worker"),
            new("date", FieldKind.Time),
            Field.Text("model"), Field.Text("method"), Field.Text("settings"),
            .. table.ValueColumns.Select(Field.Of),
            Field.Text("message"),
        ];
        Cell[] Line(TableRow row)
        {
            string[] versionAndCommit = row.Provenance.Version.Split('+', 2);
            return
            [
                .. Shown(row.Coordinates),
                row.Result.Status.Name(),
                versionAndCommit[0],
                versionAndCommit.ElementAtOrDefault(1) ?? "",
                row.Provenance.Worker,
                row.Provenance.Time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss'Z'", CultureInfo.InvariantCulture),
                .. solver,
                .. row.Result.Values,
                row.Result.Message,
            ];
        }

        return Of(table, fields, Only(wanted, table.Rows()).Select(Line));
    }

    /// <summary>A line for each sample of each row.</summary>
    public static Table Samples(SweepTable table, Func<TableRow, bool>? wanted = null)
    {
        Solver solver = table.Solver;
        if (solver.SampleColumns.Count == 0)
        {
            throw new InputException($"--per-sample: this sweep of {table.Sweep.Setup.Kind.Name} has no samples");
        }

        static Field FieldOf(string name) => new(name, name == "sample" ? FieldKind.Whole : FieldKind.Real);
        Field[] fields = [.. Leading(table), .. solver.SampleColumns.Select(FieldOf)];
        IEnumerable<Cell[]> lines =
            from row in Only(wanted, table.Rows())
            from sample in solver.Samples(table.SolutionOf(row))
            select (Cell[])[.. Shown(row.Coordinates), .. sample];
        return Of(table, fields, lines);
    }

    /// <summary>Each row's functions of time, one below the other.</summary>
    /// <param name="table">The sweep.</param>
    /// <param name="wanted">Which rows, or null for all.</param>
    /// <param name="times">The times, or null for the solver's choice.</param>
    /// <param name="scaled">
    /// Adds <c>t_scaled</c> = t over the row's own time, in which the times are then given. Rows with no finite one are
    /// left out.
    /// </param>
    /// <param name="waitingTime">The earlier time, for curves that depend on two.</param>
    /// <param name="cancellation">Stops between two rows, or within one that takes long.</param>
    public static Table Curves(
        SweepTable table, Func<TableRow, bool>? wanted, IReadOnlyList<double>? times, bool scaled, double waitingTime,
        CancellationToken cancellation)
    {
        int timePlace = table.Solver.TimePlace;
        if (scaled && timePlace < 0)
        {
            throw new InputException(
                $"--scaled: {table.Sweep.Setup.Kind.Name} has no time such as tau_alpha to scale by");
        }

        IEnumerable<Cell[]> Lines(TableRow row)
        {
            cancellation.ThrowIfCancellationRequested();
            double unit = scaled ? row.Result.Values[timePlace] : 1;
            if (!HasCurves(row.Result) || !double.IsFinite(unit))
            {
                return [];
            }

            double[] leading = Shown(row.Coordinates);
            Cell[] Line(double[] values, int i)
            {
                if (!scaled)
                {
                    return [.. leading, .. values];
                }

                // A time that was asked for is given as it was typed, which dividing again might not bring back.
                double scaledTime = times?[i] ?? (values[0] / unit);
                return [.. leading, scaledTime, .. values];
            }

            Solution solution = table.SolutionOf(row) with { WaitingTime = waitingTime, Cancellation = cancellation };
            return table.Solver.Curves(solution, times?.Select(t => t * unit).ToArray()).Select(Line);
        }

        IEnumerable<string> names = scaled ? table.Solver.CurveColumns.Prepend("t_scaled") : table.Solver.CurveColumns;
        Field[] fields = [.. Leading(table), .. names.Select(name => new Field(name))];
        return Of(table, fields, Only(wanted, table.Rows()).SelectMany(Lines));
    }

    private static IEnumerable<TableRow> Only(Func<TableRow, bool>? wanted, IEnumerable<TableRow> rows) =>
        wanted is null ? rows : rows.Where(wanted);

    private static Table Of(SweepTable table, Field[] fields, IEnumerable<Cell[]> lines) =>
        new(fields, lines) { Source = table.Sweep };

    private static IEnumerable<Field> Leading(SweepTable table) => table.CoordinateColumns.Select(Field.Of);
}
