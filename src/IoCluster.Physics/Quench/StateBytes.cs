using System.Runtime.InteropServices;

namespace IoCluster.Physics.Quench;

/// <summary>Writes and reads the bytes of a saved quench, with their version and the checks that they need.</summary>
internal static class StateBytes
{
    /// <summary>Raise it with any change to the bytes or to the steps that follow from them.</summary>
    private const int Version = 4;

    public static byte[] Write(Action<BinaryWriter> write)
    {
        // The bytes are first only counted, so that a large state is held once and not copied as it grows.
        using var counter = new CountingStream();
        WriteTo(counter, write);
        byte[] bytes = new byte[counter.Count];
        WriteTo(new MemoryStream(bytes), write);
        return bytes;
    }

    /// <exception cref="InvalidDataException">
    /// The bytes are not what <see cref="Write"/> made for this reader.
    /// </exception>
    public static unsafe T Read<T>(ReadOnlySpan<byte> bytes, Func<BinaryReader, T> read)
    {
        Require(!bytes.IsEmpty, "it is empty");
        fixed (byte* start = bytes)
        {
            using var reader = new BinaryReader(new UnmanagedMemoryStream(start, bytes.Length));
            try
            {
                Require(reader.ReadInt32() == Version, "another version of the solver made it");
                T result = read(reader);
                Require(reader.BaseStream.Position == bytes.Length, "it is too long");
                return result;
            }
            catch (EndOfStreamException error)
            {
                throw new InvalidDataException("This is no saved quench: it is cut short.", error);
            }
        }
    }

    public static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException($"This is no saved quench: {otherwise}.");
        }
    }

    /// <summary>The length of a list, which cannot have more items than there are bytes left.</summary>
    public static int ReadCount(this BinaryReader reader)
    {
        int count = reader.ReadInt32();
        long bytesLeft = reader.BaseStream.Length - reader.BaseStream.Position;
        Require(count >= 0 && count <= bytesLeft, "it is cut short");
        return count;
    }

    public static void WriteList<T>(this BinaryWriter writer, IReadOnlyList<T> items, Action<T> write)
    {
        writer.Write(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }

    public static List<T> ReadList<T>(this BinaryReader reader, Func<BinaryReader, T> read) =>
        [.. Enumerable.Range(0, reader.ReadCount()).Select(_ => read(reader))];

    public static void WriteDoubles(this BinaryWriter writer, ReadOnlySpan<double> values) =>
        writer.Write(MemoryMarshal.AsBytes(values));

    public static void ReadDoubles(this BinaryReader reader, Span<double> values) =>
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values));

    /// <summary>Writes a diagonal matrix, such as μ.</summary>
    public static void WriteDiagonal(this BinaryWriter writer, Matrix2 matrix) =>
        writer.WriteDoubles([matrix.M11, matrix.M22]);

    public static Matrix2 ReadDiagonal(this BinaryReader reader) =>
        new(M11: reader.ReadDouble(), M12: 0, M21: 0, M22: reader.ReadDouble());

    private static void WriteTo(Stream stream, Action<BinaryWriter> write)
    {
        using var writer = new BinaryWriter(stream);
        writer.Write(Version);
        write(writer);
    }

    private sealed class CountingStream : MemoryStream
    {
        public long Count { get; private set; }

        public override void Write(byte[] buffer, int offset, int count) => Count += count;

        public override void Write(ReadOnlySpan<byte> buffer) => Count += buffer.Length;

        public override void WriteByte(byte value) => Count++;
    }
}
