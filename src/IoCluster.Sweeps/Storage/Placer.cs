using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// A journal's blocks may come from any earlier sweep. This picks out what belongs to today's sweep, and gives it the
/// numbers of today's points. A block of this very sweep takes no work for each point.
/// </summary>
internal sealed class Placer(Sweep sweep, IJournalReader journal)
{
    private readonly IReadOnlyList<string> _columns = sweep.Setup.CreateSolver().StoredColumns;
    private readonly OrderedDictionary<string, long> _unused = [];
    private readonly Dictionary<(string Why, int Revision), CorrectedPoints> _corrected = [];

    // Blocks that follow each other mostly share their points, so the latest mapping is kept.
    private TypedPoints? _latestPoints;
    private GridMapping? _latestMapping;

    public StoredPoints StoredPoints { get; } = new(journal);

    /// <summary>The records that are damaged, and the blocks whose points are lost.</summary>
    public int DamagedRecords { get; private set; }

    /// <summary>How many stored results are of another solver or other settings, by the difference.</summary>
    public IReadOnlyDictionary<string, long> Unused => _unused;

    /// <summary>The points that have a stored result which a later revision corrects, by the reason.</summary>
    public IReadOnlyCollection<CorrectedPoints> Corrected => _corrected.Values;

    /// <summary>Takes the next record of a pass over the journal, and returns what this sweep can use of it.</summary>
    public Segment[] Read(RecordId id, JournalRecord record)
    {
        switch (record)
        {
            case StoredBlock stored:
                return Place(stored, isFirstPass: true);
            case PointsPiece piece:
                StoredPoints.Note(id, piece);
                break;
            case DamagedRecord:
                DamagedRecords++;
                break;
        }

        return [];
    }

    /// <summary>What this sweep can use of a block that is new, or is read once more.</summary>
    public Segment[] Place(StoredBlock stored) => Place(stored, isFirstPass: false);

    /// <summary>The rows of a block whose correction keeps their numbers, with their new status and message.</summary>
    public IEnumerable<Segment> Relabelled(StoredBlock stored)
    {
        int revision = stored.Block.Head.Identity.Revision;
        foreach (Segment segment in Map(stored, isFirstPass: false))
        {
            foreach ((Segment share, Correction? correction) in ByCorrection(segment, revision))
            {
                if (correction?.Relabel is { } relabel)
                {
                    (Status status, string message) = relabel(share.Status, share.Message);
                    yield return share with { Status = status, Message = message };
                }
            }
        }
    }

    /// <summary>Only the first pass counts what it leaves out, so that no block is counted twice.</summary>
    private Segment[] Place(StoredBlock stored, bool isFirstPass)
    {
        Segment[] placed = Map(stored, isFirstPass);
        int revision = stored.Block.Head.Identity.Revision;
        if (revision == sweep.Setup.Kind.Revision)
        {
            return placed;
        }

        List<Segment> standing = [];
        var shares = placed.SelectMany(segment => ByCorrection(segment, revision));
        foreach ((Segment share, Correction? correction) in shares)
        {
            if (correction is null)
            {
                standing.Add(share);
            }
            else if (isFirstPass)
            {
                PointsCorrectedBy(correction, revision).Set(share.Points, true);
            }
        }

        return [.. standing];
    }

    /// <summary>The results of a block that are of this sweep's settings and points, corrected or not.</summary>
    private Segment[] Map(StoredBlock stored, bool isFirstPass)
    {
        BlockHead head = stored.Block.Head;
        if (DifferenceOf(head.Identity) is { } difference)
        {
            return LeaveUnused(stored, difference, isFirstPass);
        }

        if (FindPoints(head) is not { } points)
        {
            if (isFirstPass)
            {
                DamagedRecords++;
            }

            return [];
        }

        if (MappingOf(points) is not { } mapping)
        {
            return LeaveUnused(stored, "with other axes", isFirstPass);
        }

        // A broken worker may send rows beyond the last point.
        var existing = new Stretch(0, points.Count);
        List<Segment> placed = [];
        foreach (Segment segment in stored.Segments)
        {
            foreach (var moved in mapping.Map(segment.Points.Within(existing)))
            {
                if (!moved.Earlier.IsEmpty)
                {
                    var today = Stretch.Of(moved.Today, moved.Earlier.Length);
                    placed.Add(segment.Of(moved.Earlier) with { Points = today });
                }
            }
        }

        return [.. placed];
    }

    /// <summary>Why this sweep cannot use what was made with an identity, or null if it can.</summary>
    private string? DifferenceOf(Identity identity)
    {
        if (identity.DifferenceFrom(sweep.Setup) is { } difference)
        {
            return difference;
        }

        return identity.Columns.SequenceEqual(_columns) ? null : "with other columns";
    }

    private Segment[] LeaveUnused(StoredBlock stored, string reason, bool isFirstPass)
    {
        if (isFirstPass)
        {
            _unused[reason] = _unused.GetValueOrDefault(reason) + stored.Accepted.Count;
        }

        return [];
    }

    /// <summary>The points that a block's numbers refer to, or null if they are lost.</summary>
    private TypedPoints? FindPoints(BlockHead head)
    {
        TypedPoints today = sweep.Points.Typed;
        return head.Points == today.Hash ? today : StoredPoints.Find(head);
    }

    /// <summary>Where these points are among today's. Null if they have other axes.</summary>
    private GridMapping? MappingOf(TypedPoints points)
    {
        if (points != _latestPoints)
        {
            Frame? frame = Frame.Find(sweep.Setup.Kind.Axes, points.Names);
            _latestMapping = frame is null ? null : new GridMapping(points, frame, sweep.Points);
            _latestPoints = points;
        }

        return _latestMapping;
    }

    private Marks PointsCorrectedBy(Correction correction, int revision)
    {
        if (!_corrected.TryGetValue((correction.Why, revision), out CorrectedPoints? corrected))
        {
            corrected = new CorrectedPoints(correction, correction.Reason(sweep.Setup.Kind, revision), new Marks());
            _corrected[(correction.Why, revision)] = corrected;
        }

        return corrected.Points;
    }

    /// <summary>
    /// Cuts a segment of an earlier revision into pieces with one correction each. A piece with none stays valid.
    /// </summary>
    private IEnumerable<(Segment Share, Correction? Correction)> ByCorrection(Segment segment, int revision)
    {
        long first = segment.Points.First;
        Correction? current = null;
        foreach (long point in segment.Points.Numbers())
        {
            Correction? next = sweep.Setup.CorrectionOf(revision, sweep.Points.PointAt(point));
            if (point > first && next != current)
            {
                yield return (segment.Of(new Stretch(first, point)), current);
                first = point;
            }

            current = next;
        }

        yield return (segment.Of(segment.Points with { First = first }), current);
    }
}

/// <summary>The points of a sweep that have a stored result to which one correction applies.</summary>
internal sealed record CorrectedPoints(Correction Correction, string Reason, Marks Points);
