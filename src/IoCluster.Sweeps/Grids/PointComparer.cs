namespace IoCluster.Sweeps.Grids;

/// <summary>Points are the same when their coordinates are.</summary>
internal sealed class PointComparer : IEqualityComparer<double[]>
{
    public static PointComparer Instance { get; } = new();

    public static int Hash(ReadOnlySpan<double> point)
    {
        var hash = default(HashCode);
        foreach (double coordinate in point)
        {
            hash.Add(coordinate);
        }

        return hash.ToHashCode();
    }

    public bool Equals(double[]? x, double[]? y) => x.AsSpan().SequenceEqual(y);

    public int GetHashCode(double[] obj) => Hash(obj);
}
