using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cluster;

/// <summary>How a sweep is run, as opposed to what it computes.</summary>
/// <param name="Station">Its workers.</param>
/// <param name="Say">Takes a message for the user.</param>
/// <param name="Show">Takes the status, several times a second.</param>
internal sealed record RunnerOptions(Station Station, Action<string> Say, Action<SweepStatus> Show)
{
    /// <summary>Its place among the station's sweeps.</summary>
    public Seat Seat { get; init; } = Seat.Alone();

    /// <summary>The options that made the reception, for the status to remember.</summary>
    public IReadOnlyList<string> WorkerOptions { get; init; } = [];

    /// <summary>Keeps an earlier table that the journal cannot make again.</summary>
    public TableGuard? TableGuard { get; init; }

    /// <summary>Whether to wait for a journal that another coordinator holds.</summary>
    public bool Standby { get; init; }
}
