using IoCluster.Cli.Commands;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Postgres;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Sweeping;

/// <summary><c>iocluster sweep</c> with no queue: one job, at a station of its own, while the user looks on.</summary>
internal sealed class LoneSweep(App app, Request request, Sweep sweep, SweepFolder folder)
{
    public async Task<ExitCode> RunAsync()
    {
        MachineOptions machine = MachineOptions.ReadOfStation(request);
        bool retry = request.Flag("retry");
        bool json = request.Flag("json");
        if (request["listen"] is null)
        {
            machine.CheckRoom(sweep.MostMemoryNeeded());
        }

        folder.CheckRoomForPictures(sweep);
        using var display = new ProgressDisplay();
        IReadOnlyList<string> notes = RequestNotes.Of(app.Catalog, folder, sweep, request);
        Journal journal = JournalOptions.OpenJournal(app, folder, request, display.Say, toRun: sweep);
        using Reception? reception = await ClusterOptions.ListenAsync(app, folder, request, journal);
        await using IAsyncDisposable? dashboard = request.Flag("dashboard")
            ? await DashboardCommand.StartAsync(app, folder, journal, listen: null, display.Say)
            : null;
        using ComputePool? pool = machine.StartPool(app);
        await using var station = new Station(pool, reception);
        var options = new RunnerOptions(station, display.Say, display.Show)
        {
            Standby = request.Flag("standby"),
            WorkerOptions = [.. AsOptions(request.Without(key => key is not ("listen" or "advertise" or "join-file")))],
        };
        var job = new SweepJob(app, sweep, folder, journal, options)
        {
            Retry = retry,
            Notes = notes,
            Computed = display.Dispose,
        };
        try
        {
            SweepSummary summary = await job.RunAsync();
            Terminal.Print(json ? summary.ToJson() : summary.ToText(folder));
            return SweepJob.IsComplete(summary) ? SweepSummary.ExitCodeOf(summary.Status) : Interrupted(job);
        }
        catch (OperationCanceledException) when (app.Cancellation.IsCancellationRequested)
        {
            display.Dispose();
            return Interrupted(job);
        }
    }

    private static IEnumerable<string> AsOptions(Request request) => request.Entries
        .Where(entry => entry.Text != "false")
        .Select(entry => entry.Key == "join-file" ? entry with { Text = entry.AsPath } : entry)
        .SelectMany(entry => entry.Text == "true" ? new[] { $"--{entry.Key}" } : [$"--{entry.Key}", entry.Text]);

    private ExitCode Interrupted(SweepJob job)
    {
        // The folder has the sweep itself. The options that say how to run it are repeated, but never a password.
        string[] dropped = [CommandLine.ArgumentKey, "out", "journal", .. Sweep.Keys(app.Catalog)];
        IEnumerable<string> options = AsOptions(request.Without(dropped.Contains))
            .Concat(request["journal"] is { } url ? ["--journal", url.Read(PostgresUrl.Parse).Repeatable] : []);
        Terminal.Say(job.IsSaved
            ? $"Interrupted. To carry on, run: {Phrases.Command(["sweep", folder.Path, .. options])}"
            : "Interrupted before the sweep began. To carry on, run the same command again");
        return app.Interruption.ExitCode;
    }
}
