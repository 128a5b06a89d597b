using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cluster;

/// <summary>How a sweep is run, as opposed to what it computes.</summary>
/// <param name="Pool">This machine's compute threads, if it has any.</param>
/// <param name="Say">Takes a message for the user.</param>
/// <param name="Show">Takes the status, several times a second.</param>
internal sealed record RunOptions(ComputePool? Pool, Action<string> Say, Action<SweepStatus> Show)
{
    /// <summary>Where workers of other machines come in, if the sweep listens.</summary>
    public Reception? Reception { get; init; }

    /// <summary>The options that made the reception, for the status to remember.</summary>
    public IReadOnlyList<string> WorkerOptions { get; init; } = [];

    /// <summary>Keeps a table of an earlier run that the journal cannot make again.</summary>
    public TableGuard? TableGuard { get; init; }

    /// <summary>Whether to wait for a journal that another coordinator holds.</summary>
    public bool Standby { get; init; }
}
