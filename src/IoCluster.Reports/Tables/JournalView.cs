using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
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
        var coordinates = stored.Sources.SelectMany(source => source.Coordinates).DistinctBy(column => column.Name);
        var values = stored.Sources.SelectMany(source => source.Values).DistinctBy(column => column.Name);
        Field[] fields =
        [
            Field.Text("model"), Field.Text("method"), new("revision", FieldKind.Whole), Field.Text("settings"),
            .. SweepViews.ResultFields(coordinates, values),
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
        Field[] ownFields = SweepViews.ResultFields(source.Coordinates, source.Values);
        int[] places = [.. ownFields.Select(own => PlaceOf(own.Name, fields))];
        Identity identity = source.Identity;
        Cell[] solver = [identity.Model, identity.Method, identity.Revision, identity.SettingsText];
        Cell[] blank = [.. solver, .. fields.Skip(solver.Length).Select(_ => double.NaN)];
        OptionalAxis[] optionalAxes = [.. OptionalAxes(source, fields)];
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

            // Another sweep may have brought a column for an axis that this one left at its default.
            foreach (OptionalAxis optional in optionalAxes)
            {
                if (double.IsNaN(line[optional.PlaceInLine].Number) && Applies(optional.Axis, result.Point, source))
                {
                    line[optional.PlaceInLine] = result.Point[optional.PlaceInPoint];
                }
            }

            yield return line;
        }
    }

    private static int PlaceOf(string name, Field[] fields) => Array.FindIndex(fields, field => field.Name == name);

    private static IEnumerable<OptionalAxis> OptionalAxes(Source source, Field[] fields)
    {
        foreach ((int placeInPoint, Axis axis) in source.Axes.Index())
        {
            int placeInLine = PlaceOf(Axis.ColumnOf(axis.Name), fields);
            if (axis.IsOptional && placeInLine >= 0)
            {
                yield return new OptionalAxis(axis, placeInPoint, placeInLine);
            }
        }
    }

    /// <summary>False if the point does without this axis, or without the one that it needs.</summary>
    private static bool Applies(Axis axis, double[] point, Source source)
    {
        foreach ((Axis other, double value) in source.Axes.Zip(point))
        {
            if (value == Axis.None && (other.Name == axis.Name || other.Name == axis.Needs))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// A row that a later revision corrects keeps its numbers but loses a good status, so that no script takes it for
    /// good. A correction that only relabels rows is applied.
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
    /// A line for each stored row, also one that a retry has replaced, and one for each point that is made of runs.
    /// </summary>
    private static IEnumerable<(StoredResult, Row)> Reduced(StoredResults stored, Source source, Solver solver)
    {
        Dictionary<double[], PointResult> gathered = Gather(stored, source, solver);

        // A point whose runs began under an earlier revision, and were not corrected since, has its line there.
        IEnumerable<StoredResult> earlier = stored.Read(stored.Sources.Where(source.CarriesOn));
        IEnumerable<StoredResult> earlierRuns = earlier.TakeWhile(result => !result.Block.HoldsWholePoints);
        HashSet<PointResult> shown =
            [.. earlierRuns.Where(source.Accepts).Select(run => gathered[source.KeyOf(run.Point)])];

        foreach (StoredResult result in stored.Read([source]))
        {
            double[] key = source.KeyOf(result.Point);
            PointResult point;
            bool getsLine;
            if (result.Block.HoldsWholePoints)
            {
                point = solver.NewResult(key);
                getsLine = point.Offer(result.Block, result.Position);
            }
            else
            {
                point = gathered[key];
                getsLine = shown.Add(point);
            }

            if (!getsLine)
            {
                continue;
            }

            PointResult? baseline = gathered.GetValueOrDefault(source.KeyOf(result.BaselinePoint(solver)));
            if (point.Reduce(baseline) is { } row)
            {
                yield return (result, row);
            }
        }
    }

    /// <summary>
    /// What a source's lines need from other records: all runs, whose points are few, and the rows of the baselines.
    /// Other rows would not fit in memory.
    /// </summary>
    private static Dictionary<double[], PointResult> Gather(StoredResults stored, Source source, Solver solver)
    {
        var gathered = new Dictionary<double[], PointResult>(PointComparer.Instance);
        bool IsBaseline(StoredResult result) => result.Point.SequenceEqual(result.BaselinePoint(solver));
        foreach (StoredResult result in stored.Read(stored.Sources.Where(source.Uses)))
        {
            bool isRun = !result.Block.HoldsWholePoints;
            if ((isRun || IsBaseline(result)) && source.Accepts(result))
            {
                double[] key = source.KeyOf(result.Point);
                gathered.TryAdd(key, solver.NewResult(key));
                gathered[key].Offer(result.Block, result.Position);
            }
        }

        return gathered;
    }

    /// <summary>An axis that a sweep need not give, and that has a column.</summary>
    private sealed record OptionalAxis(Axis Axis, int PlaceInPoint, int PlaceInLine);
}
