using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;
using MessagePack;

namespace IoCluster.Cluster.Protocol;

/// <summary>Turns messages into a tag and bytes, and back. Their attributes tell MessagePack the layout.</summary>
internal static class MessageFormat
{
    /// <summary>Rises when any layout changes. A test holds the bytes of each message.</summary>
    public const int Protocol = 6;

    private const string StoredTag = "record";
    private const string HelloTag = "hello";
    private const string RefusedTag = "refused";
    private const string OtherTag = "message";

    private static readonly MessagePackSerializerOptions Options =
        MessagePackSerializerOptions.Standard.WithSecurity(MessagePackSecurity.UntrustedData);

    public static string Tag(IMessage message) => message switch
    {
        Stored => StoredTag,
        Hello => HelloTag,
        Refused => RefusedTag,
        _ => OtherTag,
    };

    public static byte[] Encode(IMessage message) => message switch
    {
        Stored stored => stored.Record,
        Hello hello => Packing.ToBytes(hello, Hello.Write),
        Refused refused => Packing.ToBytes(refused, Refused.Write),
        _ => MessagePackSerializer.Serialize(message, Options),
    };

    /// <exception cref="InvalidDataException">The bytes are not a message with this tag.</exception>
    public static IMessage Decode(string tag, byte[] bytes) => tag switch
    {
        StoredTag => new Stored(bytes),
        HelloTag => Packing.FromBytes(bytes, Hello.Read),
        RefusedTag => Packing.FromBytes(bytes, Refused.Read),
        OtherTag => Packing.FromBytes(bytes, ReadByAttributes),
        _ => throw new InvalidDataException("the tag is unknown"),
    };

    private static IMessage ReadByAttributes(ref MessagePackReader reader)
    {
        IMessage message = MessagePackSerializer.Deserialize<IMessage>(ref reader, Options);
        if (LacksAField(message))
        {
            throw new InvalidDataException("a field is missing");
        }

        return message;
    }

    /// <summary>MessagePack leaves null where the bytes have nothing, and no actor expects that.</summary>
    private static bool LacksAField(IMessage? message) => message switch
    {
        null => true,
        Heartbeat heartbeat => heartbeat.Held is null,
        SentBlock sent => sent.Report is null,
        Alive alive => alive.Order is null,
        Fetched fetched => fetched.Piece is null,
        Assign assign => assign.Assignment?.Identity is null || LacksAField(assign.Assignment.Work),
        _ => false,
    };

    private static bool LacksAField(Work? work) => work switch
    {
        RowWork rows => rows.Points is null,
        RunWork runs => runs.Orders is null || runs.Orders.Any(order => order is null),
        _ => true,
    };
}

/// <summary>
/// The compiler puts the readers and writers of the messages here. Their usual place would clash with that in Sweeps.
/// </summary>
[GeneratedMessagePackResolver]
internal sealed partial class MessageResolver;
