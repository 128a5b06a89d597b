using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// Chooses a worker's next task. Tasks that came back go first, then new ones, and at the end of a sweep repeats of
/// those that are overdue.
/// </summary>
internal sealed class Dispatcher(Book book, Backlog backlog, ILedgerEffects effects, LeaseId firstLease, Seat seat)
{
    private const int MaxLeasesOfTask = 3;

    /// <summary>
    /// Twice what a task should take. A task that is out for longer is worth repeating on an idle thread.
    /// </summary>
    private static readonly TimeSpan Overdue = TimeSpan.FromSeconds(1);

    private readonly Identity _identity = Identity.Of(book.Sweep.Setup);
    private long _nextLease = firstLease.Value;

    /// <summary>Once this is true, no further task is handed out.</summary>
    public bool IsClosed { get; set; }

    /// <summary>True if another worker than this one could compute a unit that needs so much memory.</summary>
    public static bool HasOther(IEnumerable<WorkerState> workers, WorkerState worker, long memory) =>
        workers.Any(other => other != worker && other.CanWork && other.Info.Memory >= memory);

    public static void Release(Lease lease)
    {
        lease.Worker.Leases.Remove(lease);
        lease.Task.Leases.Remove(lease);
    }

    public void Cancel(Lease lease)
    {
        Release(lease);
        effects.Cancel(lease.Worker.Info.Id, lease.Id);
    }

    public void FillAll(IReadOnlyCollection<WorkerState> workers, TimeSpan now)
    {
        foreach (WorkerState worker in workers)
        {
            Fill(worker, workers, now, justHeard: false);
        }
    }

    /// <summary>
    /// Gives a worker as many tasks as it should hold. A task that was lost goes only to a worker that was just heard
    /// from, so that it is not blamed for one that was already dead.
    /// </summary>
    public void Fill(WorkerState worker, IReadOnlyCollection<WorkerState> workers, TimeSpan now, bool justHeard)
    {
        if (!worker.HoldsSuspect)
        {
            seat.Quarantine.Release(worker.Info.Id, seat.Sweep);
        }

        if (!worker.CanWork || IsClosed)
        {
            return;
        }

        if (worker.Rivals != default && worker.IdleThreads < 0)
        {
            // Another sweep has a better use for the threads of repeats.
            worker.Leases.FindAll(lease => lease.IsRepeat).ForEach(Cancel);
        }

        while (worker.WantsTask && Next(worker, workers, justHeard) is { } task)
        {
            // A repeat only uses a thread that had nothing better to do.
            bool isFull = worker.Leases.Count >= worker.Info.Threads;
            if (isFull && worker.Leases.Find(lease => lease.IsRepeat) is { } repeat)
            {
                Cancel(repeat);
            }

            Assign(worker, task, now);
        }

        while (justHeard && worker.IdleThreads > 0 && ToRepeat(worker, now) is { } task)
        {
            // If the task has not started on its worker, it moves here instead of being computed twice.
            task.Leases.FindAll(lease => lease.Pulses == 0).ForEach(Cancel);
            Assign(worker, task, now);
        }
    }

    private OpenTask? Next(WorkerState worker, IReadOnlyCollection<WorkerState> workers, bool justHeard)
    {
        OpenTask? returned = backlog.TakeReturned(task => TryGiveBack(task, worker, workers, justHeard));
        if (returned is not null || !backlog.HasFree)
        {
            return returned;
        }

        // Tasks shrink towards the end of a sweep, so that all threads finish together.
        long threads = workers.Where(other => other.CanWork).Sum(other => (long)other.Info.Threads);
        int length = worker.TaskLength(share: backlog.FreeCount / (2 * threads), book.LongestTask);
        return backlog.Cut(length, worker.HasRoomFor);
    }

    /// <summary>Whether a task that came back may go to this worker. If so, a suspect has its place reserved.</summary>
    private bool TryGiveBack(OpenTask task, WorkerState worker, IEnumerable<WorkerState> workers, bool justHeard)
    {
        bool couldBeBlamedWrongly = task.Losses > 0 && !justHeard;
        if (couldBeBlamedWrongly || !worker.HasRoomFor(task.Memory) || !backlog.NeedsWork(task))
        {
            return false;
        }

        bool failedHere = task.Avoid == worker;
        if (failedHere && HasOther(workers, worker, task.Memory))
        {
            return false;
        }

        if (!task.IsSuspect)
        {
            return true;
        }

        // A worker holds one suspect at a time. With two, its loss would not show which of them was the cause.
        return !worker.HoldsSuspect && seat.Quarantine.TryClaim(worker.Info.Id, seat.Sweep);
    }

    /// <summary>
    /// The overdue task that most needs another worker. One with fewer leases goes first, then one that has not
    /// started, and then the oldest.
    /// </summary>
    private OpenTask? ToRepeat(WorkerState worker, TimeSpan now) => backlog.Tasks
        .Where(task => IsOverdue(task, now) && CanRepeat(worker, task))
        .MinBy(task => (task.Leases.Count, task.Leases[0].Pulses != 0, task.Leases[0].Issued));

    /// <summary>Each further repeat waits longer, since the task is then more likely to be long than stuck.</summary>
    private static bool IsOverdue(OpenTask task, TimeSpan now)
    {
        int leases = task.Leases.Count;
        if (leases is 0 or >= MaxLeasesOfTask)
        {
            return false;
        }

        return now - task.Leases[^1].Issued >= Overdue * leases * leases;
    }

    private bool CanRepeat(WorkerState worker, OpenTask task)
    {
        bool holdsItAlready = task.Leases.Exists(lease => lease.Worker == worker);
        if (holdsItAlready || task.IsSuspect || task.Avoid == worker)
        {
            return false;
        }

        return worker.HasRoomFor(task.Memory) && backlog.NeedsWork(task);
    }

    private void Assign(WorkerState worker, OpenTask task, TimeSpan now)
    {
        var lease = new Lease(new LeaseId(_nextLease++), worker, task, now);
        worker.Leases.Add(lease);
        task.Leases.Add(lease);
        Work work = book.Describe(backlog.Unsettled(task));
        PointsHash points = book.Sweep.Points.Typed.Hash;
        var assignment = new Assignment(lease.Id, _identity, points, work, AfterLoss: task.Losses > 0)
        {
            Sweep = seat.Sweep,
            Memory = task.Memory,
        };
        effects.Assign(worker.Info.Id, assignment);
    }
}
