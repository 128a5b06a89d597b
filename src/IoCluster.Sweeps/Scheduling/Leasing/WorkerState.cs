using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>What the ledger knows of one worker, and the size of task that suits it.</summary>
internal sealed class WorkerState(WorkerInfo info)
{
    /// <summary>Long enough to hide the round trip, and short enough that a loss costs little.</summary>
    private const double TaskSeconds = 0.5;

    /// <summary>Tasks shrink towards the end, but not to where the commit would take longer than the work.</summary>
    private const double ShortestTaskSeconds = 0.01;

    /// <summary>It is set aside once other workers have this often computed what had failed on it.</summary>
    private const int MaxRefutations = 3;

    /// <summary>A rate from a few units says little, so a task grows by at most this factor.</summary>
    private const double MostGrowth = 32;

    /// <summary>
    /// Below this many units a second, a thread gets no second task in advance. That task would start sooner on
    /// another worker.
    /// </summary>
    private const double SlowestRateWithQueue = 0.5;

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

    /// <summary>The tasks that it should hold. Unless units are slow, each thread has its next one in hand.</summary>
    public int Capacity => Info.Threads * (ThreadRate > SlowestRateWithQueue ? 2 : 1);

    /// <summary>Repeats do not count, since they give way to new work.</summary>
    public bool WantsTask => Leases.Count(lease => !lease.IsRepeat) < Capacity;

    public Lease? Find(LeaseId id) => Leases.Find(lease => lease.Id == id);

    public bool HasRoomFor(long memory) => memory <= Info.Memory - Leases.Sum(lease => lease.Task.Memory);

    /// <summary>The number of units for its next task.</summary>
    /// <param name="share">A fair share of the units that are left.</param>
    /// <param name="longest">The most that any task may have.</param>
    public int TaskLength(long share, int longest)
    {
        double usual = TaskSeconds * ThreadRate;
        double nearTheEnd = Math.Max(share, ShortestTaskSeconds * ThreadRate);
        double wanted = Math.Min(usual, nearTheEnd);
        double trusted = Math.Min(wanted, MostGrowth * _longestTask);
        return (int)Math.Clamp(trusted, 1, longest);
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
