using System.Diagnostics;
using IoCluster.Cli.Display;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Sweeping;

/// <summary>Computes what a sweep lacks, alone or in a queue, and writes its table and its picture.</summary>
internal sealed class SweepJob(App app, Sweep sweep, SweepFolder folder, Journal journal, RunnerOptions options)
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private volatile SweepRunner? _runner;

    /// <summary>Whether failed and unfinished points are computed again.</summary>
    public bool Retry { get; init; }

    /// <summary>What the user is told once it is sure that the sweep runs.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Is called after the last status, before the table is written.</summary>
    public Action WhenComputed { get; init; } = () => { };

    /// <summary>
    /// Whether the folder has this request. Once the folder is held, its disk is not asked, since it may have stalled.
    /// </summary>
    public bool IsSaved => _runner?.HasBegun ?? folder.HasSweepFile(sweep.FileText);

    /// <summary>When it is cancelled, it saves the work in hand and returns, or throws if it cannot.</summary>
    public Task<SweepSummary> RunAsync() =>
        StallWatch.RunAsync(WorkAsync, journal.Stalls, folder, options.Say, app.Cancellation);

    private async Task<SweepSummary> WorkAsync()
    {
        var stored = new StoredSweep(app.Catalog, folder, journal);
        RunnerOptions guarded = options with { TableGuard = new TableGuard(stored) };
        await using SweepRunner runner = await SweepRunner.OpenAsync(folder, journal, guarded, app.Cancellation);
        _runner = runner;

        // The workers come in while the journal is read.
        _ = options.Station.StartAsync();
        foreach (string note in Notes)
        {
            options.Say(note);
        }

        Course course = runner.Read(sweep, Retry, app.Cancellation);
        Announce(course);
        SweepOutcome outcome = await runner.RunAsync(course, app.Cancellation);
        WhenComputed();

        SweepStatus status = outcome.Status;
        List<string> files = SweepOutput.Write(app, runner, outcome.Sweep, status, outcome.HadWork, options.Say);
        return new SweepSummary(status, status.Done - outcome.Computed, _clock.Elapsed, files);
    }

    private void Announce(Course course)
    {
        Placer placer = course.Replay.Placer;
        if (placer.DamagedRecords > 0)
        {
            string records = Phrases.Count(placer.DamagedRecords, "damaged record");
            options.Say($"warning: {records} in the journal; what is missing is computed again");
        }

        if (course.Book.IsComplete)
        {
            return;
        }

        IEnumerable<Outdated> unused = placer.Unused.Select(pair => new Outdated(pair.Key, pair.Value));
        foreach ((string reason, long count, _) in course.Replay.Outdated().Concat(unused))
        {
            options.Say(
                $"note: {Phrases.Count(count, "stored result")} {reason}: not used, so these points are computed " +
                "again. iocluster export --all still has them");
        }
    }
}
