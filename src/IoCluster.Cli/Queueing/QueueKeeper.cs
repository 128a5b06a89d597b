using System.Diagnostics;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cli.Queueing;

/// <summary>
/// The loop of a running queue: it reads the entries, opens and closes their sweeps, and writes down how they stand.
/// It never touches a sweep's own folder, whose disk may have stalled.
/// </summary>
internal sealed class QueueKeeper(RunningQueue queue)
{
    /// <summary>How often it looks for new entries.</summary>
    private static readonly TimeSpan Glance = TimeSpan.FromSeconds(0.5);

    /// <summary>How often it tries again to open a folder that another process is running.</summary>
    private static readonly TimeSpan TryAgain = TimeSpan.FromSeconds(5);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly QueueBoard _board = new(queue.Folder);
    private readonly Dictionary<SweepId, QueuedJob> _open = [];

    /// <summary>Each sweep as it stood when it was last opened or closed.</summary>
    private readonly Dictionary<SweepId, Contender> _last = [];

    /// <summary>
    /// How the last job of each entry has ended, by its ticket. A queue that starts remembers only what is finished,
    /// so that what had failed is tried again.
    /// </summary>
    private readonly Dictionary<Guid, JobOutcome> _outcomes = FinishedIn(queue.Folder);

    /// <summary>Returns once it is cancelled, and every sweep has saved its work.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        IReadOnlyList<QueueEntry> entries = _board.ReadEntries();
        while (!cancellation.IsCancellationRequested)
        {
            await CollectEndedAsync();
            entries = _board.ReadEntries();
            FollowChanges(entries);
            FollowLineup(entries);
            TryFoldersInUse(entries);
            _board.Post(StatesOf(entries), isRunning: true);
            await Task.WhenAny([Task.Delay(Glance, cancellation), .. _open.Values.Select(job => job.Ended)]);
        }

        await Task.WhenAll(_open.Values.Select(job => job.Ended));
        await CollectEndedAsync();
        _board.Post(StatesOf(entries), isRunning: false);
    }

    private static Dictionary<Guid, JobOutcome> FinishedIn(QueueFolder folder)
    {
        IReadOnlyList<EntryState> states = folder.ReadState()?.Entries ?? [];
        return states
            .Where(state => state.State == EntryState.Finished)
            .DistinctBy(state => state.Ticket)
            .ToDictionary(state => state.Ticket, _ => new JobOutcome(JobEnd.Finished));
    }

    private async Task CollectEndedAsync()
    {
        TimeSpan now = _clock.Elapsed;
        List<QueuedJob> ended = [.. _open.Values.Where(job => job.Ended.IsCompleted)];
        foreach (QueuedJob job in ended)
        {
            JobOutcome outcome = await job.Ended;
            if (outcome.End == JobEnd.FolderInUse && outcome != OutcomeOf(job.Entry))
            {
                queue.Say(job.Entry, $"waiting, since {outcome.Reason}");
            }

            _outcomes[job.Entry.Ticket] = outcome;
            _last[job.Entry.Id] = AsContender(job.Entry) with { IsOpen = false, Since = now };
            _open.Remove(job.Entry.Id);
            job.Dispose();
        }

        if (ended.Count > 0)
        {
            // A sweep leaves the buffers of its table and the native memory of its picture behind. The collector does
            // not see the latter, and would let a queue grow by some megabytes with each sweep.
            Garbage.GiveBack();
        }
    }

    private void FollowChanges(IReadOnlyList<QueueEntry> entries)
    {
        foreach (QueuedJob job in _open.Values)
        {
            QueueEntry? entry = entries.FirstOrDefault(entry => entry.Folder == job.Entry.Folder);
            if (entry is null)
            {
                job.Stop("it was taken out of the queue");
            }
            else if (!job.TryAdopt(entry))
            {
                job.Stop("it was entered again with other options");
            }
        }
    }

    /// <summary>Stops the sweeps whose turn is over, and opens those whose turn has come.</summary>
    private void FollowLineup(IReadOnlyList<QueueEntry> entries)
    {
        IEnumerable<QueueEntry> ready = entries.Where(entry => HasWork(entry) && !IsInUseElsewhere(entry));
        QueueEntry[] chosen = Lineup.Choose(ready.Select(AsContender), _clock.Elapsed);
        QueuedJob[] placed = [.. _open.Values.Where(job => !IsInUseElsewhere(job.Entry))];
        foreach (QueuedJob job in placed)
        {
            if (!chosen.Any(entry => entry.Id == job.Entry.Id))
            {
                job.Stop("it is the turn of other sweeps");
            }
        }

        // A sweep that is stopping still has its memory, so the next waits for its end.
        int room = Lineup.MostOpen - placed.Length;
        foreach (QueueEntry entry in chosen.Where(IsClosed).Take(room))
        {
            Open(entry);
        }
    }

    /// <summary>A try at a folder that is in use takes no other sweep's place until it has succeeded.</summary>
    private void TryFoldersInUse(IReadOnlyList<QueueEntry> entries)
    {
        foreach (QueueEntry entry in entries.Where(IsInUseElsewhere).Where(IsClosed))
        {
            TimeSpan sinceLastTry = _clock.Elapsed - _last[entry.Id].Since;
            if (sinceLastTry >= TryAgain)
            {
                Open(entry);
            }
        }
    }

    private void Open(QueueEntry entry)
    {
        int turns = _last.GetValueOrDefault(entry.Id)?.Turns ?? 0;
        _open[entry.Id] = new QueuedJob(queue, entry);
        _last[entry.Id] = new Contender(entry, IsOpen: true, _clock.Elapsed, HasAdvanced: false) { Turns = turns + 1 };
    }

    private bool IsClosed(QueueEntry entry) => !_open.ContainsKey(entry.Id);

    private JobOutcome? OutcomeOf(QueueEntry entry) => _outcomes.GetValueOrDefault(entry.Ticket);

    private bool HasWork(QueueEntry entry) => OutcomeOf(entry)?.LeavesWork ?? true;

    private bool IsInUseElsewhere(QueueEntry entry)
    {
        bool wasInUse = OutcomeOf(entry)?.End == JobEnd.FolderInUse;
        bool hasStartedSince = _open.GetValueOrDefault(entry.Id)?.HasStarted == true;
        return wasInUse && !hasStartedSince;
    }

    private Contender AsContender(QueueEntry entry)
    {
        if (_last.GetValueOrDefault(entry.Id) is not { } last)
        {
            return new Contender(entry, IsOpen: false, Since: TimeSpan.Zero, HasAdvanced: false);
        }

        return _open.GetValueOrDefault(entry.Id) is { } job
            ? last with { Entry = entry, HasAdvanced = job.HasAdvanced, IsStuck = job.IsStuck }
            : last with { Entry = entry };
    }

    private EntryState[] StatesOf(IReadOnlyList<QueueEntry> entries)
    {
        HashSet<Guid> running = [.. _open.Values.Where(job => job.HasStarted).Select(job => job.Entry.Ticket)];
        EntryState? StateOf(QueueEntry entry) => running.Contains(entry.Ticket)
            ? new EntryState(entry.Ticket, EntryState.Running)
            : OutcomeOf(entry)?.ToState(entry.Ticket);
        return [.. entries.Select(StateOf).OfType<EntryState>()];
    }
}
