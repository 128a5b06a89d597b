using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Working;

/// <summary>
/// The threads of a <see cref="ComputePool"/>. A task that pauses or hangs keeps its thread, so there are more of them
/// when they are needed. The pool sees to it that only so many compute at once.
/// </summary>
internal sealed class ComputeThreads : IDisposable
{
    /// <summary>A thread keeps its solver for as long as tasks follow one another within this time.</summary>
    private static readonly TimeSpan KeepSolver = TimeSpan.FromMinutes(1);

    private readonly object _gate = new();
    private readonly Queue<RunningTask> _handed = [];
    private readonly int _kept;
    private readonly Func<RunningTask, KeptSolver, Block> _compute;
    private readonly Action<RunningTask, Block> _finish;
    private readonly Action _rest;
    private int _idle;
    private bool _disposed;

    /// <param name="kept">So many idle threads stay.</param>
    /// <param name="compute">Computes a task with the thread's solver.</param>
    /// <param name="finish">Takes a task's last block.</param>
    /// <param name="rest">Is called by a thread that has had no task for a while.</param>
    public ComputeThreads(
        int kept, Func<RunningTask, KeptSolver, Block> compute, Action<RunningTask, Block> finish, Action rest)
    {
        _kept = kept;
        _compute = compute;
        _finish = finish;
        _rest = rest;
        lock (_gate)
        {
            while (_idle < kept)
            {
                StartThread();
            }
        }
    }

    public void Start(RunningTask task)
    {
        lock (_gate)
        {
            _handed.Enqueue(task);
            if (_handed.Count > _idle)
            {
                StartThread();
            }

            Monitor.Pulse(_gate);
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _disposed = true;
            Monitor.PulseAll(_gate);
        }
    }

    private void StartThread()
    {
        _idle++;
        new Thread(Work) { IsBackground = true, Name = "compute" }.Start();
    }

    private void Work()
    {
        while (Take(Timeout.InfiniteTimeSpan) is { } task)
        {
            WorkUntilIdle(task);
            lock (_gate)
            {
                if (_disposed)
                {
                    return;
                }
            }

            _rest();
            if (TryRetire())
            {
                return;
            }
        }
    }

    private void WorkUntilIdle(RunningTask first)
    {
        var solver = new KeptSolver();
        for (RunningTask? task = first; task is not null; task = Take(KeepSolver))
        {
            Block block = _compute(task, solver);

            // This thread counts as idle first, so that no new one is made for the task that follows.
            lock (_gate)
            {
                _idle++;
            }

            _finish(task, block);
        }
    }

    private RunningTask? Take(TimeSpan patience)
    {
        lock (_gate)
        {
            bool wasWoken = true;
            while (wasWoken && !_disposed && _handed.Count == 0)
            {
                wasWoken = Monitor.Wait(_gate, patience);
            }

            if (_disposed || !_handed.TryDequeue(out RunningTask? task))
            {
                return null;
            }

            _idle--;
            return task;
        }
    }

    private bool TryRetire()
    {
        lock (_gate)
        {
            bool isSpare = _idle - _handed.Count > _kept;
            if (isSpare)
            {
                _idle--;
            }

            return isSpare;
        }
    }
}
