using System.Buffers.Binary;
using System.IO.Hashing;
using IoCluster.Sweeps.Input;
using MessagePack;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// A record as plain bytes: eight bytes of XXH3 over the rest, then MessagePack that begins with the format version and the
/// record's tag. Every later format keeps the checksum and the version in these places.
/// </summary>
internal static class RecordFormat
{
    public const int Version = 1;

    private const int StartedTag = 1;
    private const int BlockTag = 2;

    public static byte[] Encode(JournalRecord record)
    {
        int size = record is Block { Parts: [var first, ..] } block
            ? 1024 + (block.Parts.Count * (16 + (9 * (first.Point.Length + first.Values.Length))))
            : 1024;
        return Seal(Packing.ToBytes(record, Write, size));
    }

    /// <summary>Fills in the checksum at the start of the bytes.</summary>
    public static byte[] Seal(byte[] bytes)
    {
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, XxHash3.HashToUInt64(bytes.AsSpan(sizeof(ulong))));
        return bytes;
    }

    /// <exception cref="InputException">The record is whole, but in a newer format.</exception>
    public static JournalRecord Decode(ReadOnlyMemory<byte> bytes)
    {
        if (bytes.Length < sizeof(ulong)
            || BinaryPrimitives.ReadUInt64LittleEndian(bytes.Span) != XxHash3.HashToUInt64(bytes.Span[sizeof(ulong)..]))
        {
            return new DamagedRecord("its checksum is wrong");
        }

        try
        {
            return Packing.FromBytes(bytes[sizeof(ulong)..], Read);
        }
        catch (InvalidDataException error)
        {
            return new DamagedRecord(error.Message);
        }
    }

    public static InputException Newer(string what, int version, int known) => new(
        $"{what} has format version {version}, but iocluster {ProgramVersion.Text} reads only up to version {known}. Update "
        + "iocluster");

    private static void Write(ref MessagePackWriter writer, JournalRecord record)
    {
        writer.WriteRaw(new byte[sizeof(ulong)]);
        writer.Write(Version);
        switch (record)
        {
            case SweepStarted started:
                writer.Write(StartedTag);
                writer.Write(started.SweepFile);
                Write(ref writer, started.Provenance);
                break;
            case Block block:
                writer.Write(BlockTag);
                writer.WriteIdentity(block.Identity);
                Write(ref writer, block.Provenance);
                writer.WriteList(block.Parts, Packing.WritePart);
                break;
            default:
                throw new ArgumentException($"A {record.GetType().Name} is never stored.", nameof(record));
        }
    }

    private static JournalRecord Read(ref MessagePackReader reader)
    {
        int version = reader.ReadInt32();
        if (version > Version)
        {
            throw Newer("the journal", version, Version);
        }

        return reader.ReadInt32() switch
        {
            StartedTag => new SweepStarted(reader.ReadText(), ReadProvenance(ref reader)),
            BlockTag => Checked(new Block(reader.ReadIdentity(), ReadProvenance(ref reader), reader.ReadList(Packing.ReadPart))),
            _ => throw new InvalidDataException("its kind is unknown"),
        };
    }

    private static Block Checked(Block block) => block.Parts.All(part => part.Point.Length == block.Identity.Axes.Count)
        ? block
        : throw new InvalidDataException("a point does not fit its axes");

    private static void Write(ref MessagePackWriter writer, Provenance provenance)
    {
        writer.Write(provenance.Version);
        writer.Write(provenance.Worker);
        writer.Write(provenance.Time.ToUnixTimeSeconds());
    }

    private static Provenance ReadProvenance(ref MessagePackReader reader) =>
        new(reader.ReadText(), reader.ReadText(), DateTimeOffset.FromUnixTimeSeconds(reader.ReadInt64()));
}
