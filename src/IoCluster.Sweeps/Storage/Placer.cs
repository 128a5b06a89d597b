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
    private (TypedPoints Points, GridMapping? Mapping)? _latest;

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
                return Place(stored, counts: true);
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
    public Segment[] Place(StoredBlock stored) => Place(stored, counts: false);

    /// <summary>The rows of a block that are corrected only in their status and message, with the new ones.</summary>
    public IEnumerable<Segment> Relabelled(StoredBlock stored)
    {
        int revision = stored.Block.Head.Identity.Revision;
        foreach (Segment segment in Map(stored, counts: false))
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

    private Segment[] Place(StoredBlock stored, bool counts)
    {
        Segment[] placed = Map(stored, counts);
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
            else if (counts)
            {
                PointsCorrectedBy(correction, revision).Set(share.Points, true);
            }
        }

        return [.. standing];
    }

    /// <summary>The results of a block that are of this sweep's settings and points, corrected or not.</summary>
    private Segment[] Map(StoredBlock stored, bool counts)
    {
        BlockHead head = stored.Block.Head;
        string? difference = head.Identity.DifferenceFrom(sweep.Setup)
            ?? (head.Identity.Columns.SequenceEqual(_columns) ? null : "with other columns");
        if (difference is null && FindPoints(head) is null)
        {
            DamagedRecords += counts ? 1 : 0;
            return [];
        }

        if (difference is not null || _latest is not ({ } points, { } mapping))
        {
            if (counts)
            {
                string reason = difference ?? "with other axes";
                _unused[reason] = _unused.GetValueOrDefault(reason) + stored.Accepted.Count;
            }

            return [];
        }

        IEnumerable<Segment> placed =
            from segment in stored.Segments
            from moved in mapping.Map(segment.Points.Within(new Stretch(0, points.Count)))
            where !moved.Earlier.IsEmpty
            select segment.Of(moved.Earlier) with { Points = Stretch.Of(moved.Today, moved.Earlier.Length) };
        return [.. placed];
    }

    /// <summary>Finds the points of a block, and leaves their mapping to today's in <see cref="_latest"/>.</summary>
    private TypedPoints? FindPoints(BlockHead head)
    {
        TypedPoints? points = head.Points == sweep.Points.Typed.Hash ? sweep.Points.Typed : StoredPoints.Find(head);
        if (points is not null && points != _latest?.Points)
        {
            Frame? frame = Frame.Find(sweep.Setup.Kind.Axes, points.Names);
            _latest = (points, frame is null ? null : new GridMapping(points, frame, sweep.Points));
        }

        return points;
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
    /// Cuts a segment of an earlier revision where the correction changes. A share with none still stands.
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
