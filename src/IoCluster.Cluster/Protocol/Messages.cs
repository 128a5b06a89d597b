using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;
using MessagePack;

namespace IoCluster.Cluster.Protocol;

/// <summary>
/// Anything that is sent between a worker and the coordinator, or stored. The numbers here and in each <c>Key</c> are
/// what is sent, so renaming a class changes nothing. A change of layout needs a higher
/// <see cref="MessageFormat.Protocol"/>.
/// </summary>
[Union(1, typeof(Heartbeat))]
[Union(2, typeof(SentBlock))]
[Union(3, typeof(Fetch))]
[Union(4, typeof(Goodbye))]
[Union(5, typeof(Welcome))]
[Union(6, typeof(Alive))]
[Union(7, typeof(Assign))]
[Union(8, typeof(Fetched))]
[Union(9, typeof(Cancel))]
[Union(10, typeof(Acknowledged))]
[Union(11, typeof(Farewell))]
internal interface IMessage;

/// <summary>
/// A journal's event or a snapshot: the bytes of <see cref="RecordFormat"/>, which Akka stores without looking inside.
/// </summary>
internal sealed record Stored(byte[] Record) : IMessage;

/// <summary>Worker, twice a second: "I hold these tasks."</summary>
[MessagePackObject]
internal sealed record Heartbeat(
    [property: Key(0)] WorkerId Worker,
    [property: Key(1)] IReadOnlyList<TaskPulse> Held) : IMessage;

/// <summary>
/// Worker: a block for a task. It is kept, and sent again after its sweep's <see cref="Welcome"/>, until it
/// is acknowledged by its number.
/// </summary>
[MessagePackObject]
internal sealed record SentBlock(
    [property: Key(0)] Report Report,
    [property: Key(1)] long Number,
    [property: Key(2)] ReadOnlyMemory<byte> Block) : IMessage;

/// <summary>Worker: "A task refers to these points, which I do not have. Send me this piece of them."</summary>
[MessagePackObject]
internal sealed record Fetch(
    [property: Key(0), MessagePackFormatter(typeof(HashForm))] PointsHash Points,
    [property: Key(1)] int Piece) : IMessage;

/// <summary>Worker: "I am leaving, and hand back what I hold."</summary>
[MessagePackObject]
internal sealed record Goodbye([property: Key(0)] WorkerId Worker) : IMessage
{
    /// <summary>How long a worker that leaves waits to hear that its last blocks are stored.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);
}

/// <summary>Coordinator: "You have passed the checks of this sweep."</summary>
[MessagePackObject]
internal sealed record Welcome([property: Key(0)] SweepId Sweep) : IMessage;

/// <summary>Hub: the answer to a heartbeat.</summary>
/// <param name="Known">Whether the hub knows the worker. If not, the worker says <see cref="Hello"/> again.</param>
/// <param name="Order">The sweeps that are running, in the order in which they are to have threads.</param>
[MessagePackObject]
internal sealed record Alive(
    [property: Key(0)] bool Known,
    [property: Key(1)] IReadOnlyList<Standing> Order) : IMessage;

/// <summary>Coordinator: a task.</summary>
[MessagePackObject]
internal sealed record Assign([property: Key(0)] Assignment Assignment) : IMessage;

/// <summary>Coordinator: the answer to <see cref="Fetch"/>.</summary>
[MessagePackObject]
internal sealed record Fetched(
    [property: Key(0), MessagePackFormatter(typeof(PieceForm))] PointsPiece Piece) : IMessage;

/// <summary>Coordinator: "Stop this task, and send what you have of it."</summary>
[MessagePackObject]
internal sealed record Cancel([property: Key(0)] LeaseId Lease) : IMessage;

/// <summary>Coordinator: "That block is safe in the journal, or was not needed."</summary>
[MessagePackObject]
internal sealed record Acknowledged([property: Key(0)] long Number) : IMessage;

/// <summary>Coordinator: the answer to <see cref="Goodbye"/>, once every earlier block has been stored.</summary>
[MessagePackObject]
internal sealed record Farewell : IMessage;
