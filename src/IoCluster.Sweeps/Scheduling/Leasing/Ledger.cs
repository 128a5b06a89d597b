using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// The rules of a sweep: who computes what, and what is stored. It is plain code with one method for each event. Time
/// comes in through <see cref="Tick"/>, and effects leave through <see cref="ILedgerEffects"/>. Every unit is settled,
/// in one task, or free.
/// </summary>
internal sealed class Ledger
{
    /// <summary>A lease that shows no progress for this long goes to another worker.</summary>
    public static readonly TimeSpan Stall = TimeSpan.FromSeconds(20);

    /// <summary>A task of one unit fails when it has been lost this often in a row with no progress.</summary>
    public const int MaxLosses = 5;

    private readonly Book _book;
    private readonly ILedgerEffects _effects;
    private readonly Dispatcher _dispatcher;
    private readonly OrderedDictionary<WorkerId, WorkerState> _workers = [];
    private readonly SecondTries _secondTries = new();

    /// <summary>Tasks whose failure is on its way to the journal, by their one unit.</summary>
    private readonly Dictionary<long, OpenTask> _givenUp = [];

    public Ledger(Book book, ILedgerEffects effects, LeaseId firstLease, Seat? seat = null)
    {
        _book = book;
        _effects = effects;
        Backlog = new Backlog(book);
        _dispatcher = new Dispatcher(book, Backlog, effects, firstLease, seat ?? Seat.Alone());
    }

    /// <summary>
    /// Raised for a unit that no worker survives, with the block that says so. <see cref="NoteFailureStored"/> follows
    /// once that is stored.
    /// </summary>
    public event Action<long, Block>? GivenUp;

    public Backlog Backlog { get; }

    /// <summary>The ledger's own time: the sum of its ticks.</summary>
    public TimeSpan Age { get; private set; }

    public IReadOnlyCollection<WorkerState> Workers => _workers.Values;

    /// <summary>True once every task has ended that <see cref="Drain"/> has stopped.</summary>
    public bool IsDrained => _dispatcher.IsClosed && Workers.All(worker => worker.Leases.Count == 0);

    public bool IsConnected(WorkerId id) => _workers.GetValueOrDefault(id)?.Connected == true;

    public TimeSpan SinceHeard(WorkerState worker) => Age - worker.LastHeard;

    /// <summary>A worker has passed its checks. One that was here before keeps its leases and its counts.</summary>
    public void Join(WorkerInfo info)
    {
        if (!_workers.TryGetValue(info.Id, out WorkerState? worker))
        {
            // A worker that was started again takes the place of its earlier self.
            WorkerState? earlier = Workers.FirstOrDefault(other => !other.Connected && other.Info.Name == info.Name);
            if (earlier is not null)
            {
                _workers.Remove(earlier.Info.Id);
            }

            worker = new WorkerState(info) { Done = earlier?.Done ?? 0 };
            _workers[info.Id] = worker;
        }

        worker.Connected = true;
        NoteAlive(worker);
    }

    /// <summary>The sum of the shares that are done of the runs under way. A repeated run counts once.</summary>
    public double ShareUnderWay() => Workers
        .SelectMany(worker => worker.Leases)
        .GroupBy(lease => lease.Task)
        .Sum(leases => leases.Max(lease => lease.Share));

    /// <summary>A heartbeat, with the worker's tasks of this sweep and what it holds of others.</summary>
    public void Heard(WorkerId id, IReadOnlyList<TaskPulse> held, Rivals rivals = default)
    {
        if (_workers.GetValueOrDefault(id) is not { Connected: true } worker)
        {
            return;
        }

        bool HasAdvanced(TaskPulse pulse) => worker.Find(pulse.Lease)?.IsAdvancedBy(pulse) == true;
        bool someTaskAdvanced = held.Any(HasAdvanced);
        foreach (TaskPulse pulse in held)
        {
            if (worker.Find(pulse.Lease) is not { } lease)
            {
                _effects.Cancel(id, pulse.Lease);
                continue;
            }

            bool isQueuedBehindProgress = pulse.Pulses == 0 && someTaskAdvanced;
            if (HasAdvanced(pulse) || isQueuedBehindProgress || pulse.Waits)
            {
                lease.Renewed = Age;
            }

            lease.Pulses = pulse.Pulses;
            lease.Share = pulse.Share is > 0 and <= 1 ? pulse.Share : 0;
        }

        worker.Rivals = rivals;
        NoteAlive(worker);
    }

    /// <summary>The sweep is to stop. Each task is told to send what it has, and keeps its lease until then.</summary>
    public void Drain()
    {
        _dispatcher.IsClosed = true;
        foreach (Lease lease in Workers.SelectMany(worker => worker.Leases))
        {
            _effects.Cancel(lease.Worker.Info.Id, lease.Id);
        }
    }

    /// <summary>A worker has said goodbye. Its tasks are free again, and this does not count as a loss.</summary>
    public void Leave(WorkerId id) => Disconnect(id, Requeue);

    /// <summary>The cluster says that a worker has vanished. Any of its tasks may have been the cause.</summary>
    public void Lose(WorkerId id)
    {
        // A task that had no thread cannot have killed the worker. If such losses counted, they would in the end fail
        // a sound task of a low priority.
        bool hadNoThread = _workers.GetValueOrDefault(id)?.IsTakenByOthers == true;
        Disconnect(id, hadNoThread ? Requeue : CountLoss);
    }

    /// <summary>False for a worker that is not known or is set aside. Nothing that it sends is stored.</summary>
    public bool Trusts(WorkerId id) => _workers.GetValueOrDefault(id) is { IsSetAside: false };

    /// <summary>The units of a block that are to be stored. It changes nothing.</summary>
    public Ranges Select(Report report, Offer offer)
    {
        if (offer.Failed.IsEmpty)
        {
            return offer.New;
        }

        WorkerState worker = _workers[report.Worker];
        bool anotherCouldTry = Dispatcher.HasOther(Workers, worker, _book.MemoryNeeded(offer.Failed.First));
        if (!anotherCouldTry)
        {
            return offer.New;
        }

        bool isLeased = worker.Find(report.Lease) is not null;
        return offer.New.Except(_secondTries.FirstFailures(worker, offer.Failed, isLeased));
    }

    /// <summary>A block has been dealt with.</summary>
    /// <param name="report">What its worker said of it.</param>
    /// <param name="offer">The units that it has results for.</param>
    /// <param name="stored">What <see cref="Select"/> chose, which is now in the journal and in the book.</param>
    /// <param name="savedAState">Whether it had a state, which is now in the snapshot store.</param>
    public void NoteStored(Report report, Offer offer, Ranges stored, bool savedAState)
    {
        if (_workers.GetValueOrDefault(report.Worker) is not { } worker)
        {
            return;
        }

        worker.Done += stored.Count;
        List<WorkerState> refuted = _secondTries.RefutedBy(succeeded: stored.Except(offer.Failed));
        _secondTries.NoteStored(stored);
        _secondTries.Withhold(worker, _book.Unsettled(offer.Failed.Except(stored)));
        if (worker.Find(report.Lease) is { } lease)
        {
            bool madeProgress = savedAState || !stored.IsEmpty;
            if (madeProgress)
            {
                lease.Task.Losses = 0;
            }

            lease.UnitsReceived += offer.All.Count;
            if (report.Ends)
            {
                End(lease, report.Seconds);
            }
        }

        foreach (WorkerState other in refuted.Where(other => other != worker))
        {
            other.Refutations++;
            if (other.IsSetAside)
            {
                Recall(other.Leases);
            }
        }

        NoteAlive(worker);
    }

    /// <summary>The failure of a unit that was given up is safe in the journal.</summary>
    public void NoteFailureStored(long unit)
    {
        if (_givenUp.Remove(unit, out OpenTask? task))
        {
            Backlog.Dissolve(task);
        }
    }

    /// <summary>Time has passed, by a monotonic clock.</summary>
    public void Tick(TimeSpan elapsed)
    {
        Age += elapsed;

        // A late block or a lower goal may have settled a task that is still being computed.
        foreach (OpenTask task in Backlog.Tasks.Where(task => !_givenUp.ContainsValue(task)).ToList())
        {
            if (Backlog.NeedsWork(task))
            {
                Recall(task.Leases.FindAll(lease => Age - lease.Renewed > Stall));
            }
            else
            {
                Drop(task);
            }
        }

        _dispatcher.FillAll(Workers, Age);
    }

    /// <summary>A task has sent its last block. If some of it failed, another worker is to try that.</summary>
    private void End(Lease lease, double seconds)
    {
        WorkerState worker = lease.Worker;
        worker.Measure((int)lease.UnitsReceived, seconds);
        bool someFailed = !worker.Withheld.Intersect(lease.Task.Units).IsEmpty;
        lease.Task.Avoid = someFailed ? worker : null;
        Dispatcher.Release(lease);
        Requeue(lease);
    }

    /// <summary>A worker has shown that it is alive, so it may get any task.</summary>
    private void NoteAlive(WorkerState worker)
    {
        worker.LastHeard = Age;
        _dispatcher.Fill(worker, Workers, Age, justHeard: true);
    }

    private void Disconnect(WorkerId id, Action<Lease> afterRelease)
    {
        if (_workers.GetValueOrDefault(id) is { } worker)
        {
            worker.Connected = false;
            foreach (Lease lease in worker.Leases.ToList())
            {
                Dispatcher.Release(lease);
                afterRelease(lease);
            }
        }
    }

    /// <summary>Takes leases back from workers that are still there.</summary>
    private void Recall(IEnumerable<Lease> leases)
    {
        foreach (Lease lease in leases.ToList())
        {
            _dispatcher.Cancel(lease);
            lease.Task.Avoid = null;
            Requeue(lease);
        }
    }

    private void Drop(OpenTask task)
    {
        task.Leases.ToList().ForEach(_dispatcher.Cancel);
        Backlog.Dissolve(task);
    }

    /// <summary>Decides what becomes of a task once one of its leases has ended.</summary>
    private void Requeue(Lease ended)
    {
        OpenTask task = ended.Task;

        // A task with no history of losses or failures is dissolved, so that its units are cut to suit the next worker.
        bool isPlain = task is { Leases: [], Losses: 0, Avoid: null };
        if (isPlain || !Backlog.NeedsWork(task))
        {
            Drop(task);
        }
        else if (task.Leases.Count == 0)
        {
            Backlog.Return(task);
        }
    }

    /// <summary>Halves a lost task, until a unit that kills its workers stands alone and fails alone.</summary>
    private void CountLoss(Lease lost)
    {
        OpenTask task = lost.Task;
        Ranges units = Backlog.Unsettled(task);

        // A unit that gets further each time is merely long, and is not what kills its workers.
        bool gotFurther = units.Count == 1 && lost.Pulses > task.MostPulses;
        task.MostPulses = Math.Max(task.MostPulses, lost.Pulses ?? 0);
        bool isFirstLoss = task.Losses == 0;
        if (isFirstLoss || !gotFurther)
        {
            task.Losses++;
        }

        bool wasLastLease = task.Leases.Count == 0;
        if (wasLastLease && units.Count > 1)
        {
            Backlog.Split(task, Math.Min(task.Losses, OpenTask.LossesOfASuspect));
        }
        else if (wasLastLease && units.Count == 1 && task.Losses >= MaxLosses)
        {
            GiveUp(task, units);
        }
        else
        {
            Requeue(lost);
        }
    }

    private void GiveUp(OpenTask task, Ranges onlyUnit)
    {
        const string Why = "every worker that took this point was lost before it made any progress";
        _givenUp[onlyUnit.First] = task;
        BlockHead head = Bench.For(_book.Sweep, "coordinator").Head;
        Block failure = _book.Describe(onlyUnit).Fail(head, place: 0, Why);
        GivenUp?.Invoke(onlyUnit.First, failure);
    }
}
