using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Cluster.Working;

/// <summary>
/// A worker's compute threads, its tasks, and the blocks that are not yet acknowledged. It lives outside the actor system, so
/// that computing never starves Akka's threads and survives a lost connection.
/// </summary>
internal sealed class ComputePool : IDisposable
{
    /// <summary>Enough for a sweep, the one before it, and their probes.</summary>
    private const int MostPointSets = 4;

    private static readonly TimeSpan KeepSolver = TimeSpan.FromMinutes(1);

    private readonly object _gate = new();
    private readonly ComputeTiming _timing;
    private readonly List<RunningTask> _queued = [];
    private readonly List<RunningTask> _running = [];
    private readonly SortedDictionary<long, Delivery> _outbox = [];
    private readonly OrderedDictionary<PointsHash, TypedPoints> _points = [];
    private long _deliveries;
    private bool _disposed;

    public ComputePool(Catalog catalog, string name, int threads, long memory, ComputeTiming? timing = null)
    {
        (Catalog, _timing) = (catalog, timing ?? new ComputeTiming());
        Info = new WorkerInfo(new WorkerId(Random.Shared.NextInt64()), name, threads, memory);
        for (int i = 0; i < threads; i++)
        {
            StartThread();
        }
    }

    /// <summary>Raised on a compute thread for each new delivery.</summary>
    public event Action<Delivery>? Delivered;

    public Catalog Catalog { get; }

    public WorkerInfo Info { get; }

    public bool IsIdle => Locked(() => _queued.Count + _running.Count == 0);

    public IReadOnlyList<Delivery> Unacknowledged => Locked(() => _outbox.Values.ToArray());

    /// <summary>The points that some task is waiting for.</summary>
    public IReadOnlyList<PointsHash> Lacking =>
        Locked(() => _queued.Where(task => task.Points is null).Select(task => task.Assignment.Points).Distinct().ToArray());

    public void Add(Assignment assignment) => Change(() =>
    {
        var task = new RunningTask(assignment, _timing, (running, block) => Deliver(running, block, ends: false))
        {
            Points = _points.GetValueOrDefault(assignment.Points),
        };
        _queued.Insert(assignment.AfterLoss ? 0 : _queued.Count, task);
    });

    /// <summary>Keeps some points for the tasks that refer to them, now and later.</summary>
    public void Offer(TypedPoints points) => Change(() =>
    {
        if (_points.TryAdd(points.Hash, points) && _points.Count > MostPointSets)
        {
            _points.RemoveAt(0);
        }

        _queued.FindAll(task => task.Assignment.Points == points.Hash).ForEach(task => task.Points = points);
    });

    public void Acknowledge(long delivery) => Change(() => _outbox.Remove(delivery));

    /// <summary>Drops the task if it has not started, and otherwise makes it deliver what it has.</summary>
    public void Cancel(TaskId task) => Stop(held => held.Assignment.Task == task);

    public void CancelAll() => Stop(_ => true);

    /// <summary>The tasks for a heartbeat. Each call is also one look of the watchdog.</summary>
    public IReadOnlyList<TaskPulse> Held() => Locked<TaskPulse[]>(() =>
    {
        foreach (RunningTask task in _running.ToList())
        {
            task.Watched = (task.Pulses, task.Pulses == task.Watched.Pulses ? task.Watched.Looks + 1 : 0);
            if (task.Watched.Looks >= _timing.HeartbeatsUntilStuck)
            {
                // A thread cannot be killed, so it is left behind and another takes its place.
                const string Why = "the solver stopped answering at this point";
                Deliver(task, task.Assignment.Work.Fail(HeadOf(task), task.Place, Why), ends: true);
                StartThread();
            }
        }

        static TaskPulse PulseOf(RunningTask task) => new(task.Assignment.Task, task.Pulses, task.Share);
        return [.. _running.Concat(_queued).Select(PulseOf)];
    });

    public void Dispose()
    {
        Change(() => _disposed = true);
        CancelAll();
    }

    private void StartThread() => new Thread(Work) { IsBackground = true, Name = "compute" }.Start();

    private void Work()
    {
        while (Take(Timeout.InfiniteTimeSpan) is { } task && WorkUntilIdle(task))
        {
            // A solver can hold gigabytes, and a worker may now wait for days on someone's desk.
            Change(() =>
            {
                if (IsIdle)
                {
                    _points.Clear();
                }
            });
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    /// <summary>Keeps its solver for as long as tasks follow one another. False if this thread is to end.</summary>
    private bool WorkUntilIdle(RunningTask first)
    {
        (string Key, SolverKind Kind, Solver Solver)? last = null;
        for (RunningTask? next = first; next is { Points: { } points } task; next = Take(KeepSolver))
        {
            Identity identity = task.Assignment.Identity;
            if (last?.Key != identity.Key)
            {
                SolverSetup setup = identity.SetupIn(Catalog)
                    ?? throw new InvalidOperationException($"No solver {identity.Key}.");
                last = (identity.Key, setup.Kind, setup.CreateSolver());
            }

            var bench = new Bench(last.Value.Solver, points, Frame.Of(last.Value.Kind.Axes, points.Names), HeadOf(task));
            if (!Deliver(task, task.Run(bench), ends: true))
            {
                return false;
            }
        }

        return !Locked(() => _disposed);
    }

    /// <summary>The first task whose points are there.</summary>
    private RunningTask? Take(TimeSpan patience) => Locked(() =>
    {
        static bool CanStart(RunningTask task) => task.Points is not null;
        for (bool woken = true; woken && !_disposed && !_queued.Exists(CanStart);)
        {
            woken = Monitor.Wait(_gate, patience);
        }

        if (_disposed || _queued.Find(CanStart) is not { } task)
        {
            return null;
        }

        _queued.Remove(task);
        _running.Add(task);
        return task;
    });

    private BlockHead HeadOf(RunningTask task) =>
        new(task.Assignment.Identity, task.Assignment.Points, ProgramVersion.Text, Info.Name);

    /// <summary>False if the watchdog has already given this task up.</summary>
    private bool Deliver(RunningTask task, Block block, bool ends)
    {
        ReadOnlyMemory<byte> bytes = block.Bytes;
        return Locked(() =>
        {
            if (!(ends ? _running.Remove(task) : _running.Contains(task)))
            {
                return false;
            }

            var delivery = new Delivery(new Report(Info.Id, task.Assignment.Task, task.Seconds, ends), ++_deliveries, bytes);
            _outbox[delivery.Number] = delivery;
            Delivered?.Invoke(delivery);
            return true;
        });
    }

    private void Stop(Predicate<RunningTask> which) => Change(() =>
    {
        _queued.RemoveAll(which);
        _running.FindAll(which).ForEach(task => task.Stop());
    });

    private void Change(Action change)
    {
        lock (_gate)
        {
            change();
            Monitor.PulseAll(_gate);
        }
    }

    private T Locked<T>(Func<T> read)
    {
        lock (_gate)
        {
            return read();
        }
    }
}
