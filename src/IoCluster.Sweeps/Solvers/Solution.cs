namespace IoCluster.Sweeps.Solvers;

/// <summary>A point with its row, and with the runs that the row was reduced from, if it has any.</summary>
internal sealed record Solution(double[] Point, Row Row, IReadOnlyList<Run?> Runs)
{
    /// <summary>For curves that depend on two times: the earlier one, t′.</summary>
    public double WaitingTime { get; init; }

    /// <summary>Breaks off curves that take long to compute.</summary>
    public CancellationToken Cancellation { get; init; }
}
