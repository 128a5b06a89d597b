using MessagePack;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>What a worker offers: so many threads, which share so many bytes of memory.</summary>
internal sealed record WorkerInfo(WorkerId Id, string Name, int Threads, long Memory)
{
    public const int MaxThreads = 4096;
}

/// <summary>What a heartbeat says about one task.</summary>
/// <param name="Lease">Which task it is.</param>
/// <param name="Pulses">A count that is 0 until the task begins, and rises while it is being computed.</param>
/// <param name="Share">How much of its present run is done, if the solver tells that.</param>
[MessagePackObject]
internal readonly record struct TaskPulse(
    [property: Key(0)] LeaseId Lease,
    [property: Key(1)] long Pulses,
    [property: Key(2)] double Share = 0)
{
    [Key(3)]
    public SweepId Sweep { get; init; }

    /// <summary>True if it has no thread while a task of another sweep advances. It then keeps its lease.</summary>
    [Key(4)]
    public bool Waits { get; init; }

    [IgnoreMember]
    public bool IsComputing => Pulses > 0 && !Waits;
}

/// <summary>What a worker says about a block that it sends.</summary>
/// <param name="Worker">Who it is.</param>
/// <param name="Lease">The lease that the block is for, which may have ended long ago.</param>
/// <param name="Seconds">How long the task has taken so far, by the worker's monotonic clock.</param>
/// <param name="Ends">False for a saved state, after which the task goes on.</param>
[MessagePackObject]
internal sealed record Report(
    [property: Key(0)] WorkerId Worker,
    [property: Key(1)] LeaseId Lease,
    [property: Key(2)] double Seconds,
    [property: Key(3)] bool Ends)
{
    [Key(4)]
    public SweepId Sweep { get; init; }
}
