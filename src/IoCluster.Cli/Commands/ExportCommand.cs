using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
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

    public static Command Create(App app) => new Command("export", "Write a sweep's finished rows as a table, at any time.")
        {
            CommandLine.Argument("folder", "The sweep's folder"),
        }
        .With(
        [
            CommandLine.Value("output", "file", "Write to this .csv or .parquet file [default: CSV on standard output]"),
            CommandLine.Flag("all", "Every stored row, also of earlier grids and settings, with its solver and settings"),
            CommandLine.Flag("curves", "The functions of time of every point"),
            CommandLine.Value("at", "axis", "The times of --curves [default: the solver's choice]"),
            CommandLine.Flag("scaled", "Add t_scaled = t/tau_alpha to --curves, and read --at in that unit"),
            Outputs.WaitingTimeOption,
            CommandLine.Flag("per-sample", "A line for each sample of every point"),
            CommandLine.Flag("provenance", "The program version, commit, worker and date behind each row"),
            .. JournalOptions.ForReading,
        ])
        .WithExamples("""
            iocluster export runs/first > so-far.csv
            iocluster export runs/first --all --output everything.parquet
            iocluster export runs/first --curves --scaled --at log:0.01..10:61 --output collapse.csv
            """)
        .Does(request => Run(app, request));

    private static ExitCode Run(App app, Request request)
    {
        string[] views = [.. Views.Where(request.Flag)];
        if (views.Length > 1)
        {
            throw new InputException($"--{views[0]} and --{views[1]} are different tables: choose one");
        }

        if ((request["at"] ?? request["scaled"] ?? request[WaitingTime.Key]) is { } stray && views is not ["curves"])
        {
            throw stray.Refuse("it goes with --curves");
        }

        string? output = Outputs.File(request["output"], TableFile.Check);
        StoredSweep stored = JournalOptions.OpenStored(app, request);
        if (output is not null && Paths.AreSame(output, stored.Folder.ResultsFile))
        {
            new TableGuard(stored).KeepIfJournalLacksRows(course: null, Terminal.Say, app.Cancellation);
        }

        if (views is ["all"])
        {
            long corrected = 0;
            Sweep? current = SweepIfValid(stored);
            Table all = JournalView.All(
                stored.Journal, app.Catalog, current, Warnings.OfDamage, () => corrected++, app.Cancellation);
            Write(all, output);
            Warnings.OfCorrectedRows(corrected);
            return ExitCode.Done;
        }

        using SweepTable rows = stored.ReadTable(app.Cancellation);
        Warnings.OfMissingRows(rows);
        Table table = views switch
        {
            ["curves"] => SweepViews.Curves(
                rows,
                Outputs.Times(request["at"], rows.Solver),
                request.Flag("scaled"),
                WaitingTime.Read(request[WaitingTime.Key], rows.Solver),
                app.Cancellation),
            ["per-sample"] => SweepViews.Samples(rows),
            ["provenance"] => SweepViews.Provenance(rows),
            _ => SweepViews.Results(rows),
        };
        Write(table, output, wanted: views is [] ? rows.Sweep.Points.RowCount : null);
        return ExitCode.Done;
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

    /// <summary>Of a file it says how many rows there were, so that part of a sweep does not pass for all of it.</summary>
    private static void Write(Table table, string? output, long? wanted = null)
    {
        if (output is null)
        {
            Terminal.Print(stream => Csv.Write(table, stream));
            return;
        }

        int status = table.Fields.ToList().FindIndex(field => field.Name == "status");
        long rows = 0;
        long finished = 0;
        IEnumerable<Cell[]> Counted(IEnumerable<Cell[]> section)
        {
            int lines = 0;
            int unfinished = 0;
            foreach (Cell[] line in section)
            {
                lines++;
                unfinished += status >= 0 && line[status].Text == Status.Unfinished.Name() ? 1 : 0;
                yield return line;
            }

            Interlocked.Add(ref rows, lines);
            Interlocked.Add(ref finished, lines - unfinished);
        }

        AtomicFile.Write(output, stream =>
        {
            TableFile.Write(table with { Sections = table.Sections.Select(Counted) }, output, stream);
            if (rows == 0 && OldTable.MayHaveRows(output, lengthOfEmpty: stream.CanSeek ? stream.Length : 0))
            {
                string copy = OldTable.KeepCopy(output);
                Terminal.Say($"warning: there are no rows, so the earlier {output} is kept as {copy}");
            }
        });
        string lacking = wanted is { } points && finished < points
            ? $"; {Phrases.Count(points - finished)} of {Phrases.Count(points, "point")} are unfinished or not computed yet"
            : "";
        Terminal.Say($"Wrote {Phrases.Count(rows, "row")} to {output}{lacking}");
    }
}
