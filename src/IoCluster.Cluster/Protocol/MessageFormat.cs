using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;
using MessagePack;

namespace IoCluster.Cluster.Protocol;

/// <summary>The fixed tag and the MessagePack layout of each message. Renaming a class changes neither.</summary>
internal static class MessageFormat
{
    /// <summary>
    /// Rises when any layout changes. Those of <see cref="Hello"/> and <see cref="Refused"/> never do.
    /// </summary>
    public const int Protocol = 5;

    private const string StoredTag = "record";

    private static readonly Layout[] Layouts =
    [
        Layout.Of<Hello>("hello", WriteHello, ReadHello),
        Layout.Of<Heartbeat>(
            "heartbeat",
            (ref w, m) =>
            {
                w.Write(m.Worker.Value);
                w.WriteList(m.Held, WritePulse);
            },
            (ref r) => new(new(r.ReadInt64()), r.ReadList(ReadPulse))),
        Layout.Of<SentBlock>("delivery", WriteSentBlock, ReadSentBlock),
        Layout.Of<Fetch>(
            "fetch",
            (ref w, m) =>
            {
                w.WriteHash(m.Points);
                w.Write(m.Piece);
            },
            (ref r) => new(r.ReadHash(), r.ReadInt32())),
        Layout.Of<Goodbye>("goodbye", (ref w, m) => w.Write(m.Worker.Value), (ref r) => new(new(r.ReadInt64()))),
        Layout.Of<Welcome>("welcome", (ref w, m) => w.Write(m.Sweep.Value), (ref r) => new(new(r.ReadInt64()))),
        Layout.Of<Refused>("refused", (ref w, m) => w.Write(m.Reason), (ref r) => new(r.ReadText())),
        Layout.Of<Alive>("alive", WriteAlive, ReadAlive),
        Layout.Of<Assign>("assign", WriteAssign, ReadAssign),
        Layout.Of<Fetched>("fetched", (ref w, m) => w.WritePiece(m.Piece), (ref r) => new(r.ReadPiece())),
        Layout.Of<Cancel>("cancel", (ref w, m) => w.Write(m.Lease.Value), (ref r) => new(new(r.ReadInt64()))),
        Layout.Of<Acknowledged>("acknowledged", (ref w, m) => w.Write(m.Number), (ref r) => new(r.ReadInt64())),
        Layout.Of<Farewell>("farewell", (ref w, _) => w.WriteNil(), (ref _) => new()),
    ];

    public static string Tag(IMessage message) => message is Stored ? StoredTag : LayoutOf(message).Tag;

    public static byte[] Encode(IMessage message) => message is Stored stored
        ? stored.Record
        : Packing.ToBytes(message, LayoutOf(message).Write, 256 + ((message as SentBlock)?.Block.Length ?? 0));

    /// <exception cref="InvalidDataException">The bytes are not a message with this tag.</exception>
    public static IMessage Decode(string tag, byte[] bytes) => tag == StoredTag
        ? new Stored(bytes)
        : Packing.FromBytes(bytes, LayoutOf(tag).Read);

    private static Layout LayoutOf(string tag) =>
        Array.Find(Layouts, layout => layout.Tag == tag) ?? throw new InvalidDataException("unknown tag");

    private static Layout LayoutOf(IMessage message) => Layouts.First(layout => layout.Type == message.GetType());

    private static void WriteHello(ref MessagePackWriter writer, Hello hello)
    {
        writer.Write(hello.Protocol);
        writer.Write(hello.Version);
        writer.Write(hello.Worker.Id.Value);
        writer.Write(hello.Worker.Name);
        writer.Write(hello.Worker.Threads);
        writer.Write(hello.Worker.Memory);
        writer.WriteList(hello.Revisions, (ref w, solver) =>
        {
            w.Write(solver.Key);
            w.Write(solver.Value);
        });
    }

    private static Hello ReadHello(ref MessagePackReader r) => new(
        r.ReadInt32(),
        r.ReadText(),
        new WorkerInfo(new(r.ReadInt64()), r.ReadText(), r.ReadInt32(), r.ReadInt64()),
        r.ReadList((ref r) => (r.ReadText(), r.ReadInt32())).ToDictionary());

    private static void WritePulse(ref MessagePackWriter writer, TaskPulse pulse)
    {
        writer.Write(pulse.Lease.Value);
        writer.Write(pulse.Pulses);
        writer.Write(pulse.Share);
        writer.Write(pulse.Sweep.Value);
        writer.Write(pulse.Waits);
    }

    private static TaskPulse ReadPulse(ref MessagePackReader r) =>
        new(new(r.ReadInt64()), r.ReadInt64(), r.ReadDouble()) { Sweep = new(r.ReadInt64()), Waits = r.ReadBoolean() };

    private static void WriteAlive(ref MessagePackWriter writer, Alive alive)
    {
        writer.Write(alive.Known);
        writer.WriteList(alive.Order, (ref w, standing) =>
        {
            w.Write(standing.Sweep.Value);
            w.Write(standing.Priority);
        });
    }

    private static Alive ReadAlive(ref MessagePackReader r) =>
        new(r.ReadBoolean(), r.ReadList((ref r) => new Standing(new(r.ReadInt64()), r.ReadInt32())));

    private static void WriteSentBlock(ref MessagePackWriter writer, SentBlock sent)
    {
        writer.Write(sent.Report.Worker.Value);
        writer.Write(sent.Report.Lease.Value);
        writer.Write(sent.Report.Seconds);
        writer.Write(sent.Report.Ends);
        writer.Write(sent.Report.Sweep.Value);
        writer.Write(sent.Number);
        writer.Write(sent.Block.Span);
    }

    /// <summary>The block is not copied out of the message's bytes.</summary>
    private static SentBlock ReadSentBlock(ref MessagePackReader r) => new(
        new Report(new(r.ReadInt64()), new(r.ReadInt64()), r.ReadDouble(), r.ReadBoolean())
        {
            Sweep = new(r.ReadInt64()),
        },
        r.ReadInt64(),
        (r.ReadBytes() ?? default).First);

    private static void WriteAssign(ref MessagePackWriter writer, Assign assign)
    {
        Assignment task = assign.Assignment;
        writer.Write(task.Lease.Value);
        writer.WriteIdentity(task.Identity);
        writer.WriteHash(task.Points);
        writer.Write(task.Work is RowWork);
        if (task.Work is RowWork rows)
        {
            writer.WriteRanges(rows.Points);
        }
        else
        {
            writer.WriteList(((RunWork)task.Work).Orders, WriteOrder);
        }

        writer.Write(task.AfterLoss);
        writer.Write(task.Sweep.Value);
        writer.Write(task.Memory);
    }

    private static Assign ReadAssign(ref MessagePackReader r) => new(new Assignment(
        new LeaseId(r.ReadInt64()),
        r.ReadIdentity(),
        r.ReadHash(),
        r.ReadBoolean() ? new RowWork(r.ReadRanges()) : new RunWork(r.ReadList(ReadOrder)),
        AfterLoss: r.ReadBoolean())
    {
        Sweep = new(r.ReadInt64()),
        Memory = r.ReadInt64(),
    });

    private static void WriteOrder(ref MessagePackWriter writer, RunOrder order)
    {
        writer.Write(order.Point);
        writer.Write(order.Index);
        writer.Write(order.Goal);
        WriteRunOrNil(ref writer, order.From);
        WriteRunOrNil(ref writer, order.Start);
    }

    private static RunOrder ReadOrder(ref MessagePackReader r) =>
        new(r.ReadInt64(), r.ReadInt32(), r.ReadInt64(), From: ReadRunOrNil(ref r), Start: ReadRunOrNil(ref r));

    private static void WriteRunOrNil(ref MessagePackWriter writer, Run? run)
    {
        if (run is null)
        {
            writer.WriteNil();
        }
        else
        {
            writer.WriteRun(run);
        }
    }

    private static Run? ReadRunOrNil(ref MessagePackReader reader) => reader.TryReadNil() ? null : reader.ReadRun();

    private sealed record Layout(Type Type, string Tag, Pack<IMessage> Write, Unpack<IMessage> Read)
    {
        public static Layout Of<T>(string tag, Pack<T> write, Unpack<T> read)
            where T : class, IMessage =>
            new(typeof(T), tag, (ref writer, message) => write(ref writer, (T)message), read);
    }
}
