using IoCluster.Sweeps;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Tables;

/// <summary>
/// Every row that a journal holds, whatever the grid and settings it was computed for, hidden baselines included. The
/// columns are those of all its solvers together. Rows of a solver that this program no longer has are shown as they
/// were stored.
/// </summary>
internal static class JournalView
{
    /// <param name="journal">The journal.</param>
    /// <param name="catalog">The solvers.</param>
    /// <param name="current">The folder's sweep. Its points get the coordinates that they have in its table.</param>
    /// <param name="damaged">Is told the number of damaged records.</param>
    /// <param name="corrected">Is called for each line whose numbers a later revision corrects.</param>
    /// <param name="cancellation">Breaks the reading off.</param>
    public static Table All(
        IJournalReader journal, Catalog catalog, Sweep? current, Action<int> damaged, Action corrected,
        CancellationToken cancellation)
    {
        var stored = new StoredResults(journal, catalog, current, cancellation);
        damaged(stored.DamagedRecords);
        Field[] fields =
        [
            Field.Text("model"), Field.Text("method"), new("revision", FieldKind.Whole), Field.Text("settings"),
            .. SweepViews.ResultFields(
                stored.Sources.SelectMany(source => source.Coordinates).DistinctBy(column => column.Name),
                stored.Sources.SelectMany(source => source.Values).DistinctBy(column => column.Name)),
        ];
        return new Table(fields, stored.Sources.SelectMany(source => Lines(stored, source, fields, corrected)));
    }

    /// <summary>
    /// The lines that <c>--where</c> asks for. They are of many grids, so a value is not matched to the nearest one.
    /// </summary>
    public static Table Where(Table all, string conditions, Catalog catalog)
    {
        Func<Cell[], bool> TestOf(Condition condition)
        {
            int place = all.PlaceOf(condition.Column);
            if (all.Fields[place].IsText)
            {
                return line => condition.Values.Contains(line[place].Text, StringComparer.OrdinalIgnoreCase);
            }

            IEnumerable<Axis> axes = catalog.Kinds.SelectMany(kind => kind.Axes);
            var spans = condition.Spans(axes.FirstOrDefault(axis => Axis.ColumnOf(axis.Name) == condition.Column));
            bool IsWanted(double value) => spans.Any(span => value >= span.From && value <= span.To);
            return line => IsWanted(double.IsNaN(line[place].Number) ? Axis.None : line[place].Number);
        }

        string[] names = [.. all.Fields.Select(field => field.Name).Where(all.IsCoordinate).Except(["settings"])];
        Func<Cell[], bool>[] tests = [.. Condition.Parse(conditions, names, "an axis of these rows").Select(TestOf)];
        bool Passes(Cell[] line) => tests.All(test => test(line));
        return all with { Sections = all.Sections.Select(section => section.Where(Passes)) };
    }

    private static IEnumerable<Cell[]> Lines(StoredResults stored, Source source, Field[] fields, Action corrected)
    {
        int[] places =
        [
            .. SweepViews.ResultFields(source.Coordinates, source.Values)
                .Select(mine => Array.FindIndex(fields, field => field.Name == mine.Name)),
        ];
        Identity identity = source.Identity;
        Cell[] solver = [identity.Model, identity.Method, identity.Revision, identity.SettingsText];
        Cell[] blank = [.. solver, .. fields.Skip(solver.Length).Select(_ => double.NaN)];
        (Axis Axis, int Place, int Field)[] optional = OptionalAxes(source, fields);
        IEnumerable<(StoredResult, Row)> rows =
            source.Solver is { } known ? Reduced(stored, source, known) : AsStored(stored, source);
        foreach ((StoredResult result, Row row) in rows)
        {
            Correction? correction = source.Setup?.CorrectionOf(identity.Revision, result.Point);
            Row shown = correction is null ? row : Marked(row, correction);
            if (correction is { Relabel: null })
            {
                corrected();
            }

            Cell[] line = [.. blank];
            double[] coordinates = stored.CoordinatesOf(result, source);
            foreach ((int place, Cell cell) in places.Zip(SweepViews.ResultLine(coordinates, shown)))
            {
                line[place] = cell;
            }

            // Other lines have brought columns that this result's sweep did not give.
            foreach ((Axis axis, int place, int field) in optional.Where(each => double.IsNaN(line[each.Field].Number)))
            {
                line[field] = Applies(axis, result.Point, source) ? result.Point[place] : double.NaN;
            }

            yield return line;
        }
    }

    /// <summary>A solver's optional axes that are columns, with their places in a point and in a line.</summary>
    private static (Axis, int, int)[] OptionalAxes(Source source, Field[] fields) =>
    [
        .. from axis in (source.Setup?.Kind.Axes ?? []).Index()
           let field = Array.FindIndex(fields, field => field.Name == Axis.ColumnOf(axis.Item.Name))
           where axis.Item.IsOptional && field >= 0
           select (axis.Item, axis.Index, field),
    ];

    /// <summary>False if the point does without this axis, or without the one that it needs.</summary>
    private static bool Applies(Axis axis, double[] point, Source source) => (source.Setup?.Kind.Axes ?? []).Zip(point)
        .All(pair => pair.Second != Axis.None || (pair.First.Name != axis.Name && pair.First.Name != axis.Needs));

    /// <summary>
    /// A corrected row keeps its numbers. It must not pass a script's test for a good status by mistake.
    /// </summary>
    private static Row Marked(Row row, Correction correction)
    {
        if (correction.Relabel is { } relabel)
        {
            (Status status, string message) = relabel(row.Status, row.Message);
            return new Row(status, row.Values, message);
        }

        string warning =
            $"stored as {row.Status.Name()}, but revision {correction.Revision} corrects it ({correction.Why})";
        Status doubted = row.Status.IsGood() ? Status.Inexact : row.Status;
        return new Row(doubted, row.Values, row.Message.Length == 0 ? warning : $"{warning}; {row.Message}");
    }

    private static IEnumerable<(StoredResult, Row)> AsStored(StoredResults stored, Source source) =>
        from result in stored.Read([source])
        let row = result.Block.RowAt(result.Position)
        select (result, row with { Values = row.Values[..source.Identity.Columns.Count] });

    /// <summary>
    /// Points of many runs are few, and are gathered in memory. Of rows only the baselines are, so each stored row has
    /// a line of its own, also one that a retry has replaced.
    /// </summary>
    private static IEnumerable<(StoredResult, Row)> Reduced(StoredResults stored, Source source, Solver solver)
    {
        var gathered = new Dictionary<double[], PointResult>(Sweeps.Grids.PointComparer.Instance);
        double[] Key(double[] point) => point.Length == 0 ? point : source.Setup?.Kind.Plainest(point) ?? point;
        foreach (StoredResult result in stored.Read(stored.Sources.Where(source.Uses)))
        {
            bool isWanted = !result.Block.HoldsWholePoints || result.Point.SequenceEqual(result.BaselinePoint(solver));
            if (isWanted && source.Accepts(result))
            {
                double[] key = Key(result.Point);
                gathered.TryAdd(key, solver.NewResult(key));
                gathered[key].Offer(result.Block, result.Position);
            }
        }

        // A point whose runs began under an earlier revision, and were not corrected since, has its line there.
        IEnumerable<Source> earlier = stored.Sources.Where(source.CarriesOn);
        HashSet<PointResult> shown =
        [
            .. from result in stored.Read(earlier).TakeWhile(result => !result.Block.HoldsWholePoints)
               where source.Accepts(result)
               select gathered[Key(result.Point)],
        ];
        foreach (StoredResult result in stored.Read([source]))
        {
            double[] key = Key(result.Point);
            PointResult point = result.Block.HoldsWholePoints ? solver.NewResult(key) : gathered[key];
            bool isNew = result.Block.HoldsWholePoints ? point.Offer(result.Block, result.Position) : shown.Add(point);
            if (isNew && point.Reduce(gathered.GetValueOrDefault(Key(result.BaselinePoint(solver)))) is { } row)
            {
                yield return (result, row);
            }
        }
    }
}
