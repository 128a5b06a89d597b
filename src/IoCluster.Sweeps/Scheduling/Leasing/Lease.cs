namespace IoCluster.Sweeps.Scheduling;

/// <summary>A task in a worker's hands. Times are the ledger's own.</summary>
internal sealed class Lease(LeaseId id, WorkerState worker, OpenTask task, TimeSpan issued)
{
    public LeaseId Id { get; } = id;

    public WorkerState Worker { get; } = worker;

    public OpenTask Task { get; } = task;

    public TimeSpan Issued { get; } = issued;

    /// <summary>When it last showed progress, or was queued behind a task that did.</summary>
    public TimeSpan Renewed { get; set; } = issued;

    /// <summary>The worker's latest count for it, or null before the worker has mentioned it.</summary>
    public long? Pulses { get; set; }

    /// <summary>How much of its present run was done at the worker's latest heartbeat, from 0 to 1.</summary>
    public double Share { get; set; }

    /// <summary>The number of units that its blocks have held results for.</summary>
    public long UnitsReceived { get; set; }

    /// <summary>True if an idle thread was given a task that another worker still holds.</summary>
    public bool IsRepeat => Task.Leases[0] != this;

    /// <summary>True if this heartbeat shows the task to have got further since the one before.</summary>
    public bool IsAdvancedBy(TaskPulse pulse) => pulse.Pulses > (Pulses ?? 0);
}
