using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Reports.Plots;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster export</c>.</summary>
internal static class ExportCommand
{
    private static readonly string[] Views = ["all", "curves", "per-sample", "provenance"];

    public static Command Create(App app) =>
        new Command("export", "Write a sweep's finished rows as a table, at any time.")
        {
            CommandLine.Argument("folder", "The sweep's folder"),
        }
        .With(
        [
            CommandLine.Value("output", "file", "A .csv, .parquet or .tex file [default: CSV on standard output]"),
            Outputs.WhereOption,
            CommandLine.Value("columns", "name,...", "Only these columns, or products such as speedup/gamma"),
            CommandLine.Flag(
                "all", "Every stored row, also of earlier grids and settings, with its solver and settings"),
            CommandLine.Flag("curves", "The functions of time of every point"),
            CommandLine.Value(
                "at", CommandLine.AxisPlaceholder, "The times of --curves [default: the solver's choice]"),
            CommandLine.Flag("scaled", "Add t_scaled = t/tau_alpha to --curves, and read --at in that unit"),
            Outputs.WaitingTimeOption,
            CommandLine.Flag("per-sample", "A line for each sample of every point"),
            CommandLine.Flag("provenance", "Add the version, commit, worker, date and settings behind each row"),
            .. JournalOptions.ForReading,
        ])
        .WithExamples("""
            iocluster export runs/first > so-far.csv
            iocluster export runs/first --where gamma=0,1,10 --columns T,gamma,tau_alpha,speedup --output table.tex
            iocluster export runs/first --all --output everything.parquet
            iocluster export runs/first --curves --scaled --at log:0.01..10:61 --output collapse.csv
            """)
        .Does(request => Run(app, request));

    private static ExitCode Run(App app, Request request)
    {
        string? view = ChooseView(request);
        string? output = Outputs.File(request["output"], TableFile.Check);
        StoredSweep stored = JournalOptions.OpenStored(app, request);
        if (output is not null && Paths.AreSame(output, stored.Folder.ResultsFile))
        {
            if (request.FirstOf("where", "columns") is { } choice)
            {
                throw choice.Refuse($"{output} is the folder's whole table: write a part of it to another file");
            }

            new TableGuard(stored).KeepIfJournalLacksRows(course: null, Terminal.Say, app.Cancellation);
        }

        if (view == "all")
        {
            ExportJournal(app, request, stored, output);
        }
        else
        {
            ExportSweep(app, request, stored, view, output);
        }

        return ExitCode.Done;
    }

    /// <summary>The option that names another table than the usual one, if one is given.</summary>
    private static string? ChooseView(Request request)
    {
        string[] views = [.. Views.Where(request.Flag)];
        if (views.Length > 1)
        {
            throw new InputException($"--{views[0]} and --{views[1]} are different tables: choose one");
        }

        string? view = views.FirstOrDefault();
        if (view != "curves" && request.FirstOf("at", "scaled", WaitingTime.Key) is { } stray)
        {
            throw stray.Refuse("it goes with --curves");
        }

        return view;
    }

    private static void ExportJournal(App app, Request request, StoredSweep stored, string? output)
    {
        long corrected = 0;
        Sweep? current = SweepIfValid(stored);
        Table all = JournalView.All(
            stored.Journal, app.Catalog, current, Warnings.OfDamage, () => corrected++, app.Cancellation);
        Table chosen = request["where"]?.Read(text => JournalView.Where(all, text, app.Catalog)) ?? all;
        Write(chosen, request["columns"], output, points: 0);
        Warnings.OfCorrectedRows(corrected);
    }

    private static void ExportSweep(App app, Request request, StoredSweep stored, string? view, string? output)
    {
        using SweepTable rows = stored.ReadTable(app.Cancellation);
        Warnings.OfMissingRows(rows);
        SweepSlice? slice = request["where"]?.Read(text => new SweepSlice(rows).Where(text));
        Func<TableRow, bool>? wanted = slice is null ? null : slice.Has;
        Table table = view switch
        {
            "curves" => Curves(request, rows, wanted, app.Cancellation),
            "per-sample" => SweepViews.Samples(rows, wanted),
            "provenance" => SweepViews.Provenance(rows, wanted),
            _ => SweepViews.Results(rows, wanted: wanted),
        };
        long points = 0;
        if (view is null or "provenance")
        {
            points = slice?.PointCount ?? rows.Sweep.Points.RowCount;
        }

        Write(table, request["columns"], output, points);
    }

    private static Table Curves(
        Request request, SweepTable rows, Func<TableRow, bool>? wanted, CancellationToken cancellation)
    {
        double[]? times = Outputs.Times(request["at"], rows.Solver);
        bool scaled = request.Flag("scaled");
        double waitingTime = WaitingTime.Read(request[WaitingTime.Key], rows.Solver);
        return SweepViews.Curves(rows, wanted, times, scaled, waitingTime, cancellation);
    }

    /// <summary>What is stored can be exported even if this release refuses the sweep that it was stored for.</summary>
    private static Sweep? SweepIfValid(StoredSweep stored)
    {
        try
        {
            return stored.ReadSweep();
        }
        catch (InputException refusal)
        {
            Terminal.Say($"warning: {refusal.Message}");
            return null;
        }
    }

    /// <param name="table">What to write.</param>
    /// <param name="choice">The option <c>--columns</c>.</param>
    /// <param name="output">The file, or null for standard output.</param>
    /// <param name="points">The rows of the whole table, or zero if it does not have a line for each point.</param>
    private static void Write(Table table, Entry? choice, string? output, long points)
    {
        Formula[]? columns = choice?.Read(text => ColumnChoice.Parse(text, table));
        if (output is null && columns is null)
        {
            Terminal.Print(stream => Csv.Write(table, stream));
            return;
        }

        var tally = new LineTally(table);
        if (output is null)
        {
            Terminal.Print(stream => TableFile.Write(tally.Table, "output.csv", stream, columns));
        }
        else
        {
            Save(tally, columns, output);
            SayWhatWasWritten(tally, output, points);
        }

        // A LaTeX table marks doubtful rows itself.
        bool lacksStatus = columns is not null && columns.All(column => column.Name != "status");
        if (lacksStatus && !TableFile.IsLatex(output))
        {
            WarnOfHiddenStatuses(tally);
        }
    }

    /// <summary>An unfinished table must not pass for a whole one.</summary>
    private static void SayWhatWasWritten(LineTally tally, string output, long points)
    {
        long finished = tally.All - tally.Of(Status.Unfinished);
        long lacking = points - finished;
        string share = $"{Phrases.Count(lacking)} of {Phrases.Count(points, "point")}";
        string ending = lacking > 0 ? $"; {share} are unfinished or not computed yet" : "";
        Terminal.Say($"Wrote {Phrases.Count(tally.All, "row")} to {output}{ending}");
    }

    private static void WarnOfHiddenStatuses(LineTally tally)
    {
        IEnumerable<Status> unusual = Statuses.All.Where(status => status is not (Status.Ok or Status.Frozen));
        Status[] found = [.. unusual.Where(status => tally.Of(status) > 0)];
        if (found.Length > 0)
        {
            string counts = string.Join(", ", found.Select(status => $"{tally.Of(status)} {status.Name()}"));
            Terminal.Say($"warning: not all rows are ok ({counts}): add status to --columns");
        }
    }

    private static void Save(LineTally tally, Formula[]? columns, string output) => AtomicFile.Write(output, stream =>
    {
        TableFile.Write(tally.Table, output, stream, columns);
        if (tally.All == 0 && OldTable.MayHaveRows(output, lengthOfEmpty: stream.CanSeek ? stream.Length : 0))
        {
            string copy = OldTable.KeepCopy(output);
            Terminal.Say($"warning: there are no rows, so the earlier {output} is kept as {copy}");
        }
    });
}
