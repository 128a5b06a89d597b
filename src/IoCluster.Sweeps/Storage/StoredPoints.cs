using IoCluster.Sweeps.Grids;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// The grids and lists that a journal holds. It notes where their pieces are, and reads them only when they are needed.
/// </summary>
internal sealed class StoredPoints(IJournalReader journal)
{
    /// <summary>The blocks of one sweep mostly come together, so few points need to be kept: 64 MB of them.</summary>
    private const long MostValuesKept = 8 << 20;

    private readonly Dictionary<PointsHash, Dictionary<int, RecordId>> _pieces = [];
    private readonly Dictionary<PointsHash, TypedPoints?> _read = [];

    public void Note(RecordId id, PointsPiece piece)
    {
        _pieces.TryAdd(piece.Hash, []);
        _pieces[piece.Hash][piece.Number] = id;
        _read.Remove(piece.Hash);
    }

    public bool Has(PointsHash hash, int piece) => _pieces.GetValueOrDefault(hash)?.ContainsKey(piece) == true;

    /// <summary>The points that a block refers to, or null if they are lost.</summary>
    public TypedPoints? Find(BlockHead head) => head.OwnPoints ?? Find(head.Points);

    public TypedPoints? Find(PointsHash hash)
    {
        if (_read.TryGetValue(hash, out TypedPoints? known))
        {
            return known;
        }

        long valuesKept = _read.Values.Sum(kept => (long)(kept?.Values.Length ?? 0));
        if (valuesKept > MostValuesKept)
        {
            _read.Clear();
        }

        IEnumerable<RecordId> records = _pieces.GetValueOrDefault(hash, []).Values;
        TypedPoints? points = PointsPiece.Join(records.Select(journal.Read).OfType<PointsPiece>());
        _read[hash] = points;
        return points;
    }
}
