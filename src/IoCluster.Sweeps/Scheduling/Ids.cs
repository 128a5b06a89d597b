using MessagePack;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>A worker process, from its start to its end, however often it reconnects.</summary>
[MessagePackObject]
internal readonly record struct WorkerId([property: Key(0)] long Value);

/// <summary>One of the sweeps that share some workers. A sweep that runs alone has the default.</summary>
[MessagePackObject]
internal readonly record struct SweepId([property: Key(0)] long Value);

/// <summary>
/// What a worker knows a task by. Each coordinator counts its leases from a random start, so that a late block is never
/// taken for that of another coordinator's task.
/// </summary>
[MessagePackObject]
internal readonly record struct LeaseId([property: Key(0)] long Value);
