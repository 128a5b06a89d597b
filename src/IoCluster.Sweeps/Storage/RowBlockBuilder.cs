using System.Buffers.Binary;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>Gathers rows into a block.</summary>
/// <param name="head">Their solver and their points.</param>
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
            Span<byte> room = _columns[column].AsSpan(Count * sizeof(double));
            BinaryPrimitives.WriteDoubleLittleEndian(room, row.Values[column]);
        }

        if (_segments.Count > 0 && Continues(_segments[^1], point, row))
        {
            Segment last = _segments[^1];
            _segments[^1] = last with { Points = last.Points with { End = point + 1 } };
        }
        else
        {
            _segments.Add(new Segment(Count, Stretch.Of(point), row.Status, row.Message));
        }

        Count++;
    }

    public RowBlock Build() => new(head, [.. _segments], Array.ConvertAll(_columns, Shortened));

    private static bool Continues(Segment segment, long point, Row row) =>
        segment.Points.End == point && segment.Status == row.Status && segment.Message == row.Message;

    /// <summary>A constant column becomes one value. It is constant if a shift by one value leaves it equal.</summary>
    private ReadOnlyMemory<byte> Shortened(byte[] column)
    {
        ReadOnlyMemory<byte> values = column.AsMemory(0, Count * sizeof(double));
        bool isConstant = Count > 1 && values.Span[sizeof(double)..].SequenceEqual(values.Span[..^sizeof(double)]);
        return isConstant ? values[..sizeof(double)] : values;
    }
}
