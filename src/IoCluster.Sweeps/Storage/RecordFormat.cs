using System.Buffers.Binary;
using System.IO.Hashing;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using MessagePack;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// A record as plain bytes: eight bytes of XXH3 over the rest, then MessagePack that begins with the format version and
/// the record's tag. Every later format keeps the checksum and the version in these places.
/// </summary>
internal static class RecordFormat
{
    public const int Version = 2;

    /// <summary>The tag is the one byte that follows the checksum and the one byte of the version.</summary>
    public const int PlaceOfTag = ChecksumLength + 1;

    private const int ChecksumLength = sizeof(ulong);

    /// <summary>What follows the version. The numbers never change.</summary>
    internal enum Tag
    {
        Started = 1,
        Envelope = 2,
        Piece = 3,
        Block = 4,
        State = 5,
    }

    public static byte[] Encode(JournalRecord record) => record switch
    {
        SweepStarted started => Encode(Tag.Started, started, WriteStarted),
        StoredBlock stored => Encode(Tag.Envelope, stored, WriteEnvelope, stored.Block.Bytes),
        PointsPiece piece => Encode(Tag.Piece, piece, WritePiece),
        SavedRun state => Encode(Tag.State, state, WriteState),
        _ => throw new ArgumentException($"A {record.GetType().Name} is never stored.", nameof(record)),
    };

    /// <summary>A record of some MessagePack, followed by large arrays of bytes that are copied only once.</summary>
    public static byte[] Encode<T>(Tag tag, T value, Pack<T> pack, params IReadOnlyList<ReadOnlyMemory<byte>> arrays)
    {
        byte[] head = Packing.ToBytes(value, (ref writer, each) =>
        {
            writer.Write(Version);
            writer.Write((int)tag);
            pack(ref writer, each);
        });
        int length = ChecksumLength + head.Length + arrays.Sum(array => array.Length);
        byte[] record = GC.AllocateUninitializedArray<byte>(length);
        Memory<byte> rest = record.AsMemory(ChecksumLength);
        foreach (ReadOnlyMemory<byte> bytes in arrays.Prepend(head))
        {
            bytes.CopyTo(rest);
            rest = rest[bytes.Length..];
        }

        return Seal(record);
    }

    /// <summary>Fills in the checksum at the start of the bytes.</summary>
    public static byte[] Seal(byte[] bytes)
    {
        BinaryPrimitives.WriteUInt64LittleEndian(bytes, XxHash3.HashToUInt64(bytes.AsSpan(ChecksumLength)));
        return bytes;
    }

    /// <exception cref="InputException">The record is whole, but in a newer format.</exception>
    public static JournalRecord Decode(ReadOnlyMemory<byte> bytes)
    {
        if (!IsWhole(bytes.Span))
        {
            return new DamagedRecord("its checksum is wrong");
        }

        try
        {
            return Packing.FromBytes(bytes[ChecksumLength..], Read);
        }
        catch (InvalidDataException error)
        {
            return new DamagedRecord(error.Message);
        }
    }

    /// <summary>A block as a worker sends it, or null if it is damaged or in another format.</summary>
    public static Block? DecodeBlock(ReadOnlyMemory<byte> bytes)
    {
        try
        {
            return IsWhole(bytes.Span) ? ReadBlock(bytes) : null;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    public static InputException Newer(string what, int version, int known) => new(
        $"{what} has format version {version}, but iocluster {ProgramVersion.Text} reads only up to version {known}. " +
        "Update iocluster");

    private static bool IsWhole(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length < ChecksumLength)
        {
            return false;
        }

        ulong checksum = BinaryPrimitives.ReadUInt64LittleEndian(bytes);
        return checksum == XxHash3.HashToUInt64(bytes[ChecksumLength..]);
    }

    private static JournalRecord Read(ref MessagePackReader reader)
    {
        int version = reader.ReadInt32();
        if (version > Version)
        {
            throw Newer("the journal", version, Version);
        }

        if (version < Version)
        {
            return Format1.Read(ref reader);
        }

        return (Tag)reader.ReadInt32() switch
        {
            Tag.Started => new SweepStarted(reader.ReadText(), reader.ReadProvenance()),
            Tag.Envelope => ReadEnvelope(ref reader),
            Tag.Piece => ReadPiece(ref reader),
            Tag.State => new SavedRun(reader.ReadText(), reader.ReadInt32(), reader.ReadRun()),
            _ => throw new InvalidDataException("its kind is unknown"),
        };
    }

    private static Block ReadBlock(ReadOnlyMemory<byte> bytes) => Packing.FromBytes(bytes, (ref reader) =>
    {
        reader.ReadRaw(ChecksumLength);
        bool isBlock = reader.ReadInt32() == Version && reader.ReadInt32() == (int)Tag.Block;
        return isBlock ? BlockFormat.Read(ref reader, bytes) : throw new InvalidDataException("it holds no block");
    });

    private static void WriteStarted(ref MessagePackWriter writer, SweepStarted started)
    {
        writer.Write(started.SweepFile);
        writer.Write(started.Provenance.Version);
        writer.Write(started.Provenance.Worker);
        writer.Write(started.Provenance.Time.ToUnixTimeSeconds());
    }

    private static void WriteEnvelope(ref MessagePackWriter writer, StoredBlock stored)
    {
        writer.Write(stored.Time.ToUnixTimeSeconds());
        writer.WriteRanges(stored.Accepted);
    }

    private static StoredBlock ReadEnvelope(ref MessagePackReader reader)
    {
        var time = DateTimeOffset.FromUnixTimeSeconds(reader.ReadInt64());
        Ranges accepted = reader.ReadRanges();
        return new StoredBlock(ReadBlock(reader.ReadRest()), time, accepted);
    }

    public static void WritePiece(this ref MessagePackWriter writer, PointsPiece piece)
    {
        writer.WriteHash(piece.Hash);
        writer.WriteTexts(piece.Names);
        writer.WriteList(piece.Grids, WriteShape);
        writer.Write(piece.ValueCount);
        writer.Write(piece.Number);
        writer.WriteNumbers(piece.Values.Span);
    }

    public static PointsPiece ReadPiece(this ref MessagePackReader reader)
    {
        var piece = new PointsPiece(
            Hash: reader.ReadHash(),
            Names: reader.ReadTexts(),
            Grids: reader.ReadList(ReadShape),
            ValueCount: reader.ReadInt32(),
            Number: reader.ReadInt32(),
            Values: reader.ReadNumbers());
        return piece.IsWellFormed ? piece : throw new InvalidDataException("a piece of points has the wrong length");
    }

    /// <summary>A grid's shape is the length of each of its axes.</summary>
    private static void WriteShape(ref MessagePackWriter writer, int[] lengths) =>
        writer.WriteList(lengths, (ref w, length) => w.Write(length));

    private static int[] ReadShape(ref MessagePackReader reader) => reader.ReadList((ref r) => r.ReadInt32());

    private static void WriteState(ref MessagePackWriter writer, SavedRun state)
    {
        writer.Write(state.Name);
        writer.Write(state.Revision);
        writer.WriteRun(state.Run);
    }
}
