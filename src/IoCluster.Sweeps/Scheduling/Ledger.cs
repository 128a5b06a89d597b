using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// The rules of a sweep: who computes what, and what is stored. It is plain code with one method for each event; time comes in
/// through <see cref="Tick"/> and effects leave through <see cref="ILedgerEffects"/>. Every unit is settled, in one batch, or
/// free.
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

    /// <summary>Batches whose failure is on its way to the journal, by their one unit.</summary>
    private readonly Dictionary<long, Batch> _givenUp = [];

    public Ledger(Book book, ILedgerEffects effects, TaskId firstTask, Seat? seat = null)
    {
        _book = book;
        _effects = effects;
        Backlog = new Backlog(book);
        _dispatcher = new Dispatcher(book, Backlog, effects, firstTask, seat ?? Seat.Alone());
    }

    /// <summary>
    /// Raised for a unit that no worker survives, with the block that says so. <see cref="RecordFailure"/> follows once that
    /// is stored.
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
            _workers[info.Id] = worker = new WorkerState(info) { Done = earlier?.Done ?? 0 };
        }

        worker.Connected = true;
        Answer(worker);
    }

    /// <summary>The sum of the shares that are done of the runs under way. A repeated run counts once.</summary>
    public double ShareUnderWay() => Workers
        .SelectMany(worker => worker.Leases)
        .GroupBy(lease => lease.Batch)
        .Sum(leases => leases.Max(lease => lease.Share));

    /// <summary>A heartbeat, with the worker's tasks of this sweep and what it holds of others.</summary>
    public void Heard(WorkerId id, IReadOnlyList<TaskPulse> held, Rivals rivals = default)
    {
        if (_workers.GetValueOrDefault(id) is not { Connected: true } worker)
        {
            return;
        }

        Lease? LeaseOf(TaskId task) => worker.Leases.Find(lease => lease.Id == task);
        bool advances = held.Any(pulse => LeaseOf(pulse.Task) is { } lease && pulse.Pulses > (lease.Pulses ?? 0));
        foreach (TaskPulse pulse in held)
        {
            if (LeaseOf(pulse.Task) is not { } lease)
            {
                _effects.Cancel(id, pulse.Task);
                continue;
            }

            bool showsProgress = pulse.Pulses == 0 ? advances : pulse.Pulses > (lease.Pulses ?? 0);
            lease.Renewed = showsProgress || pulse.Waits ? Age : lease.Renewed;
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
        if (worker.Leases.Find(lease => lease.Id == report.Task) is { } lease)
        {
            bool madeProgress = savedAState || !stored.IsEmpty;
            lease.Batch.Losses = madeProgress ? 0 : lease.Batch.Losses;
            lease.UnitsReceived += offer.All.Count;
            if (report.Ends)
            {
                worker.Measure((int)lease.UnitsReceived, report.Seconds);
                lease.Batch.Avoid = worker.Withheld.Intersect(lease.Batch.Units).IsEmpty ? null : worker;
                Dispatcher.Release(lease);
                Requeue(lease);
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
        if (_givenUp.Remove(unit, out Batch? batch))
        {
            Backlog.Dissolve(batch);
        }
    }

    /// <summary>Time has passed, by a monotonic clock.</summary>
    public void Tick(TimeSpan elapsed)
    {
        Age += elapsed;

        // A late block or a lower goal may have settled a batch that is still being computed.
        foreach (Batch batch in Backlog.Batches.Where(batch => !_givenUp.ContainsValue(batch)).ToList())
        {
            if (Backlog.NeedsWork(batch))
            {
                Recall(batch.Leases.FindAll(lease => Age - lease.Renewed > Stall));
            }
            else
            {
                Drop(batch);
            }
        }

        _dispatcher.FillAll(Workers, Age);
    }

    /// <summary>
    /// A failure may be the worker's fault, so it is stored only at the second try or when no one else could try. The same block
    /// sent again, its lease being over, is no second try.
    /// </summary>
    private Ranges DeservingASecondTry(Report report, Ranges failed)
    {
        WorkerState worker = _workers[report.Worker];
        if (!Dispatcher.HasOther(Workers, worker, _book.MemoryNeeded(failed.First)))
        {
            return Ranges.None;
        }

        bool isLeased = worker.Leases.Exists(lease => lease.Id == report.Task);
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

    /// <summary>These units have had their second try. Returns the workers that had failed one which now succeeded.</summary>
    private List<WorkerState> EndWithholding(Ranges stored, Ranges failed)
    {
        List<WorkerState> refuted = [.. _withholding.Where(first => !first.Withheld.Intersect(stored).Except(failed).IsEmpty)];
        foreach (WorkerState first in _withholding)
        {
            first.Withheld = first.Withheld.Except(stored);
        }

        _withholding.RemoveWhere(first => first.Withheld.IsEmpty);
        return refuted;
    }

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
            lease.Batch.Avoid = null;
            Requeue(lease);
        }
    }

    private void Drop(Batch batch)
    {
        batch.Leases.ToList().ForEach(_dispatcher.Cancel);
        Backlog.Dissolve(batch);
    }

    /// <summary>Decides what becomes of a batch once one of its leases has ended.</summary>
    private void Requeue(Lease ended)
    {
        Batch batch = ended.Batch;
        if (!Backlog.NeedsWork(batch) || batch is { Leases: [], Losses: 0, Avoid: null })
        {
            Drop(batch);
        }
        else if (batch.Leases.Count == 0)
        {
            Backlog.Return(batch);
        }
    }

    /// <summary>Halves a lost batch, until a unit that kills its workers stands alone and can be failed alone.</summary>
    private void CountLoss(Lease lost)
    {
        Batch batch = lost.Batch;
        Ranges units = Backlog.Unsettled(batch);
        bool gotFurther = units.Count == 1 && lost.Pulses > batch.MostPulses;
        batch.MostPulses = Math.Max(batch.MostPulses, lost.Pulses ?? 0);
        batch.Losses = gotFurther ? Math.Max(batch.Losses, 1) : batch.Losses + 1;
        if (batch.Leases.Count == 0 && units.Count > 1)
        {
            Backlog.Split(batch, Math.Min(batch.Losses, 2));
        }
        else if (batch.Leases.Count == 0 && units.Count == 1 && batch.Losses >= MaxLosses)
        {
            _givenUp[units.First] = batch;
            const string Why = "every worker that took this point was lost before it made any progress";
            GivenUp?.Invoke(units.First, _book.Describe(units).Fail(Bench.For(_book.Sweep, "coordinator").Head, place: 0, Why));
        }
        else
        {
            Requeue(lost);
        }
    }
}
