using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Tables;

/// <summary>
/// Puts the results of a journal in their places as they come, and then gives the rows back in the order of their
/// points. There is one shelf for rows, and one for runs.
/// </summary>
internal abstract class Shelf
{
    private readonly OrderedDictionary<(string Version, string Worker), int> _makers = [];

    /// <summary>Takes what the sweep can use of the journal's next block.</summary>
    public abstract void Put(StoredBlock stored, Segment[] placed);

    /// <summary>The rows, in sections that may be gone through at the same time on different threads.</summary>
    public abstract IEnumerable<IEnumerable<TableRow>> Sections();

    protected Stamp StampOf(StoredBlock stored)
    {
        (string, string) maker = (stored.Block.Head.Version, stored.Block.Head.Worker);
        _makers.TryAdd(maker, _makers.Count);
        return new Stamp(_makers[maker], stored.Time.ToUnixTimeSeconds());
    }

    protected Provenance ProvenanceOf(Stamp stamp)
    {
        (string version, string worker) = _makers.GetAt(stamp.Maker).Key;
        return new Provenance(version, worker, DateTimeOffset.FromUnixTimeSeconds(stamp.UnixTime));
    }

    /// <summary>A provenance as two numbers, which can be kept with each result.</summary>
    protected readonly record struct Stamp(int Maker, long UnixTime);
}
