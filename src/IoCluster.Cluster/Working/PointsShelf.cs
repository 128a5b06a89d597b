using System.Diagnostics;
using IoCluster.Sweeps.Grids;

namespace IoCluster.Cluster.Working;

/// <summary>The points that a worker has fetched. A list can be large, so those that are out of use go.</summary>
internal sealed class PointsShelf
{
    /// <summary>Enough for a sweep, the one before it, and their probes.</summary>
    private const int AlwaysKept = 4;

    private static readonly TimeSpan InUse = TimeSpan.FromMinutes(1);

    private readonly Dictionary<PointsHash, (TypedPoints Points, long LastUsed)> _sets = [];

    public TypedPoints? Find(PointsHash hash)
    {
        if (!_sets.TryGetValue(hash, out (TypedPoints Points, long) set))
        {
            return null;
        }

        _sets[hash] = (set.Points, Stopwatch.GetTimestamp());
        return set.Points;
    }

    public void Add(TypedPoints points)
    {
        _sets[points.Hash] = (points, Stopwatch.GetTimestamp());
        var older = _sets.OrderByDescending(set => set.Value.LastUsed).Skip(AlwaysKept).ToList();
        foreach ((PointsHash hash, (_, long lastUsed)) in older)
        {
            if (Stopwatch.GetElapsedTime(lastUsed) > InUse)
            {
                _sets.Remove(hash);
            }
        }
    }

    public void Clear() => _sets.Clear();
}
