using IoCluster.Cli.Commands;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Sweeping;

/// <summary><c>iocluster sweep</c> with no queue: one job, at a station of its own, while the user looks on.</summary>
internal sealed class LoneSweep(App app, Request request, Sweep sweep, SweepFolder folder)
{
    private static readonly string[] WorkerKeys = ["listen", "advertise", "join-file"];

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
            WorkerOptions = AsOptions(request.Without(key => !WorkerKeys.Contains(key))),
        };
        var job = new SweepJob(app, sweep, folder, journal, options)
        {
            Retry = retry,
            Notes = notes,
            WhenComputed = display.Dispose,
        };
        try
        {
            SweepSummary summary = await job.RunAsync();
            Terminal.Print(json ? summary.ToJson() : summary.ToText(folder));
            return summary.IsComplete ? SweepSummary.ExitCodeOf(summary.Status) : Interrupted(job);
        }
        catch (OperationCanceledException) when (app.Cancellation.IsCancellationRequested)
        {
            display.Dispose();
            return Interrupted(job);
        }
    }

    /// <summary>The words that would give this request again. A flag is its name alone, or is left out.</summary>
    private static List<string> AsOptions(Request request)
    {
        List<string> words = [];
        foreach (Entry entry in request.Entries.Where(entry => entry.Text != "false"))
        {
            words.Add($"--{entry.Key}");
            if (entry.Text != "true")
            {
                words.Add(entry.Key == "join-file" ? entry.AsPath : entry.Text);
            }
        }

        return words;
    }

    private ExitCode Interrupted(SweepJob job)
    {
        Terminal.Say(job.IsSaved
            ? $"Interrupted. To carry on, run: {CommandToResume()}"
            : "Interrupted before the sweep began. To carry on, run the same command again");
        return app.Interruption.ExitCode;
    }

    /// <summary>The folder has the sweep itself, so only the options that say how to run it are repeated.</summary>
    private string CommandToResume()
    {
        string[] dropped = [CommandLine.ArgumentKey, "out", "journal", .. Sweep.Keys(app.Catalog)];
        List<string> options = AsOptions(request.Without(dropped.Contains));
        return Phrases.Command(["sweep", folder.Path, .. options, .. JournalOptions.WithoutPassword(request)]);
    }
}
