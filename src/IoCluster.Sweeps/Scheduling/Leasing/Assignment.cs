using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;
using MessagePack;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>A task as the ledger hands it out.</summary>
/// <param name="Lease">What the worker knows it by.</param>
/// <param name="Identity">The solver and its settings.</param>
/// <param name="Points">The points that its numbers refer to. A worker that lacks them fetches them once.</param>
/// <param name="Work">What to compute.</param>
/// <param name="AfterLoss">
/// True if it was lost with a worker. It is then computed first, and saves early to show that it can make progress.
/// </param>
[MessagePackObject]
internal sealed record Assignment(
    [property: Key(0)] LeaseId Lease,
    [property: Key(1), MessagePackFormatter(typeof(IdentityForm))] Identity Identity,
    [property: Key(2), MessagePackFormatter(typeof(HashForm))] PointsHash Points,
    [property: Key(3)] Work Work,
    [property: Key(4)] bool AfterLoss)
{
    [Key(5)]
    public SweepId Sweep { get; init; }

    /// <summary>The bytes that it needs, of the memory that the worker's sweeps share.</summary>
    [Key(6)]
    public long Memory { get; init; }

    /// <summary>True for the known point with which a coordinator tries a worker.</summary>
    [IgnoreMember]
    public bool IsProbe => Lease.Value < 0;
}

/// <summary>All that the ledger can cause.</summary>
internal interface ILedgerEffects
{
    void Assign(WorkerId worker, Assignment assignment);

    void Cancel(WorkerId worker, LeaseId lease);
}
