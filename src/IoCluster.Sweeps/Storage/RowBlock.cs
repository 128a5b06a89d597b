using System.Buffers.Binary;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>Rows, as one array for each column. The coordinator reads only the segments, and never the arrays.</summary>
/// <param name="head">What it is of.</param>
/// <param name="segments">Its points, by status.</param>
/// <param name="columns">Little-endian doubles. A column that is the same in every row is one value.</param>
/// <param name="bytes">What it was read from, if it was.</param>
internal sealed class RowBlock(
    BlockHead head, Segment[] segments, ReadOnlyMemory<byte>[] columns, ReadOnlyMemory<byte> bytes = default)
    : Block(head, segments, bytes)
{
    public IReadOnlyList<ReadOnlyMemory<byte>> Columns => columns;

    public override bool HoldsWholePoints => true;

    public double ValueAt(int position, int column)
    {
        ReadOnlySpan<byte> values = columns[column].Span;
        int offset = values.Length == sizeof(double) ? 0 : position * sizeof(double);
        return BinaryPrimitives.ReadDoubleLittleEndian(values[offset..]);
    }

    public override Row RowAt(int position)
    {
        Segment segment = segments[segments.AsSpan().BinarySearch(new SegmentAt(position))];
        double[] values = new double[columns.Length];
        for (int column = 0; column < values.Length; column++)
        {
            values[column] = ValueAt(position, column);
        }

        return new Row(segment.Status, values, segment.Message);
    }

    public override StoredBlock Accept(Ranges positions, DateTimeOffset time) => new(this, time, positions);

    private readonly struct SegmentAt(int position) : IComparable<Segment>
    {
        public int CompareTo(Segment other) => other.Positions.Contains(position) ? 0 : position.CompareTo(other.Position);
    }
}

/// <summary>Gathers rows into a block.</summary>
/// <param name="head">What they are of.</param>
/// <param name="most">The most rows that will be added.</param>
internal sealed class RowBlockBuilder(BlockHead head, int most)
{
    private readonly byte[][] _columns =
        [.. head.Identity.Columns.Select(_ => GC.AllocateUninitializedArray<byte>(most * sizeof(double)))];

    private readonly List<Segment> _segments = [];

    public int Count { get; private set; }

    public void Add(long point, Row row)
    {
        for (int column = 0; column < _columns.Length; column++)
        {
            BinaryPrimitives.WriteDoubleLittleEndian(_columns[column].AsSpan(Count * sizeof(double)), row.Values[column]);
        }

        if (_segments is [.., var last] && last.Points.End == point && last.Status == row.Status && last.Message == row.Message)
        {
            _segments[^1] = last with { Points = last.Points with { End = point + 1 } };
        }
        else
        {
            _segments.Add(new Segment(Count, Stretch.Of(point), row.Status, row.Message));
        }

        Count++;
    }

    public RowBlock Build() => new(head, [.. _segments], Array.ConvertAll(_columns, Shortened));

    /// <summary>A column is constant if it equals itself, shifted by one value.</summary>
    private ReadOnlyMemory<byte> Shortened(byte[] column)
    {
        ReadOnlyMemory<byte> values = column.AsMemory(0, Count * sizeof(double));
        bool isConstant = Count > 1 && values.Span[sizeof(double)..].SequenceEqual(values.Span[..^sizeof(double)]);
        return isConstant ? values[..sizeof(double)] : values;
    }
}
