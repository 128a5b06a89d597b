namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// A point whose row or first run takes a fraction of a second. A joining worker and the coordinator both compute it,
/// and each value must agree within <c>Tolerance · (1 + |value|)</c>.
/// </summary>
internal sealed record Probe(double[] Point, double Tolerance)
{
    /// <summary>The settings that differ from the defaults.</summary>
    public IReadOnlyDictionary<string, string>? Settings { get; init; }

    /// <summary>Picks the numbers to compare, for a solver whose other values may differ between processors.</summary>
    public Func<double[], double[]> Digest { get; init; } = values => values;
}
