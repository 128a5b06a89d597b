using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>What a block says about itself: all that is needed to understand it in any later sweep.</summary>
/// <param name="Identity">The solver and its settings.</param>
/// <param name="Points">The points that its numbers refer to.</param>
/// <param name="Version">The version of the program that computed it.</param>
/// <param name="Worker">The worker that did.</param>
internal sealed record BlockHead(Identity Identity, PointsHash Points, string Version, string Worker)
{
    /// <summary>Those points themselves, if the block brings them along.</summary>
    public TypedPoints? OwnPoints { get; init; }
}

/// <summary>
/// Rows that follow each other in a block and share a status and a message, or one run. Their points are neighbours.
/// </summary>
/// <param name="Position">The place of the first of them in the block.</param>
/// <param name="Points">The numbers of their points.</param>
/// <param name="Status">Their status.</param>
/// <param name="Message">Their message.</param>
internal readonly record struct Segment(int Position, Stretch Points, Status Status, string Message)
{
    public Stretch Positions => Stretch.Of(Position, Points.Length);

    public int PositionOf(long point) => Position + (int)(point - Points.First);

    /// <summary>The rows of this segment at these positions.</summary>
    public Segment At(Stretch positions)
    {
        long firstPoint = Points.First + positions.First - Position;
        return Of(Stretch.Of(firstPoint, positions.Length));
    }

    /// <summary>The rows of this segment for these points.</summary>
    public Segment Of(Stretch points) => this with { Position = PositionOf(points.First), Points = points };
}

/// <summary>The rows or runs that a worker sends in one piece, each at a position from 0.</summary>
internal abstract class Block(BlockHead head, IReadOnlyList<Segment> segments, ReadOnlyMemory<byte> bytes)
{
    private ReadOnlyMemory<byte> _bytes = bytes;

    public BlockHead Head { get; } = head;

    public IReadOnlyList<Segment> Segments { get; } = segments;

    public int Count => Segments.Count == 0 ? 0 : (int)Segments[^1].Positions.End;

    /// <summary>The bytes that it was read from. A new block is encoded when they are first asked for.</summary>
    public ReadOnlyMemory<byte> Bytes
    {
        get
        {
            if (_bytes.IsEmpty)
            {
                _bytes = BlockFormat.Encode(this);
            }

            return _bytes;
        }
    }

    /// <summary>True for rows. False for runs, since a point may need many of those.</summary>
    public abstract bool HoldsWholePoints { get; }

    /// <summary>Its rows or runs one by one, without the checkpoints and starts.</summary>
    public virtual IReadOnlyList<Row> Results => [.. Enumerable.Range(0, Count).Select(RowAt)];

    /// <summary>The status, the stored values and the message at a position.</summary>
    public abstract Row RowAt(int position);

    /// <summary>What the journal gets of it, when these positions are new.</summary>
    public abstract StoredBlock Accept(Ranges positions, DateTimeOffset time);
}
