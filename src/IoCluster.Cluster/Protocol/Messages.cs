using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Protocol;

/// <summary>
/// Anything that is sent between a worker and the coordinator, or stored. <see cref="MessageFormat"/> packs it.
/// </summary>
internal interface IMessage;

/// <summary>
/// A journal's event or a snapshot: the bytes of <see cref="RecordFormat"/>, which Akka stores without looking inside.
/// </summary>
internal sealed record Stored(byte[] Record) : IMessage;

/// <summary>
/// Worker: "I would like to work." <c>Revisions</c> has the revision of each of its solvers, by name.
/// </summary>
internal sealed record Hello(
    int Protocol, string Version, WorkerInfo Worker, IReadOnlyDictionary<string, int> Revisions) : IMessage;

/// <summary>Worker, twice a second: "I hold these tasks."</summary>
internal sealed record Heartbeat(WorkerId Worker, IReadOnlyList<TaskPulse> Held) : IMessage;

/// <summary>
/// Worker: a block for a task. It is kept, and sent again after its sweep's <see cref="Welcome"/>, until it
/// is acknowledged.
/// </summary>
internal sealed record SentBlock(Report Report, long Number, ReadOnlyMemory<byte> Block) : IMessage;

/// <summary>Worker: "A task refers to these points, which I do not have. Send me this piece of them."</summary>
internal sealed record Fetch(PointsHash Points, int Piece) : IMessage;

/// <summary>Worker: "I am leaving, and hand back what I hold."</summary>
internal sealed record Goodbye(WorkerId Worker) : IMessage
{
    /// <summary>How long a worker that leaves waits to hear that its last blocks are stored.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
}

/// <summary>Coordinator: "You have passed the checks of this sweep."</summary>
internal sealed record Welcome(SweepId Sweep) : IMessage;

/// <summary>Coordinator: "You get no work here."</summary>
internal sealed record Refused(string Reason) : IMessage;

/// <summary>Hub: the answer to a heartbeat.</summary>
/// <param name="Known">If it is not, the worker says <see cref="Hello"/> again.</param>
/// <param name="Order">The sweeps that are running, in the order in which they are to have threads.</param>
internal sealed record Alive(bool Known, IReadOnlyList<Standing> Order) : IMessage;

/// <summary>Coordinator: a task.</summary>
internal sealed record Assign(Assignment Assignment) : IMessage;

/// <summary>Coordinator: the answer to <see cref="Fetch"/>.</summary>
internal sealed record Fetched(PointsPiece Piece) : IMessage;

/// <summary>Coordinator: "Stop this task, and send what you have of it."</summary>
internal sealed record Cancel(LeaseId Lease) : IMessage;

/// <summary>Coordinator: "That block is safe in the journal, or was not needed."</summary>
internal sealed record Acknowledged(long Number) : IMessage;

/// <summary>
/// Coordinator: the answer to <see cref="Goodbye"/>, which comes after every earlier block has been stored.
/// </summary>
internal sealed record Farewell : IMessage;
