using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// Picks from a journal's blocks, which may come from any earlier sweep, what belongs to this one, and gives it the numbers
/// of this sweep's points. A block of this very sweep takes no work for each point.
/// </summary>
internal sealed class Placer(Sweep sweep, IJournalReader journal)
{
    private readonly IReadOnlyList<string> _columns = sweep.Setup.CreateSolver().StoredColumns;
    private readonly OrderedDictionary<string, long> _unused = [];
    private readonly OrderedDictionary<string, Marks> _corrected = [];

    /// <summary>The same marks, found without putting a reason into words for each point.</summary>
    private readonly Dictionary<(string Why, int Revision), Marks> _marksOf = [];

    private (TypedPoints Points, GridMapping? Mapping)? _latest;

    public StoredPoints StoredPoints { get; } = new(journal);

    /// <summary>The records that are damaged, and the blocks whose points are lost.</summary>
    public int DamagedRecords { get; private set; }

    /// <summary>How many stored results are of another solver or other settings, by the difference.</summary>
    public IReadOnlyDictionary<string, long> Unused => _unused;

    /// <summary>The points that have a stored result which a later revision corrects, by the reason.</summary>
    public IReadOnlyDictionary<string, Marks> Corrected => _corrected;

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

    private Segment[] Place(StoredBlock stored, bool counts)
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
        int revision = head.Identity.Revision;
        return revision == sweep.Setup.Kind.Revision
            ? [.. placed]
            : [.. placed.SelectMany(segment => Uncorrected(segment, revision, counts))];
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
        if (!_marksOf.TryGetValue((correction.Why, revision), out Marks? marks))
        {
            marks = new Marks();
            _marksOf[(correction.Why, revision)] = marks;
            _corrected[correction.Reason(sweep.Setup.Kind, revision)] = marks;
        }

        return marks;
    }

    /// <summary>The results of an earlier revision that still stand.</summary>
    private IEnumerable<Segment> Uncorrected(Segment segment, int revision, bool counts)
    {
        long first = segment.Points.First;
        foreach (long point in segment.Points.Numbers())
        {
            if (sweep.Setup.CorrectionOf(revision, sweep.Points.PointAt(point)) is not { } correction)
            {
                continue;
            }

            if (counts)
            {
                PointsCorrectedBy(correction, revision)[point] = true;
            }

            if (point > first)
            {
                yield return segment.Of(new Stretch(first, point));
            }

            first = point + 1;
        }

        if (first < segment.Points.End)
        {
            yield return segment.Of(segment.Points with { First = first });
        }
    }
}
