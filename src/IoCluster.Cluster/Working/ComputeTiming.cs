namespace IoCluster.Cluster.Working;

/// <summary>How a worker paces itself. Nothing here changes a computed number.</summary>
internal sealed record ComputeTiming
{
    /// <summary>
    /// A task whose rows or runs are slower than expected ends early, so that a kill never costs much more than this.
    /// </summary>
    public TimeSpan LongestTask { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>
    /// Whether a remote worker takes the lowest CPU priority. Those of tests do not, or other tests would starve them.
    /// </summary>
    public bool GivesWay { get; init; } = true;

    /// <summary>Whether a sweep starts with a <see cref="Rehearsal"/>. Tests have no spare core for one.</summary>
    public bool Rehearses { get; init; } = true;

    public TimeSpan SaveEvery { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>
    /// Solvers limit their own work by counting steps. One that gives no pulse for this many heartbeats (ten minutes)
    /// is stuck in a bug, and its point is failed so that the sweep can end.
    /// </summary>
    public int HeartbeatsUntilStuck { get; init; } = 1200;
}
