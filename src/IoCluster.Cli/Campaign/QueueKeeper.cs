using System.Diagnostics;
using IoCluster.Cli.Display;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cli.Campaign;

/// <summary>
/// The loop of a running queue: it reads the entries, opens and closes their sweeps, and writes down how they stand.
/// It never touches a sweep's own folder, whose disk may have stalled.
/// </summary>
internal sealed class QueueKeeper(RunningQueue queue)
{
    private static readonly TimeSpan Glance = TimeSpan.FromSeconds(0.5);

    /// <summary>How often it tries again to open a folder that another process is running.</summary>
    private static readonly TimeSpan TryAgain = TimeSpan.FromSeconds(5);

    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private readonly QueueBoard _board = new(queue.Folder);
    private readonly Dictionary<SweepId, QueuedJob> _open = [];

    /// <summary>When each sweep was last opened or closed.</summary>
    private readonly Dictionary<SweepId, TimeSpan> _since = [];

    /// <summary>How often each was opened.</summary>
    private readonly Dictionary<SweepId, int> _turns = [];

    /// <summary>
    /// How the last run of each entry has ended, by its ticket. What had failed is tried again when a queue starts.
    /// </summary>
    private readonly Dictionary<Guid, EntryState> _ends = (queue.Folder.ReadState()?.Entries ?? [])
        .Where(state => state.State == EntryState.Finished)
        .DistinctBy(state => state.Ticket)
        .ToDictionary(state => state.Ticket);

    /// <summary>Returns once it is cancelled, and every sweep has saved its work.</summary>
    public async Task RunAsync(CancellationToken cancellation)
    {
        IReadOnlyList<QueueEntry> entries = _board.ReadEntries();
        while (!cancellation.IsCancellationRequested)
        {
            await CollectEndedAsync();
            entries = _board.ReadEntries();
            FollowChanges(entries);
            OpenAndClose(entries);
            _board.Post(StatesOf(entries), isRunning: true);
            await Task.WhenAny([Task.Delay(Glance, cancellation), .. _open.Values.Select(job => job.Ended)]);
        }

        await Task.WhenAll(_open.Values.Select(job => job.Ended));
        await CollectEndedAsync();
        _board.Post(StatesOf(entries), isRunning: false);
    }

    private async Task CollectEndedAsync()
    {
        TimeSpan now = _clock.Elapsed;
        foreach (QueuedJob job in _open.Values.Where(job => job.Ended.IsCompleted).ToList())
        {
            (string state, string? reason) = await job.Ended;
            var end = new EntryState(job.Entry.Ticket, state, reason);
            if (end is { State: EntryState.Waiting, Reason: not null } && end != _ends.GetValueOrDefault(end.Ticket))
            {
                Terminal.Log($"{SweepList.FolderOf(job.Entry.Folder).Path}: waiting, since {reason}");
            }

            _ends[end.Ticket] = end;
            _since[job.Entry.Id] = now;
            _open.Remove(job.Entry.Id);
            job.Dispose();
        }
    }

    private void FollowChanges(IReadOnlyList<QueueEntry> entries)
    {
        foreach (QueuedJob job in _open.Values)
        {
            if (entries.FirstOrDefault(entry => entry.Folder == job.Entry.Folder) is not { } entry)
            {
                job.Stop("it was taken out of the queue");
            }
            else if (!job.TryAdopt(entry))
            {
                job.Stop("it was entered again with other options");
            }
        }
    }

    private void OpenAndClose(IReadOnlyList<QueueEntry> entries)
    {
        QueueEntry[] chosen = Lineup.Choose(entries.Where(HasWork).Select(AsContender), _clock.Elapsed);
        foreach (QueuedJob job in _open.Values.Where(job => !chosen.Any(entry => entry.Id == job.Entry.Id)))
        {
            job.Stop("it is the turn of other sweeps");
        }

        // One that is closing still has its memory, so the next waits for its end.
        int room = Lineup.MostOpen - _open.Count;
        foreach (QueueEntry entry in chosen.Where(entry => !_open.ContainsKey(entry.Id)).Take(room))
        {
            _open[entry.Id] = new QueuedJob(queue, entry);
            _since[entry.Id] = _clock.Elapsed;
            _turns[entry.Id] = _turns.GetValueOrDefault(entry.Id) + 1;
        }
    }

    private bool HasWork(QueueEntry entry) => _ends.GetValueOrDefault(entry.Ticket) switch
    {
        null or { State: EntryState.Waiting, Reason: null } => true,
        { State: EntryState.Waiting } => _open.ContainsKey(entry.Id) || _clock.Elapsed - _since[entry.Id] >= TryAgain,
        _ => false,
    };

    private Contender AsContender(QueueEntry entry)
    {
        QueuedJob? job = _open.GetValueOrDefault(entry.Id);
        TimeSpan since = _since.GetValueOrDefault(entry.Id);
        return new Contender(entry, IsOpen: job is not null, since, job?.HasAdvanced == true)
        {
            Turns = _turns.GetValueOrDefault(entry.Id),
        };
    }

    private EntryState[] StatesOf(IReadOnlyList<QueueEntry> entries)
    {
        HashSet<Guid> running = [.. _open.Values.Where(job => job.HasStarted).Select(job => job.Entry.Ticket)];
        EntryState? StateOf(QueueEntry entry) => running.Contains(entry.Ticket)
            ? new EntryState(entry.Ticket, EntryState.Running)
            : _ends.GetValueOrDefault(entry.Ticket);
        return [.. entries.Select(StateOf).OfType<EntryState>()];
    }
}
