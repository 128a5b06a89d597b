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
            Stretch rest = segment.Points.Within(points.Rows);
            while (!rest.IsEmpty)
            {
                long leftInSection = SectionLength - (rest.First % SectionLength);
                Stretch share = rest.Take(leftInSection);
                PutRows(block, segment.Of(share), stamp);
                rest = rest with { First = share.End };
            }
        }
    }

    public override IEnumerable<IEnumerable<TableRow>> Sections() => buckets.Numbers.Select(RowsOf);

    /// <summary>Whether a row takes its point's place, given the status of any earlier row there.</summary>
    private static bool Replaces(Status later, Status? earlier) => earlier is null || earlier.Value.GivesWayTo(later);

    private void PutBaselines(RowBlock block, Segment segment)
    {
        foreach (long baseline in points.BaselinesAmong(segment.Points))
        {
            long number = points.BaselineNumberOf(baseline);
            if (Replaces(segment.Status, _baselineStatuses[number]))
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
        Slot[] slots = Arrange(bytes.Span);
        for (int place = 0; place < slots.Length; place++)
        {
            if (slots[place].Origin is { } origin)
            {
                long index = (section * SectionLength) + place;
                ReadOnlySpan<byte> values = bytes.Span.Slice(slots[place].Offset, _rowBytes);
                Row row = WithSpeedup(index, origin, MemoryMarshal.Cast<byte, double>(values));
                yield return new TableRow(index, points.CoordinatesAt(index), row, origin.Provenance, Runs: []);
            }
        }
    }

    /// <summary>Goes through a section's bucket, and finds the row that stands at each of its places.</summary>
    private Slot[] Arrange(ReadOnlySpan<byte> bytes)
    {
        var slots = new Slot[SectionLength];
        int offset = 0;
        while (offset < bytes.Length)
        {
            Label label = MemoryMarshal.Read<Label>(bytes[offset..]);
            offset += LabelBytes;
            string message = new(MemoryMarshal.Cast<byte, char>(bytes.Slice(offset, label.MessageBytes)));
            offset += label.MessageBytes;
            var origin = new Origin(label.Status, message, ProvenanceOf(label.Stamp));
            for (int place = label.Place; place < label.Place + label.Count; place++)
            {
                if (Replaces(label.Status, slots[place].Origin?.Status))
                {
                    slots[place] = new Slot(origin, offset);
                }

                offset += _rowBytes;
            }
        }

        return slots;
    }

    /// <summary>A stored row with its speed-up, which is NaN if the baseline is missing.</summary>
    private Row WithSpeedup(long index, Origin origin, ReadOnlySpan<double> stored)
    {
        if (solver.Baseline is not { } baseline)
        {
            return origin.RowOf(solver.WithSpeedup(stored, double.NaN));
        }

        long number = points.BaselineNumberOf(index);
        if (_baselineStatuses[number] is not { } status)
        {
            return origin.RowOf(solver.WithSpeedup(stored, double.NaN));
        }

        Row row = origin.RowOf(solver.WithSpeedup(stored, _baselineTimes[number]));
        bool restsOnDoubt = status.IsDoubtful() && points.BaselineAt(number) != index;
        return restsOnDoubt ? baseline.Weigh(row, status, _baselineMessages[number]) : row;
    }

    /// <summary>What stands before the rows of a segment in a bucket.</summary>
    private readonly record struct Label(int Place, int Count, int MessageBytes, Status Status, Stamp Stamp);

    /// <summary>What the rows of a segment share.</summary>
    private sealed record Origin(Status Status, string Message, Provenance Provenance)
    {
        public Row RowOf(double[] values) => new(Status, values, Message);
    }

    /// <summary>A place in a section.</summary>
    /// <param name="Origin">That of its row, or null if it has none.</param>
    /// <param name="Offset">Where the row's values are in the bucket.</param>
    private readonly record struct Slot(Origin? Origin, int Offset);
}
