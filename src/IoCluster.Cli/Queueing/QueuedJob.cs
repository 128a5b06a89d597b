using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cli.Sweeping;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Queueing;

/// <summary>An entry while its sweep is open. Whatever goes wrong ends here, as the state of that entry.</summary>
internal sealed class QueuedJob : IDisposable
{
    private readonly RunningQueue _queue;
    private readonly CancellationTokenSource _stop;
    private readonly Seat _seat;
    private readonly SweepFolder _folder;
    private long? _unitsAtFirst;
    private volatile bool _hasStarted;
    private volatile bool _hasAdvanced;
    private volatile bool _isStuck;

    public QueuedJob(RunningQueue queue, QueueEntry entry)
    {
        _queue = queue;
        _stop = CancellationTokenSource.CreateLinkedTokenSource(queue.App.Cancellation);
        _seat = queue.Station.SeatInQueue(entry.Id, entry.Priority);
        _folder = new SweepFolder(entry.Folder);
        Entry = entry;
        Ended = ActorSystems.OnOwnThread(() => RunAsync(entry)).Unwrap();
    }

    public QueueEntry Entry { get; private set; }

    /// <summary>Completes when the sweep has let go of its folder.</summary>
    public Task<JobOutcome> Ended { get; }

    /// <summary>Whether its folder has the entry's request, and shows its progress.</summary>
    public bool HasStarted => _hasStarted;

    /// <summary>
    /// Whether it has finished any unit. Those of a retry do not count, since a retry that is stopped begins anew.
    /// </summary>
    public bool HasAdvanced => _hasAdvanced && !Entry.Retry;

    /// <summary>Whether no worker can take its tasks.</summary>
    public bool IsStuck => _isStuck;

    private bool IsStopping => _stop.IsCancellationRequested;

    /// <summary>Takes over a new entry of its folder, unless that asks for other work.</summary>
    public bool TryAdopt(QueueEntry entry)
    {
        bool isSameWork = entry.Ticket == Entry.Ticket || (entry.SweepFile == Entry.SweepFile && !entry.Retry);
        if (isSameWork)
        {
            Entry = entry;
            _seat.Priority = entry.Priority;
        }

        return isSameWork;
    }

    /// <summary>Makes it save the work in hand, and end.</summary>
    public void Stop(string why)
    {
        if (!IsStopping)
        {
            Say($"stopping, since {why}");
            _ = _stop.CancelAsync();
        }
    }

    public void Dispose() => _stop.Dispose();

    private async Task<JobOutcome> RunAsync(QueueEntry entry)
    {
        App app = _queue.App with { Cancellation = _stop.Token };
        Journal? journal = null;
        try
        {
            Sweep sweep = ReadSweep(entry);
            Request options = JournalOptions.ForFolder(_queue.Options, _folder);
            journal = JournalOptions.OpenJournal(app, _folder, options, Say, toRun: sweep);
            return await ComputeAsync(app, sweep, journal, entry.Retry);
        }
        catch (OperationCanceledException) when (app.Cancellation.IsCancellationRequested)
        {
            return new JobOutcome(JobEnd.Stopped);
        }
        catch (InputException refusal) when (journal?.IsLocked() == true && !HasStarted)
        {
            return new JobOutcome(JobEnd.FolderInUse, refusal.Message);
        }
        catch (Exception error)
        {
            string reason = App.Describe(error);
            Say($"failed: {reason}");
            return new JobOutcome(JobEnd.Failed, reason);
        }
    }

    private Sweep ReadSweep(QueueEntry entry)
    {
        // A folder that was moved, or whose disk is not mounted, must not be made anew with all its work to do again.
        if (!Directory.Exists(_folder.Path))
        {
            throw new InputException(
                $"the queue's machine has no folder {entry.Folder}. Enter the sweep again from a path that it sees");
        }

        Sweep sweep = Sweep.From(_queue.App.Catalog, _queue.Folder.ReadRequest(_queue.App.Catalog, entry));
        if (_queue.Station.Reception is null)
        {
            _queue.Machine.CheckRoom(sweep.MostMemoryNeeded());
        }

        _folder.CheckRoomForPictures(sweep);
        return sweep;
    }

    private async Task<JobOutcome> ComputeAsync(App app, Sweep sweep, Journal journal, bool retry)
    {
        var options = new RunnerOptions(_queue.Station, Say, Note) { Seat = _seat };
        var job = new SweepJob(app, sweep, _folder, journal, options) { Retry = retry, Notes = ["started"] };
        SweepSummary summary = await job.RunAsync();
        if (!summary.IsComplete)
        {
            Say("stopped");
            return new JobOutcome(JobEnd.Stopped);
        }

        Say($"finished: {summary.ToText(_folder)}");
        return new JobOutcome(JobEnd.Finished);
    }

    private void Note(SweepStatus status)
    {
        _hasStarted = true;
        _unitsAtFirst ??= status.UnitsDone;
        _hasAdvanced |= status.UnitsDone != _unitsAtFirst;

        // A sweep that is stopping no longer waits for workers, but the queue must remember that it did.
        if (!IsStopping)
        {
            _isStuck = status.Waiting is not null;
        }
    }

    private void Say(string message) => _queue.Say(Entry, message);
}
