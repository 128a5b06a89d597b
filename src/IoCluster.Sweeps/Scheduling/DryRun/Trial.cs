using System.Diagnostics;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>The host and the clock of a unit that is computed only to be timed.</summary>
internal sealed class Trial(CancellationToken cancellation) : IRunHost
{
    /// <summary>A run is timed for this long.</summary>
    private const double EnoughSeconds = 0.2;

    /// <summary>A unit that takes longer than this, and cannot be saved, is not waited for.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public double Seconds => _clock.Elapsed.TotalSeconds;

    /// <summary>
    /// False if the unit's cost was not read off this clock, which also counts the time of other programs.
    /// </summary>
    public bool IsByTheClock { get; set; } = true;

    public bool IsOutOfPatience => _clock.Elapsed > Patience;

    public bool ShouldSave => Seconds > EnoughSeconds;

    public void Pulse()
    {
        if (cancellation.IsCancellationRequested || IsOutOfPatience)
        {
            throw new OperationCanceledException();
        }
    }
}
