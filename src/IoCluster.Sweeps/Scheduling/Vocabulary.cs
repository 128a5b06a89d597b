using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>A worker process, from its start to its end, however often it reconnects.</summary>
internal readonly record struct WorkerId(long Value);

/// <summary>One of the sweeps that share some workers. A sweep that runs alone has the default.</summary>
internal readonly record struct SweepId(long Value);

/// <summary>
/// What a worker knows a task by. Each lease has a new one. Each coordinator counts from a random start, so that a late
/// block is never taken for that of another coordinator's task.
/// </summary>
internal readonly record struct LeaseId(long Value);

/// <summary>What a worker offers: so many threads, which share so many bytes of memory.</summary>
internal sealed record WorkerInfo(WorkerId Id, string Name, int Threads, long Memory)
{
    public const int MaxThreads = 4096;
}

/// <summary>
/// A task that a worker holds, and a count that rises while it is being computed. It is 0 until the task starts.
/// <c>Share</c> is how much of its present run is done, if the solver tells that.
/// </summary>
internal readonly record struct TaskPulse(LeaseId Lease, long Pulses, double Share = 0)
{
    public SweepId Sweep { get; init; }

    /// <summary>True if it has no thread while a task of another sweep advances. That is no stall.</summary>
    public bool Waits { get; init; }

    public bool IsComputing => Pulses > 0 && !Waits;
}

/// <summary>A task as the ledger hands it out.</summary>
/// <param name="Lease">What the worker knows it by.</param>
/// <param name="Identity">The solver and its settings.</param>
/// <param name="Points">The points that its numbers refer to. A worker that lacks them fetches them once.</param>
/// <param name="Work">What to compute.</param>
/// <param name="AfterLoss">
/// True if it was lost with a worker. It is then run first, and saves early to show that it can run.
/// </param>
internal sealed record Assignment(LeaseId Lease, Identity Identity, PointsHash Points, Work Work, bool AfterLoss)
{
    public SweepId Sweep { get; init; }

    /// <summary>The bytes that it needs, of the memory that the worker's sweeps share.</summary>
    public long Memory { get; init; }

    /// <summary>True for the known point with which a coordinator tries a worker.</summary>
    public bool IsProbe => Lease.Value < 0;
}

/// <summary>What a worker says about a block that it sends.</summary>
/// <param name="Worker">Who it is.</param>
/// <param name="Lease">The lease that the block is for, which may be long forgotten.</param>
/// <param name="Seconds">How long the task has taken so far, by the worker's monotonic clock.</param>
/// <param name="Ends">False for a saved state, after which the task goes on.</param>
internal sealed record Report(WorkerId Worker, LeaseId Lease, double Seconds, bool Ends)
{
    public SweepId Sweep { get; init; }
}

/// <summary>All that the ledger can cause.</summary>
internal interface ILedgerEffects
{
    void Assign(WorkerId worker, Assignment assignment);

    void Cancel(WorkerId worker, LeaseId task);
}
