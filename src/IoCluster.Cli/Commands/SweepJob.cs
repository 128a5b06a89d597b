using System.Diagnostics;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Postgres;
using IoCluster.Cluster.Working;
using IoCluster.Physics;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cli.Commands;

/// <summary>One run of <c>iocluster sweep</c>: computes what is missing, writes the table and the picture, and reports.</summary>
internal sealed class SweepJob(App app, Request request, Sweep sweep, SweepFolder folder)
{
    /// <summary>The largest table that an interrupted sweep has time to write.</summary>
    private const long MostRowsWhenInterrupted = 100_000;

    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public async Task<ExitCode> RunAsync()
    {
        MachineOptions machine = MachineOptions.Read(request, fewestThreads: 0);
        (bool retry, bool json) = (request.Flag("retry"), request.Flag("json"));
        if (request["listen"] is null)
        {
            machine.CheckRoom(machine.Threads > 0 ? sweep.MostMemoryNeeded()
                : throw new InputException("--threads 0 leaves the work to other machines, which needs --listen"));
        }

        using var display = new ProgressDisplay();
        Journal journal = ClusterOptions.OpenJournal(app, folder, request, display.Say);
        using Reception? reception = await ClusterOptions.ListenAsync(app, folder, request, journal);
        using ComputePool? pool = machine.Threads == 0 ? null
            : new ComputePool(app.Catalog, Environment.MachineName, machine.Threads, machine.Memory, app.Timing);
        try
        {
            var options = new RunOptions(pool, display.Say, display.Show) { Reception = reception, Standby = request.Flag("standby") };
            await using SweepRunner runner = await SweepRunner.OpenAsync(folder, journal, options, app.Cancellation);
            Replay replay = runner.Read(sweep, retry ? Replay.All : default, app.Cancellation);
            long reused = replay.Known.RowsDone;
            Announce(replay, display);
            SweepStatus status = await runner.RunAsync(replay, app.Cancellation);
            display.Dispose();

            var summary = new SweepSummary(status, reused, _clock.Elapsed, WriteResults(journal, status));
            Terminal.Print(json ? summary.ToJson() : summary.ToText(folder));
            return status.State != SweepStatus.Finished ? Interrupted()
                : status.Statuses.ContainsKey(Status.Failed.Name()) ? ExitCode.SomePointsFailed
                : ExitCode.Done;
        }
        catch (OperationCanceledException) when (app.Cancellation.IsCancellationRequested)
        {
            display.Dispose();
            return Interrupted();
        }
    }

    private static void Announce(Replay replay, ProgressDisplay display)
    {
        if (replay.DamagedRecords > 0)
        {
            display.Say($"warning: {Phrases.Count(replay.DamagedRecords, "damaged record")} in the journal; what is missing is computed again");
        }

        foreach ((string difference, long count) in replay.Known.IsComplete ? [] : replay.OtherParts.ToArray())
        {
            display.Say($"note: {Phrases.Count(count, "stored result")} {difference}: not used, so these points are computed again. " +
                "iocluster export --all still has them");
        }
    }

    /// <summary>Writes the table, and of a finished sweep the picture. Returns the files.</summary>
    private List<string> WriteResults(Journal journal, SweepStatus status)
    {
        bool small = status.Done <= MostRowsWhenInterrupted;
        if (app.Cancellation.IsCancellationRequested && !small)
        {
            // An earlier, shorter table would pass for this run's.
            File.Delete(folder.ResultsFile);
            Terminal.Say($"For the finished rows, run: {Phrases.Command("export", folder.Path, "--output", folder.ResultsFile)}");
            return [];
        }

        var table = new SweepTable(sweep, journal, cancellation: small ? default : app.Cancellation);
        TableFile.Save(SweepViews.Results(table), folder.ResultsFile);
        return [folder.ResultsFile];
    }

    private ExitCode Interrupted()
    {
        // The folder has the sweep itself. The options that say how to run it are repeated, but never a password.
        IEnumerable<string> options = request.Entries
            .Where(entry => entry.Key is not (CommandLine.ArgumentKey or "out" or "journal") && sweep.Definition[entry.Key] is null && entry.Text != "false")
            .SelectMany(entry => entry.Text == "true" ? new[] { $"--{entry.Key}" } : [$"--{entry.Key}", entry.Text])
            .Concat(request["journal"] is { } url ? ["--journal", url.Read(PostgresUrl.Parse).ToString()] : []);
        bool saved = folder.HoldsSweep && File.ReadAllText(folder.RequestFile) == SweepFile.Format(sweep.Definition.Entries);
        Terminal.Say(saved
            ? $"Interrupted. To carry on, run: {Phrases.Command(["sweep", folder.Path, .. options])}"
            : "Interrupted before the sweep began. To carry on, run the same command again");
        return app.Interruption.ExitCode;
    }
}
