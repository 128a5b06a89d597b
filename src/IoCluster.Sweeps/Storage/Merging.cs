using System.IO.Hashing;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// Finds what one journal lacks of others. Blocks keep their provenance, and a second merge adds nothing.
/// </summary>
internal sealed class Merging
{
    private readonly Book _book;
    private readonly IJournalReader _target;
    private readonly HashSet<(PointsHash, int)> _pieces = [];

    /// <summary>What the target has accepted of each block, which is known by a hash of its bytes.</summary>
    private readonly Dictionary<UInt128, Ranges> _accepted = [];

    /// <param name="book">What the target has of the merged sweep. It takes in each block that is returned.</param>
    /// <param name="target">The journal that is merged into.</param>
    public Merging(Book book, IJournalReader target)
    {
        _book = book;
        _target = target;
        foreach ((_, JournalRecord record) in target.ReadAfter())
        {
            Note(record);
        }
    }

    /// <summary>
    /// The records and the saved states of a source that the target lacks. Store each before asking for the next.
    /// </summary>
    /// <param name="source">The other journal.</param>
    /// <param name="damaged">Is told of each record that is damaged.</param>
    public IEnumerable<JournalRecord> MissingOf(IJournalReader source, Action<RecordId, DamagedRecord> damaged)
    {
        var placer = new Placer(_book.Sweep, source);
        foreach ((RecordId id, JournalRecord record) in source.ReadAfter())
        {
            Segment[] placed = placer.Read(id, record);
            if (record is DamagedRecord damage)
            {
                damaged(id, damage);
            }

            JournalRecord? missing = record switch
            {
                PointsPiece piece when !_pieces.Contains((piece.Hash, piece.Number)) => piece,
                StoredBlock stored => MissingShareOf(stored, placed),
                _ => null,
            };
            if (missing is not null)
            {
                Note(missing);
                yield return missing;
            }
        }

        foreach (SavedRun state in source.ReadStates().SelectMany(state => SavedRun.Ahead([state], _target)))
        {
            yield return state;
        }
    }

    private static UInt128 Fingerprint(Block block) => XxHash128.HashToUInt128(block.Bytes.Span);

    private void Note(JournalRecord record)
    {
        if (record is PointsPiece piece)
        {
            _pieces.Add((piece.Hash, piece.Number));
        }
        else if (record is StoredBlock stored)
        {
            UInt128 fingerprint = Fingerprint(stored.Block);
            _accepted[fingerprint] = stored.Accepted.Union(AcceptedOf(fingerprint));
        }
    }

    private Ranges AcceptedOf(UInt128 fingerprint) => _accepted.GetValueOrDefault(fingerprint, Ranges.None);

    /// <summary>
    /// What the target lacks of a block, or null. A row of the merged sweep is stored only once. Other rows are carried
    /// over as they are, and so are runs, since one that has gone further than this sweep needs may serve a later one.
    /// </summary>
    private StoredBlock? MissingShareOf(StoredBlock stored, Segment[] placed)
    {
        Ranges rest = stored.Accepted.Except(AcceptedOf(Fingerprint(stored.Block)));
        if (stored.Block.HoldsWholePoints)
        {
            Offer offer = _book.Consider(stored.Block, placed);

            // One row may serve several spellings of its point, and is needed if any of them lacks it.
            Ranges known = _book.PositionsOf(offer.All.Except(offer.New), stored.Block, placed);
            Ranges needed = _book.PositionsOf(offer.New, stored.Block, placed);
            rest = rest.Except(known.Except(needed));
            _book.Apply(stored.Block, placed, record: default, retry: false);
        }

        return rest.IsEmpty ? null : stored with { Accepted = rest };
    }
}
