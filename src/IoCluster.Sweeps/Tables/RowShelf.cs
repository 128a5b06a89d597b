using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Tables;

/// <summary>
/// The shelf for rows. Each section of the table has a bucket, which gets a label, the message and the values of each
/// segment that falls into it. Only the baselines are kept apart, since rows of any section may need them.
/// </summary>
internal sealed class RowShelf(PointSet points, RowSolver solver, Buckets buckets) : Shelf
{
    /// <summary>A section is about a megabyte as numbers, and two as text.</summary>
    private const int SectionLength = 1 << 13;

    private static readonly int LabelBytes = Unsafe.SizeOf<Label>();

    private readonly int _rowBytes = solver.StoredColumns.Count * sizeof(double);
    private readonly double[] _baselineTimes = new double[points.BaselineCount];
    private readonly Status?[] _baselineStatuses = new Status?[points.BaselineCount];

    /// <summary>The messages of the baselines that are in doubt, by their numbers.</summary>
    private readonly Dictionary<long, string> _baselineMessages = [];

    public override void Put(StoredBlock stored, Segment[] placed)
    {
        var block = (RowBlock)stored.Block;
        Stamp stamp = StampOf(stored);
        foreach (Segment segment in placed)
        {
            PutBaselines(block, segment);
            for (Stretch rest = segment.Points.Within(points.Rows); !rest.IsEmpty;)
            {
                Stretch share = rest.Take(SectionLength - (rest.First % SectionLength));
                PutRows(block, segment.Of(share), stamp);
                rest = rest with { First = share.End };
            }
        }
    }

    public override IEnumerable<IEnumerable<TableRow>> Sections() => buckets.Numbers.Select(RowsOf);

    private void PutBaselines(RowBlock block, Segment segment)
    {
        foreach (long baseline in points.BaselinesAmong(segment.Points))
        {
            long number = points.BaselineNumberOf(baseline);
            if (_baselineStatuses[number]?.GivesWayTo(segment.Status) ?? true)
            {
                _baselineStatuses[number] = segment.Status;
                _baselineTimes[number] = block.ValueAt(segment.PositionOf(baseline), solver.StoredTimePlace);
                if (segment.Status.IsDoubtful())
                {
                    _baselineMessages[number] = segment.Message;
                }
            }
        }
    }

    private void PutRows(RowBlock block, Segment segment, Stamp stamp)
    {
        int count = (int)segment.Points.Length;
        ReadOnlySpan<byte> message = MemoryMarshal.AsBytes(segment.Message.AsSpan());
        (long section, long place) = Math.DivRem(segment.Points.First, SectionLength);
        var label = new Label((int)place, count, message.Length, segment.Status, stamp);
        Span<byte> room = buckets.Append(section, LabelBytes + message.Length + (count * _rowBytes));
        MemoryMarshal.Write(room, label);
        message.CopyTo(room[LabelBytes..]);

        Span<double> values = MemoryMarshal.Cast<byte, double>(room[(LabelBytes + message.Length)..]);
        int width = block.Columns.Count;
        for (int row = 0; row < count; row++)
        {
            for (int column = 0; column < width; column++)
            {
                values[(row * width) + column] = block.ValueAt(segment.Position + row, column);
            }
        }
    }

    private IEnumerable<TableRow> RowsOf(long section)
    {
        ReadOnlyMemory<byte> bytes = buckets.Read(section);
        (Origin? Origin, int Offset)[] slots = Arrange(bytes.Span);
        for (int place = 0; place < slots.Length; place++)
        {
            if (slots[place] is ({ } origin, int offset))
            {
                long index = (section * SectionLength) + place;
                Row row = Measure(index, origin, MemoryMarshal.Cast<byte, double>(bytes.Span.Slice(offset, _rowBytes)));
                yield return new TableRow(index, points.CoordinatesAt(index), row, origin.Provenance, Runs: []);
            }
        }
    }

    /// <summary>For each place of a section: the result that stands there, and the offset of its values.</summary>
    private (Origin?, int)[] Arrange(ReadOnlySpan<byte> bytes)
    {
        var slots = new (Origin? Origin, int Offset)[SectionLength];
        for (int offset = 0; offset < bytes.Length;)
        {
            Label label = MemoryMarshal.Read<Label>(bytes[offset..]);
            string message = new(MemoryMarshal.Cast<byte, char>(bytes.Slice(offset + LabelBytes, label.MessageBytes)));
            var origin = new Origin(label.Status, message, ProvenanceOf(label.Stamp));
            offset += LabelBytes + label.MessageBytes;
            for (int place = label.Place; place < label.Place + label.Count; place++, offset += _rowBytes)
            {
                if (slots[place].Origin?.Status.GivesWayTo(label.Status) ?? true)
                {
                    slots[place] = (origin, offset);
                }
            }
        }

        return slots;
    }

    private Row Measure(long index, Origin origin, ReadOnlySpan<double> stored)
    {
        long number = solver.Baseline is null ? -1 : points.BaselineNumberOf(index);
        if (solver.Baseline is not { } baseline || _baselineStatuses[number] is not { } status)
        {
            return new Row(origin.Status, solver.WithSpeedup(stored, double.NaN), origin.Message);
        }

        var row = new Row(origin.Status, solver.WithSpeedup(stored, _baselineTimes[number]), origin.Message);
        bool restsOnDoubt = status.IsDoubtful() && points.BaselineAt(number) != index;
        return restsOnDoubt ? baseline.Weigh(row, status, _baselineMessages[number]) : row;
    }

    /// <summary>What stands before the rows of a segment in a bucket.</summary>
    private readonly record struct Label(int Place, int Count, int MessageBytes, Status Status, Stamp Stamp);

    /// <summary>What the rows of a segment share.</summary>
    private sealed record Origin(Status Status, string Message, Provenance Provenance);
}
