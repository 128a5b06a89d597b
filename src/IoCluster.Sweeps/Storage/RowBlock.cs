using System.Buffers.Binary;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>Rows, as one array for each column. The coordinator reads only the segments, never the arrays.</summary>
/// <param name="head">The solver and the points of its rows.</param>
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
        int found = segments.AsSpan().BinarySearch(new SegmentAt(position));
        Segment segment = segments[found];
        double[] values = new double[columns.Length];
        for (int column = 0; column < values.Length; column++)
        {
            values[column] = ValueAt(position, column);
        }

        return new Row(segment.Status, values, segment.Message);
    }

    public override StoredBlock Accept(Ranges positions, DateTimeOffset time) => new(this, time, positions);

    /// <summary>Leads a binary search to the segment that holds a position.</summary>
    private readonly struct SegmentAt(int position) : IComparable<Segment>
    {
        public int CompareTo(Segment other) =>
            other.Positions.Contains(position) ? 0 : position.CompareTo(other.Position);
    }
}
