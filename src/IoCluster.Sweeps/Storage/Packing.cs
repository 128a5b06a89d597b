using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.InteropServices;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using MessagePack;

namespace IoCluster.Sweeps.Storage;

internal delegate void Pack<in T>(ref MessagePackWriter writer, T value);

internal delegate T Unpack<out T>(ref MessagePackReader reader);

/// <summary>
/// The MessagePack form of the values that records and messages share. Fields follow each other in a fixed order, and
/// no class name is written. A reader never allocates for more items than there are bytes left.
/// </summary>
internal static class Packing
{
    public static byte[] ToBytes<T>(T value, Pack<T> pack, int sizeHint = 256)
    {
        var buffer = new ArrayBufferWriter<byte>(sizeHint);
        var writer = new MessagePackWriter(buffer);
        pack(ref writer, value);
        writer.Flush();
        return buffer.WrittenSpan.ToArray();
    }

    /// <exception cref="InvalidDataException">The bytes are not what <paramref name="unpack"/> expects.</exception>
    public static T FromBytes<T>(ReadOnlyMemory<byte> bytes, Unpack<T> unpack)
    {
        try
        {
            var reader = new MessagePackReader(bytes);
            return unpack(ref reader);
        }
        catch (Exception error) when (MeansBadBytes(error))
        {
            throw new InvalidDataException(error.Message, error);
        }
    }

    public static void WriteList<T>(this ref MessagePackWriter writer, IReadOnlyCollection<T> items, Pack<T> pack)
    {
        writer.WriteArrayHeader(items.Count);
        foreach (T item in items)
        {
            pack(ref writer, item);
        }
    }

    public static T[] ReadList<T>(this ref MessagePackReader reader, Unpack<T> unpack)
    {
        var items = new T[reader.ReadArrayHeader()];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = unpack(ref reader);
        }

        return items;
    }

    public static string ReadText(this ref MessagePackReader reader) =>
        reader.ReadString() ?? throw new InvalidDataException("a text is nil");

    public static byte[] ReadBinary(this ref MessagePackReader reader) =>
        reader.ReadBytes() is { IsEmpty: false } bytes ? bytes.ToArray() : [];

    /// <summary>All the bytes that are left, which are not copied.</summary>
    public static ReadOnlyMemory<byte> ReadRest(this ref MessagePackReader reader) =>
        reader.ReadRaw(reader.Sequence.Length - reader.Consumed).First;

    /// <summary>A whole number that is not negative, and small enough to be added to another.</summary>
    public static long ReadCount(this ref MessagePackReader reader)
    {
        long count = reader.ReadInt64();
        return count is >= 0 and < 1L << 60 ? count : throw new InvalidDataException("a count is out of range");
    }

    public static void WriteTexts(this ref MessagePackWriter writer, IReadOnlyCollection<string> texts) =>
        writer.WriteList(texts, (ref w, text) => w.Write(text));

    public static string[] ReadTexts(this ref MessagePackReader reader) => reader.ReadList(ReadText);

    /// <summary>Writes doubles as one array of bytes. Every processor that the tool runs on is little-endian.</summary>
    public static void WriteNumbers(this ref MessagePackWriter writer, ReadOnlySpan<double> numbers) =>
        writer.Write(MemoryMarshal.AsBytes(numbers));

    public static double[] ReadNumbers(this ref MessagePackReader reader)
    {
        ReadOnlySequence<byte> bytes = reader.ReadBytes() ?? default;
        return MemoryMarshal.Cast<byte, double>(bytes.FirstSpan).ToArray();
    }

    public static Status ReadStatus(this ref MessagePackReader reader)
    {
        var status = (Status)reader.ReadByte();
        return Enum.IsDefined(status) ? status : throw new InvalidDataException("a status is unknown");
    }

    public static void WriteStretch(this ref MessagePackWriter writer, Stretch stretch)
    {
        writer.Write(stretch.First);
        writer.Write(stretch.Length);
    }

    public static Stretch ReadStretch(this ref MessagePackReader reader) =>
        Stretch.Of(first: reader.ReadCount(), length: reader.ReadCount());

    public static void WriteRanges(this ref MessagePackWriter writer, Ranges ranges) =>
        writer.WriteList(ranges.Stretches, WriteStretch);

    public static Ranges ReadRanges(this ref MessagePackReader reader) => Ranges.Of(reader.ReadList(ReadStretch));

    public static void WriteHash(this ref MessagePackWriter writer, PointsHash hash)
    {
        byte[] bytes = new byte[2 * sizeof(ulong)];
        BinaryPrimitives.WriteUInt128LittleEndian(bytes, hash.Value);
        writer.Write(bytes);
    }

    public static PointsHash ReadHash(this ref MessagePackReader reader) =>
        new(BinaryPrimitives.ReadUInt128LittleEndian(reader.ReadBinary()));

    public static void WriteRun(this ref MessagePackWriter writer, Run run)
    {
        writer.Write(run.Index);
        writer.Write(run.Progress);
        writer.Write((byte)run.Status);
        writer.WriteNumbers(run.Values);
        writer.Write(run.Message);
        writer.Write(run.State);
        writer.Write(run.LacksState);
    }

    public static Run ReadRun(this ref MessagePackReader reader) => new(
        Index: checked((int)reader.ReadCount()),
        Progress: reader.ReadInt64(),
        Status: reader.ReadStatus(),
        Values: reader.ReadNumbers(),
        Message: reader.ReadText())
    {
        State = reader.ReadBinary(),
        LacksState = reader.ReadBoolean(),
    };

    public static void WriteIdentity(this ref MessagePackWriter writer, Identity identity)
    {
        writer.Write(identity.Model);
        writer.Write(identity.Method);
        writer.Write(identity.Revision);
        writer.WriteMapHeader(identity.Settings.Count);
        foreach ((string name, string value) in identity.Settings)
        {
            writer.Write(name);
            writer.Write(value);
        }

        writer.WriteTexts(identity.Columns);
    }

    public static Identity ReadIdentity(this ref MessagePackReader reader) => new(
        Model: reader.ReadText(),
        Method: reader.ReadText(),
        Revision: reader.ReadInt32(),
        Settings: reader.ReadSettings(),
        Columns: reader.ReadTexts());

    public static IReadOnlyDictionary<string, string> ReadSettings(this ref MessagePackReader reader)
    {
        var settings = new OrderedDictionary<string, string>();
        for (int left = reader.ReadMapHeader(); left > 0; left--)
        {
            settings.Add(reader.ReadText(), reader.ReadText());
        }

        return settings;
    }

    public static Provenance ReadProvenance(this ref MessagePackReader reader) => new(
        Version: reader.ReadText(),
        Worker: reader.ReadText(),
        Time: DateTimeOffset.FromUnixTimeSeconds(reader.ReadInt64()));

    private static bool MeansBadBytes(Exception error) =>
        error is MessagePackSerializationException or EndOfStreamException or OverflowException or ArgumentException;
}
