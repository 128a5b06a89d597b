using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// Some units that are handed out together, as far as they need work. A task outlives a lost worker, so that it
/// remembers what happened to it. With no lease it is waiting for its next one.
/// </summary>
internal sealed class OpenTask(Ranges units, long memory)
{
    /// <summary>One loss happens to any task. From the second on, the task may be the cause.</summary>
    public const int LossesOfASuspect = 2;

    public Ranges Units { get; } = units;

    /// <summary>What its largest unit needs, in bytes.</summary>
    public long Memory { get; } = memory;

    /// <summary>The first lease, and any repeats of it on other workers.</summary>
    public List<Lease> Leases { get; } = [];

    /// <summary>How often it was lost with a worker since it last made progress.</summary>
    public int Losses { get; set; }

    /// <summary>The furthest that any lost lease was seen to get.</summary>
    public long MostPulses { get; set; }

    /// <summary>A worker on which some of it failed, and which should leave the second try to another.</summary>
    public WorkerState? Avoid { get; set; }

    public bool IsSuspect => Losses >= LossesOfASuspect;
}
