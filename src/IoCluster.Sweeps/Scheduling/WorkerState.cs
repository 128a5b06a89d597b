using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>What the ledger knows of one worker, and the size of task that suits it.</summary>
internal sealed class WorkerState(WorkerInfo info)
{
    /// <summary>Long enough to hide the round trip, and short enough that a loss costs little.</summary>
    private const double TaskSeconds = 0.5;

    /// <summary>Tasks shrink towards the end, but not to where the commit would take longer than the work.</summary>
    private const double ShortestTaskSeconds = 0.01;

    /// <summary>How many tasks of its own failures other workers must compute before it is set aside.</summary>
    private const int MaxRefutations = 3;

    private int _longestTask;
    private double _recentUnits;
    private double _recentSeconds;

    public WorkerInfo Info { get; } = info;

    public List<Lease> Leases { get; } = [];

    /// <summary>The tasks of other sweeps that it held at its latest heartbeat.</summary>
    public Rivals Rivals { get; set; }

    /// <summary>True if sweeps of a higher priority have all its threads.</summary>
    public bool IsTakenByOthers => Rivals.Higher >= Info.Threads;

    /// <summary>Its threads less its tasks and their rivals. It is negative if some task has to wait.</summary>
    public int IdleThreads => Info.Threads - Leases.Count - Rivals.Equal - Rivals.Higher;

    public bool HoldsSuspect => Leases.Exists(lease => lease.Task.IsSuspect);

    public bool Connected { get; set; }

    public TimeSpan LastHeard { get; set; }

    /// <summary>The number of its results that were stored, failures included.</summary>
    public long Done { get; set; }

    /// <summary>The units that failed on it and were not stored, so that another worker tries them.</summary>
    public Ranges Withheld { get; set; } = Ranges.None;

    public int Refutations { get; set; }

    public bool IsSetAside => Refutations >= MaxRefutations;

    public bool CanWork => Connected && !IsSetAside;

    /// <summary>Units a second on one thread, or 0 before it has finished any.</summary>
    public double ThreadRate => _recentSeconds > 0 ? _recentUnits / _recentSeconds : 0;

    /// <summary>
    /// Each thread has its next task in hand, unless a unit takes over two seconds. A task that waited so long would be
    /// better off on another worker.
    /// </summary>
    public int Capacity => Info.Threads * (ThreadRate > 0.5 ? 2 : 1);

    /// <summary>Repeats do not count, since they give way to new work.</summary>
    public bool WantsTask => Leases.Count(lease => !lease.IsRepeat) < Capacity;

    public bool HasRoomFor(long memory) => memory <= Info.Memory - Leases.Sum(lease => lease.Task.Memory);

    /// <summary>The number of units for its next task.</summary>
    /// <param name="share">A fair share of the units that are left.</param>
    /// <param name="longest">The most that any task may have.</param>
    public int TaskLength(long share, int longest)
    {
        double wanted = Math.Min(TaskSeconds * ThreadRate, Math.Max(share, ShortestTaskSeconds * ThreadRate));

        // A rate from a few units says little, so a task is at most 32 times as long as any before it.
        return (int)Math.Clamp(Math.Min(wanted, 32.0 * _longestTask), 1, longest);
    }

    /// <summary>
    /// Takes a finished task into the rate. Older tasks fade, since the cost of a unit changes across the grid.
    /// </summary>
    public void Measure(int units, double seconds)
    {
        if (units > 0 && double.IsFinite(seconds))
        {
            _longestTask = Math.Max(_longestTask, units);
            _recentUnits = (_recentUnits / 2) + units;
            _recentSeconds = (_recentSeconds / 2) + Math.Max(seconds, 1e-7);
        }
    }
}
