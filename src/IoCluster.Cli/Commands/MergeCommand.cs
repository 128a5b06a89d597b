using System.CommandLine;
using System.Diagnostics;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cli.Sweeping;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Sqlite;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Commands;

/// <summary>
/// <c>iocluster merge</c>: one folder with the results of several. It computes nothing, and changes no source.
/// </summary>
internal static class MergeCommand
{
    public static Command Create(App app) => new Command("merge", "Join the results of separate sweeps into one sweep.")
        {
            CommandLine.Argument("folders", "The sweeps to join", ArgumentArity.OneOrMore),
        }
        .With([CommandLine.Value("out", "folder", "The joined sweep. If it holds one already, that is joined too")])
        .With(JournalOptions.ForReading)
        .WithExamples("iocluster merge runs/part-* --out runs/all")
        .Does(request => RunAsync(app, request));

    private static async Task<ExitCode> RunAsync(App app, Request request)
    {
        OpenSsl.Require();
        string output =
            request["out"]?.AsPath ?? throw new InputException("--out is missing: name the folder of the joined sweep");
        var folder = new SweepFolder(output);
        IEnumerable<StoredSweep> named = request.Arguments().Select(argument => Open(app, request, argument));
        StoredSweep[] sources = [.. named.Where(source => !Paths.AreSame(source.Folder.Path, folder.Path))];

        // --journal is for the folders whose journals are in a database. A new folder gets a journal of its own.
        Request ofTarget = folder.HoldsSweep ? JournalOptions.ForFolder(request, folder) : Request.Of();
        Journal journal = JournalOptions.OpenJournal(app, folder, ofTarget);
        bool needsDatabase = journal is not SqliteJournal || sources.Any(source => source.Journal is not SqliteJournal);
        if (request["journal"] is { } url && !needsDatabase)
        {
            throw url.Refuse("each of these folders has its journal in its own journal.db. Leave this out");
        }

        var target = new StoredSweep(app.Catalog, folder, journal);
        bool joinsTarget = folder.HoldsSweep && target.FindRequest() is not null;
        Sweep sweep = Join(app, joinsTarget ? [target, .. sources] : sources);
        folder.CheckRoomForPictures(sweep);
        await using var noWorkers = new Station(pool: null, reception: null);
        var guard = new TableGuard(target);
        var options = new RunnerOptions(noWorkers, Terminal.Say, Show: _ => { }) { TableGuard = guard };
        Task<ExitCode> WorkAsync() => MergeAsync(app, sources, target, sweep, options);
        return await StallWatch.RunAsync(WorkAsync, journal.Stalls, folder, Terminal.Say, app.Cancellation);
    }

    private static StoredSweep Open(App app, Request request, Entry argument)
    {
        Request options = JournalOptions.ForFolder(request, new SweepFolder(argument.AsPath));
        return JournalOptions.OpenStored(app, options, argument);
    }

    private static async Task<ExitCode> MergeAsync(
        App app, StoredSweep[] sources, StoredSweep target, Sweep sweep, RunnerOptions options)
    {
        var clock = Stopwatch.StartNew();
        SweepFolder folder = target.Folder;
        Journal journal = target.Journal;
        await using SweepRunner runner = await SweepRunner.OpenAsync(folder, journal, options, app.Cancellation);
        Course course = runner.Read(sweep, retry: false, app.Cancellation);
        var merging = new Merging(course.Book, journal);
        IEnumerable<JournalRecord> missing = sources.SelectMany(source => MissingOf(source, merging));
        SweepStatus status = await runner.ImportAsync(course, missing, app.Cancellation);

        List<string> files = SweepOutput.Write(app, runner, sweep, status, changed: true, Terminal.Say);
        Terminal.Print(new SweepSummary(status, status.Done, clock.Elapsed, files).ToText(folder));
        if (status.State != SweepStatus.Finished)
        {
            Warnings.OfOutdated(Replay.OutdatedIn(sweep, journal, app.Cancellation));
            string resume = Phrases.Command("sweep", folder.Path);
            Terminal.Say($"Some of these sweeps were not finished. To compute the rest, run: {resume}");
        }

        return SweepSummary.ExitCodeOf(status);
    }

    /// <summary>The sweep over the points of all folders that have the solver and the settings of the first.</summary>
    private static Sweep Join(App app, StoredSweep[] sources)
    {
        Sweep first = sources[0].ReadSweep();
        List<Sweep> sweeps = [first];
        foreach (StoredSweep source in sources.Skip(1))
        {
            string path = source.Folder.Path;
            Sweep sweep = source.ReadSweep();
            if (Identity.Of(sweep.Setup).DifferenceFrom(first.Setup) is { } difference)
            {
                Terminal.Say(
                    $"note: the results of {path} are {difference}. " +
                    $"They are kept apart from those of {sources[0].Folder.Path}: see export --all");
                continue;
            }

            sweeps.Add(sweep);
            foreach ((string name, string own) in sweep.Setup.Values.Except(first.Setup.Values))
            {
                string used = first.Setup.Values.GetValueOrDefault(name, "none");
                Terminal.Say($"note: {path} has {name} {own}, and the joined table has {name} {used}");
            }
        }

        return Union.Of(app.Catalog, sweeps);
    }

    private static IEnumerable<JournalRecord> MissingOf(StoredSweep source, Merging merging) => merging.MissingOf(
        source.Journal,
        (id, damaged) => Terminal.Say(
            $"warning: record {id.Value} of {source.Folder.Path} is damaged ({damaged.Reason}), and is left out"));
}
