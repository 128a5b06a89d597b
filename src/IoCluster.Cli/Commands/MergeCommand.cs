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
    public static Command Create(App app) => new Command("merge", "Join the results of separate runs into one sweep.")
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
        StoredSweep[] sources =
            [.. OpenSources(app, request).Where(source => !Paths.AreSame(source.Folder.Path, folder.Path))];

        // --journal says where those folders are that need it. A new folder gets a journal of its own.
        Request ofTarget = folder.HoldsSweep ? JournalOptions.ForFolder(request, folder) : Request.Of();
        Journal journal = JournalOptions.OpenJournal(app, folder, ofTarget);
        bool needsDatabase =
            sources.Select(each => each.Journal).Append(journal).Any(each => each is not SqliteJournal);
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

    private static IEnumerable<StoredSweep> OpenSources(App app, Request request) =>
        from entry in request.Entries
        where entry.Key == CommandLine.ArgumentKey
        select JournalOptions.OpenStored(app, JournalOptions.ForFolder(request, new SweepFolder(entry.AsPath)), entry);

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
            Terminal.Say($"Some of these runs were not finished. To compute the rest, run: {resume}");
        }

        return SweepSummary.ExitCodeOf(status);
    }

    /// <summary>The sweep over the points of all folders that have the solver and the settings of the first.</summary>
    private static Sweep Join(App app, StoredSweep[] sources)
    {
        List<Sweep> sweeps = [];
        foreach (StoredSweep source in sources)
        {
            SweepFolder folder = source.Folder;
            Sweep sweep = source.ReadSweep();
            if (sweeps is [var first, ..] && Identity.Of(sweep.Setup).DifferenceFrom(first.Setup) is { } difference)
            {
                Terminal.Say(
                    $"note: the results of {folder.Path} are {difference}. " +
                    $"They are kept apart from those of {sources[0].Folder.Path}: see export --all");
            }
            else
            {
                sweeps.Add(sweep);
                foreach ((string name, string own) in sweep.Setup.Values.Except(sweeps[0].Setup.Values))
                {
                    string used = sweeps[0].Setup.Values.GetValueOrDefault(name, "none");
                    Terminal.Say($"note: {folder.Path} has {name} {own}, and the joined table has {name} {used}");
                }
            }
        }

        return Union.Of(app.Catalog, sweeps);
    }

    private static IEnumerable<JournalRecord> MissingOf(StoredSweep source, Merging merging) => merging.MissingOf(
        source.Journal,
        (id, damaged) => Terminal.Say(
            $"warning: record {id.Value} of {source.Folder.Path} is damaged ({damaged.Reason}), and is left out"));
}
