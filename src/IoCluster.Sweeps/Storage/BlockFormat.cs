using IoCluster.Sweeps.Grids;
using MessagePack;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// The bytes of a block. Its head comes first. Rows follow if the head names columns, and runs if it does not.
/// </summary>
internal static class BlockFormat
{
    public static byte[] Encode(Block block) => block switch
    {
        RowBlock rows => RecordFormat.Encode(RecordFormat.Tag.Block, rows, WriteRows, rows.Columns),
        _ => RecordFormat.Encode(RecordFormat.Tag.Block, (RunBlock)block, WriteRuns),
    };

    /// <param name="reader">A reader that has passed the tag.</param>
    /// <param name="bytes">All of the block, which it keeps.</param>
    public static Block Read(ref MessagePackReader reader, ReadOnlyMemory<byte> bytes)
    {
        BlockHead head = ReadHead(ref reader);
        if (head.Identity.Columns.Count > 0)
        {
            return ReadRows(ref reader, head, bytes);
        }

        return new RunBlock(head, reader.ReadList(ReadEntry), bytes);
    }

    private static void WriteHead(ref MessagePackWriter writer, BlockHead head)
    {
        writer.WriteIdentity(head.Identity);
        writer.WriteHash(head.Points);
        writer.Write(head.Version);
        writer.Write(head.Worker);
        writer.Write(head.OwnPoints is not null);
        if (head.OwnPoints is { } list)
        {
            writer.WriteTexts(list.Names);
            writer.WriteNumbers(list.Values.Span);
        }
    }

    private static BlockHead ReadHead(ref MessagePackReader reader)
    {
        var head = new BlockHead(
            Identity: reader.ReadIdentity(),
            Points: reader.ReadHash(),
            Version: reader.ReadText(),
            Worker: reader.ReadText());
        bool hasOwnPoints = reader.ReadBoolean();
        if (!hasOwnPoints)
        {
            return head;
        }

        string[] names = reader.ReadTexts();
        double[] values = reader.ReadNumbers();
        return head with { OwnPoints = new TypedPoints(names, [], values) };
    }

    /// <summary>Writes all but the columns themselves, which <see cref="Encode"/> appends as they are.</summary>
    private static void WriteRows(ref MessagePackWriter writer, RowBlock block)
    {
        WriteHead(ref writer, block.Head);
        writer.WriteList(block.Segments, (ref w, segment) =>
        {
            w.WriteStretch(segment.Points);
            w.Write((byte)segment.Status);
            w.Write(segment.Message);
        });
        writer.WriteList(block.Columns, (ref w, column) => w.Write(column.Length));
    }

    private static RowBlock ReadRows(ref MessagePackReader reader, BlockHead head, ReadOnlyMemory<byte> bytes)
    {
        var segments = new Segment[reader.ReadArrayHeader()];
        int count = 0;
        for (int i = 0; i < segments.Length; i++)
        {
            segments[i] = new Segment(Position: count, reader.ReadStretch(), reader.ReadStatus(), reader.ReadText());
            count = checked(count + (int)segments[i].Points.Length);
        }

        // A column has a value for each row, or one for them all.
        int[] lengths = reader.ReadList((ref r) => r.ReadInt32());
        bool Fits(int length) => length == sizeof(double) || length == (long)count * sizeof(double);
        if (lengths.Length != head.Identity.Columns.Count || !lengths.All(Fits))
        {
            throw new InvalidDataException("its columns do not fit its rows");
        }

        var columns = new ReadOnlyMemory<byte>[lengths.Length];
        for (int column = 0; column < columns.Length; column++)
        {
            columns[column] = reader.ReadRaw(lengths[column]).First;
        }

        return new RowBlock(head, segments, columns, bytes);
    }

    private static void WriteRuns(ref MessagePackWriter writer, RunBlock block)
    {
        WriteHead(ref writer, block.Head);
        writer.WriteList(block.Entries, (ref w, entry) =>
        {
            w.Write(entry.Point);
            w.WriteRun(entry.Run);
            w.Write((int)entry.Role);
        });
    }

    private static RunEntry ReadEntry(ref MessagePackReader reader)
    {
        var entry = new RunEntry(reader.ReadCount(), reader.ReadRun(), (RunRole)reader.ReadInt32());
        return Enum.IsDefined(entry.Role) ? entry : throw new InvalidDataException("a run's role is unknown");
    }
}
