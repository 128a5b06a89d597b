using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Cluster.Working;

/// <summary>
/// A worker's tasks, of all sweeps, and the blocks that are not yet acknowledged. It lives outside the actor system, so
/// that computing never starves Akka's threads and survives a lost connection. Every task ends with one last block.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    private readonly Lock _gate = new();
    private readonly ComputeTiming _timing;
    private readonly ComputeThreads _threads;
    private readonly Rota _rota;
    private readonly List<RunningTask> _tasks = [];
    private readonly Outbox _outbox = new();
    private readonly PointsShelf _points = new();

    public ComputePool(Catalog catalog, string name, int threads, long memory, ComputeTiming? timing = null)
    {
        Catalog = catalog;
        Info = new WorkerInfo(new WorkerId(Random.Shared.NextInt64()), name, threads, memory);
        _timing = timing ?? new ComputeTiming();
        _rota = new Rota(Info);
        _threads = new ComputeThreads(threads, Compute, Finish, FreeMemory);
    }

    /// <summary>Raised for each new block, on any thread.</summary>
    public event Action<SentBlock>? BlockReady;

    public Catalog Catalog { get; }

    public WorkerInfo Info { get; }

    public bool IsIdle => Read(() => _tasks.Count == 0);

    public IReadOnlyList<SentBlock> Unacknowledged => Read(() => _outbox.All);

    /// <summary>The points that some task is waiting for.</summary>
    public IReadOnlyList<PointsHash> Lacking => Read<PointsHash[]>(() =>
        [.. _tasks.Where(task => task.Points is null).Select(task => task.Assignment.Points).Distinct()]);

    public void Add(Assignment assignment) => Change(() =>
    {
        var task = new RunningTask(assignment, _timing, Save, Pause) { Points = _points.Find(assignment.Points) };
        int place = assignment.AfterLoss ? 0 : _tasks.Count;
        _tasks.Insert(place, task);
    });

    /// <summary>Keeps some points for the tasks that refer to them, now and later.</summary>
    public void Offer(TypedPoints points) => Change(() =>
    {
        _points.Add(points);
        foreach (RunningTask task in _tasks.Where(task => task.Assignment.Points == points.Hash))
        {
            task.Points ??= points;
        }
    });

    /// <summary>Gives the threads to the sweeps in this order.</summary>
    public void Follow(IReadOnlyList<Standing> order) => Change(() =>
    {
        _rota.Order = order;
        _outbox.DropOrphans(order);
    });

    public void Acknowledge(long number)
    {
        lock (_gate)
        {
            _outbox.Remove(number);
        }
    }

    /// <summary>Makes the task send what it has, which is nothing if it has not begun.</summary>
    public void Cancel(LeaseId lease) => Stop(task => task.Assignment.Lease == lease);

    public void CancelAll() => Stop(_ => true);

    /// <summary>The tasks for a heartbeat. Each call also checks whether a task is stuck.</summary>
    public IReadOnlyList<TaskPulse> Held()
    {
        lock (_gate)
        {
            SweepId[] advancing = [.. _tasks.Where(task => task.HasPulsed).Select(task => task.Assignment.Sweep)];
            _tasks.ToList().ForEach(Watch);
            TaskPulse PulseOf(RunningTask task) => new(task.Assignment.Lease, task.Pulses, task.Share)
            {
                Sweep = task.Assignment.Sweep,
                Waits = !task.IsComputing && advancing.Any(sweep => sweep != task.Assignment.Sweep),
            };
            return [.. _tasks.Select(PulseOf)];
        }
    }

    public void Dispose()
    {
        _threads.Dispose();
        CancelAll();
    }

    private Block Compute(RunningTask task, KeptSolver kept)
    {
        TypedPoints points = task.Points ?? throw new InvalidOperationException("A task began without its points.");
        try
        {
            (SolverKind kind, Solver solver) = kept.For(task.Assignment.Identity, Catalog);
            return task.Compute(new Bench(solver, points, Frame.Of(kind.Axes, points.Names), HeadOf(task)));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A fault of one sweep must not end the process, and all other sweeps with it.
            kept.Discard();
            return task.Assignment.Work.Fail(HeadOf(task), task.Place, $"a fault in iocluster: {error.Message}");
        }
    }

    private void Save(RunningTask task, Block block) => Send(task, block, ends: false);

    private void Finish(RunningTask task, Block block) => Send(task, block, ends: true);

    /// <summary>The block is packed before the lock is taken, since other threads wait for that.</summary>
    private void Send(RunningTask task, Block block, bool ends)
    {
        ReadOnlyMemory<byte> bytes = block.Bytes;
        Change(() => Post(task, bytes, ends));
    }

    private void Post(RunningTask task, ReadOnlyMemory<byte> block, bool ends)
    {
        bool wasGivenUp = !_tasks.Contains(task);
        if (wasGivenUp)
        {
            return;
        }

        if (ends)
        {
            _tasks.Remove(task);
        }

        var report = new Report(Info.Id, task.Assignment.Lease, task.Seconds, ends) { Sweep = task.Assignment.Sweep };
        SentBlock sent = _outbox.Add(report, block);
        BlockReady?.Invoke(sent);
    }

    private void Watch(RunningTask task)
    {
        task.NoteHeartbeat();
        if (task.SilentHeartbeats >= _timing.HeartbeatsUntilStuck)
        {
            // A thread cannot be killed, so it is left behind and another takes its place.
            const string Why = "the solver stopped answering at this point";
            task.HasTurn = true;
            Finish(task, task.Assignment.Work.Fail(HeadOf(task), task.Place, Why));
        }
    }

    private void Stop(Predicate<RunningTask> which) => Change(() =>
    {
        foreach (RunningTask task in _tasks.FindAll(which))
        {
            task.Stop();
            if (!task.HasBegun)
            {
                Post(task, task.Assignment.Work.Nothing(HeadOf(task)).Bytes, ends: true);
            }
        }
    });

    private void Pause(RunningTask task)
    {
        Change(() =>
        {
            // A task that was given up gets no further turn, so it must not wait for one.
            bool wasGivenUp = !_tasks.Contains(task);
            task.IsComputing = wasGivenUp;
        });
        lock (task)
        {
            while (!task.IsComputing)
            {
                Monitor.Wait(task);
            }
        }
    }

    /// <summary>A task whose turn has come goes on when one whose turn is over has paused.</summary>
    private void ShareThreads()
    {
        List<RunningTask> chosen = _rota.Choose(_tasks);
        HashSet<RunningTask> inTurn = [.. chosen];
        foreach (RunningTask task in _tasks)
        {
            // One that is stopped has only a moment to save its state, so it waits for no thread.
            task.HasTurn = task.IsStopped || inTurn.Contains(task);
            if (task is { IsStopped: true, IsComputing: false })
            {
                Resume(task);
            }
        }

        int freeThreads = Info.Threads - _tasks.Count(task => task.IsComputing);
        foreach (RunningTask task in chosen.Where(task => !task.IsComputing).Take(freeThreads))
        {
            Resume(task);
        }
    }

    private void Resume(RunningTask task)
    {
        lock (task)
        {
            task.IsComputing = true;
            Monitor.Pulse(task);
        }

        if (!task.HasBegun)
        {
            task.HasBegun = true;
            _threads.Start(task);
        }
    }

    /// <summary>A solver can hold gigabytes, and a worker may now wait for days on someone's desk.</summary>
    private void FreeMemory()
    {
        lock (_gate)
        {
            if (_tasks.Count == 0)
            {
                _points.Clear();
            }
        }

        Garbage.GiveBack();
    }

    private BlockHead HeadOf(RunningTask task) =>
        new(task.Assignment.Identity, task.Assignment.Points, ProgramVersion.Text, Info.Name);

    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            ShareThreads();
        }
    }

    private T Read<T>(Func<T> read)
    {
        lock (_gate)
        {
            return read();
        }
    }
}
