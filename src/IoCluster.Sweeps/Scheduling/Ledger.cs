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

    /// <summary>A unit on its own fails when it has been lost this often in a row with no progress.</summary>
    public const int MaxLosses = 5;

    private readonly Book _book;
    private readonly ILedgerEffects _effects;
    private readonly Dispatcher _dispatcher;
    private readonly OrderedDictionary<WorkerId, WorkerState> _workers = [];

    /// <summary>The workers that have failures which were not stored.</summary>
    private readonly HashSet<WorkerState> _withholding = [];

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
    /// Raised for a unit that no worker survives, with the block that says so. <see cref="RecordFailure"/> follows once
    /// that is stored.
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

    /// <summary>A worker has passed its checks. One that was here before keeps its leases and its record.</summary>
    public void Join(WorkerInfo info)
    {
        if (!_workers.TryGetValue(info.Id, out WorkerState? worker))
        {
            // A worker that was started again takes the place of its earlier self.
            WorkerState? earlier = Workers.FirstOrDefault(other => !other.Connected && other.Info.Name == info.Name);
            _workers.Remove(earlier?.Info.Id ?? info.Id);
            worker = new WorkerState(info) { Done = earlier?.Done ?? 0 };
            _workers[info.Id] = worker;
        }

        worker.Connected = true;
        Answer(worker);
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

        Lease? LeaseOf(LeaseId task) => worker.Leases.Find(lease => lease.Id == task);
        bool HasAdvanced(TaskPulse pulse) => LeaseOf(pulse.Lease) is { } lease && pulse.Pulses > (lease.Pulses ?? 0);
        bool someTaskAdvanced = held.Any(HasAdvanced);
        foreach (TaskPulse pulse in held)
        {
            if (LeaseOf(pulse.Lease) is not { } lease)
            {
                _effects.Cancel(id, pulse.Lease);
                continue;
            }

            bool waitsBehindProgress = pulse.Waits || (pulse.Pulses == 0 && someTaskAdvanced);
            if (HasAdvanced(pulse) || waitsBehindProgress)
            {
                lease.Renewed = Age;
            }

            lease.Pulses = pulse.Pulses;
            lease.Share = pulse.Share is > 0 and <= 1 ? pulse.Share : 0;
        }

        worker.Rivals = rivals;
        Answer(worker);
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

    /// <summary>A worker has said goodbye. Its tasks are free again, and nothing is held against them.</summary>
    public void Leave(WorkerId id) => Disconnect(id, Requeue);

    /// <summary>The cluster says that a worker has vanished. Any of its tasks may have been the cause.</summary>
    public void Lose(WorkerId id)
    {
        // Tasks that had no thread are not the cause. Those of a low priority can wait through many a reboot.
        bool hadNoThread = _workers.GetValueOrDefault(id)?.IsTakenByOthers == true;
        Disconnect(id, hadNoThread ? Requeue : CountLoss);
    }

    /// <summary>False for a worker that is not known or is set aside. Nothing that it sends is stored.</summary>
    public bool Trusts(WorkerId id) => _workers.GetValueOrDefault(id) is { IsSetAside: false };

    /// <summary>The units of a block that are to be stored. It changes nothing.</summary>
    public Ranges Select(Report report, Offer offer) =>
        offer.Failed.IsEmpty ? offer.New : offer.New.Except(DeservingASecondTry(report, offer.Failed));

    /// <summary>A block has been dealt with.</summary>
    /// <param name="report">What its worker said of it.</param>
    /// <param name="offer">What it had.</param>
    /// <param name="stored">What <see cref="Select"/> chose, which is now in the journal and in the book.</param>
    /// <param name="savedAState">Whether it had a state, which is now in the snapshot store.</param>
    public void Record(Report report, Offer offer, Ranges stored, bool savedAState)
    {
        if (_workers.GetValueOrDefault(report.Worker) is not { } worker)
        {
            return;
        }

        worker.Done += stored.Count;
        List<WorkerState> refuted = EndWithholding(stored, offer.Failed);
        Withhold(worker, offer.Failed.Except(stored));
        if (worker.Leases.Find(lease => lease.Id == report.Lease) is { } lease)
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

        Answer(worker);
    }

    /// <summary>The failure of a unit that was given up is safe in the journal.</summary>
    public void RecordFailure(long unit)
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

    /// <summary>
    /// The failures that are not to be stored yet. A failure may be the worker's fault, so it is stored only at the
    /// second try, or when no other worker could try. A block that is sent again after its lease has ended is no second
    /// try.
    /// </summary>
    private Ranges DeservingASecondTry(Report report, Ranges failed)
    {
        WorkerState worker = _workers[report.Worker];
        if (!Dispatcher.HasOther(Workers, worker, _book.MemoryNeeded(failed.First)))
        {
            return Ranges.None;
        }

        bool isLeased = worker.Leases.Exists(lease => lease.Id == report.Lease);
        IEnumerable<WorkerState> firstTries = _withholding.Where(first => first != worker || isLeased);
        return firstTries.Aggregate(failed, (untried, first) => untried.Except(first.Withheld));
    }

    /// <summary>Notes the failures that were not stored and still need work.</summary>
    private void Withhold(WorkerState worker, Ranges failed)
    {
        Ranges open = _book.Unsettled(failed);
        if (!open.IsEmpty)
        {
            worker.Withheld = worker.Withheld.Union(open);
            _withholding.Add(worker);
        }
    }

    /// <summary>
    /// Notes that these units have had their second try. It returns the workers that are refuted, because a unit that
    /// failed on them has now succeeded.
    /// </summary>
    private List<WorkerState> EndWithholding(Ranges stored, Ranges failed)
    {
        bool IsRefuted(WorkerState first) => !first.Withheld.Intersect(stored).Except(failed).IsEmpty;
        List<WorkerState> refuted = [.. _withholding.Where(IsRefuted)];
        foreach (WorkerState first in _withholding)
        {
            first.Withheld = first.Withheld.Except(stored);
        }

        _withholding.RemoveWhere(first => first.Withheld.IsEmpty);
        return refuted;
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
    private void Answer(WorkerState worker)
    {
        worker.LastHeard = Age;
        _dispatcher.Fill(worker, Workers, Age, justHeard: true);
    }

    private void Disconnect(WorkerId id, Action<Lease> then)
    {
        if (_workers.GetValueOrDefault(id) is { } worker)
        {
            worker.Connected = false;
            foreach (Lease lease in worker.Leases.ToList())
            {
                Dispatcher.Release(lease);
                then(lease);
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

        // A task with nothing to remember is dissolved, so that its units are cut anew to suit the next worker.
        bool hasNothingToRemember = task is { Leases: [], Losses: 0, Avoid: null };
        if (!Backlog.NeedsWork(task) || hasNothingToRemember)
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
        task.Losses = gotFurther ? Math.Max(task.Losses, 1) : task.Losses + 1;
        if (task.Leases.Count == 0 && units.Count > 1)
        {
            Backlog.Split(task, Math.Min(task.Losses, 2));
        }
        else if (task.Leases.Count == 0 && units.Count == 1 && task.Losses >= MaxLosses)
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
        GivenUp?.Invoke(onlyUnit.First, _book.Describe(onlyUnit).Fail(head, place: 0, Why));
    }
}
