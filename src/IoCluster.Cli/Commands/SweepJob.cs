using System.Diagnostics;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Postgres;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Commands;

/// <summary>One run of <c>iocluster sweep</c>: computes what is missing, writes the table and the picture, and reports.</summary>
internal sealed class SweepJob(App app, Request request, Sweep sweep, SweepFolder folder)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private volatile SweepRunner? _runner;

    public async Task<ExitCode> RunAsync()
    {
        MachineOptions machine = MachineOptions.Read(request, fewestThreads: 0);
        (bool retry, bool json) = (request.Flag("retry"), request.Flag("json"));
        if (request["listen"] is null)
        {
            machine.CheckRoom(machine.Threads > 0 ? sweep.MostMemoryNeeded()
                : throw new InputException("--threads 0 leaves the work to other machines, which needs --listen"));
        }

        folder.CheckRoomForPictures(sweep);
        using var display = new ProgressDisplay();
        IReadOnlyList<string> notes = EarlierRun.Notes(app.Catalog, folder, sweep, request);
        Journal journal = JournalOptions.OpenJournal(app, folder, request, display.Say, toRun: sweep);
        using Reception? reception = await ClusterOptions.ListenAsync(app, folder, request, journal);
        await using IAsyncDisposable? dashboard =
            request.Flag("dashboard") ? await DashboardCommand.StartAsync(app, folder, journal, listen: null, display.Say) : null;
        using ComputePool? pool = machine.Threads == 0 ? null
            : new ComputePool(app.Catalog, Environment.MachineName, machine.Threads, machine.Memory, app.Timing);
        var options = new RunOptions(pool, display.Say, display.Show)
        {
            Reception = reception,
            Standby = request.Flag("standby"),
            WorkerOptions = [.. AsOptions(request.Without(key => key is not ("listen" or "advertise" or "join-file")))],
            TableGuard = new TableGuard(new StoredSweep(app.Catalog, folder, journal)),
        };
        async Task<ExitCode> WorkAsync()
        {
            await using SweepRunner runner = await SweepRunner.OpenAsync(folder, journal, options, app.Cancellation);
            _runner = runner;
            notes.ToList().ForEach(display.Say);
            Course course = runner.Read(sweep, retry, app.Cancellation);
            Announce(course, display);
            RunOutcome outcome = await runner.RunAsync(course, app.Cancellation);
            display.Dispose();
            return Report(runner, outcome.Sweep, outcome, json);
        }

        try
        {
            return await StallWatch.RunAsync(WorkAsync, journal.Stalls, folder, display.Say, app.Cancellation);
        }
        catch (OperationCanceledException) when (app.Cancellation.IsCancellationRequested)
        {
            display.Dispose();
            return Interrupted();
        }
    }

    private static IEnumerable<string> AsOptions(Request request) => request.Entries
        .Where(entry => entry.Text != "false")
        .Select(entry => entry.Key == "join-file" ? entry with { Text = entry.AsPath } : entry)
        .SelectMany(entry => entry.Text == "true" ? new[] { $"--{entry.Key}" } : [$"--{entry.Key}", entry.Text]);

    private static void Announce(Course course, ProgressDisplay display)
    {
        Placer placer = course.Replay.Placer;
        if (placer.DamagedRecords > 0)
        {
            string records = Phrases.Count(placer.DamagedRecords, "damaged record");
            display.Say($"warning: {records} in the journal; what is missing is computed again");
        }

        IEnumerable<Outdated> unused = placer.Unused.Select(pair => new Outdated(pair.Key, pair.Value));
        IEnumerable<Outdated> passedOver = course.Book.IsComplete ? [] : course.Replay.Outdated().Concat(unused);
        foreach ((string reason, long count, _) in passedOver)
        {
            display.Say(
                $"note: {Phrases.Count(count, "stored result")} {reason}: not used, so these points are computed again. " +
                "iocluster export --all still has them");
        }
    }

    private ExitCode Report(SweepRunner runner, Sweep lastRound, RunOutcome outcome, bool json)
    {
        SweepStatus status = outcome.Status;
        List<string> files = SweepOutput.Write(app, runner, lastRound, status, changed: outcome.HadWork);
        var summary = new SweepSummary(status, status.Done - outcome.Computed, _clock.Elapsed, files);
        Terminal.Print(json ? summary.ToJson() : summary.ToText(folder));
        return status.State == SweepStatus.Finished && files.Count > 0 ? SweepSummary.ExitCodeOf(status) : Interrupted();
    }

    private ExitCode Interrupted()
    {
        // The folder has the sweep itself. The options that say how to run it are repeated, but never a password.
        string[] dropped = [CommandLine.ArgumentKey, "out", "journal", .. Sweep.Keys(app.Catalog)];
        IEnumerable<string> options = AsOptions(request.Without(dropped.Contains))
            .Concat(request["journal"] is { } url ? ["--journal", url.Read(PostgresUrl.Parse).Repeatable] : []);
        Terminal.Say(IsSaved()
            ? $"Interrupted. To carry on, run: {Phrases.Command(["sweep", folder.Path, .. options])}"
            : "Interrupted before the sweep began. To carry on, run the same command again");
        return app.Interruption.ExitCode;
    }

    /// <summary>
    /// Whether the folder has this request. Once the run has begun, its disk is not asked: it may have stalled.
    /// </summary>
    private bool IsSaved() => _runner?.HasBegun
        ?? (File.Exists(folder.RequestFile) && File.ReadAllText(folder.RequestFile) == sweep.FileText);
}
