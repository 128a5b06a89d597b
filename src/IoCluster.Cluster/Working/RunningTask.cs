using System.Diagnostics;
using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cluster.Working;

/// <summary>A task in a worker's hands. One compute thread runs it, while others read its pulse or tell it to stop.</summary>
internal sealed class RunningTask(Assign assign, ComputeTiming timing) : IPartRun
{
    /// <summary>A stopped part has this long to save its state before it is broken off.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.4);

    private long _pulses;
    private long _stopped;
    private long _saved;
    private TimeSpan _saveAfter = assign.AfterLoss
        ? TimeSpan.FromTicks(Math.Min(TimeSpan.TicksPerSecond, timing.SaveEvery.Ticks))
        : timing.SaveEvery;

    public Assign Assign { get; } = assign;

    public long Pulses => Volatile.Read(ref _pulses);

    /// <summary>The part that is being computed.</summary>
    public PartRequest? Current { get; private set; }

    /// <summary>The pulse at the watchdog's last look, and for how many looks it has been the same.</summary>
    public (long Pulses, int Looks) Watched { get; set; }

    public bool IsStopped => Volatile.Read(ref _stopped) != 0;

    public bool ShouldSave => IsStopped || Stopwatch.GetElapsedTime(_saved) >= _saveAfter;

    public void Stop() => Interlocked.CompareExchange(ref _stopped, Stopwatch.GetTimestamp(), 0);

    public void Pulse()
    {
        Volatile.Write(ref _pulses, _pulses + 1);
        if (IsStopped && Stopwatch.GetElapsedTime(_stopped) > Grace)
        {
            throw new OperationCanceledException();
        }
    }

    /// <summary>Computes the parts in order. Those that it does not get to are handed out again.</summary>
    /// <param name="solver">This thread's solver.</param>
    /// <param name="save">Sends a state that the task goes on from.</param>
    public List<Part> Run(Solver solver, Action<Part> save)
    {
        var parts = new List<Part>(Assign.Parts.Count);
        long started = _saved = Stopwatch.GetTimestamp();
        long bytes = 0;
        try
        {
            foreach (PartRequest request in Assign.Parts)
            {
                if (IsStopped
                    || (
                        parts.Count > 0
                            && (bytes > ComputeTiming.MaxBlockBytes || Stopwatch.GetElapsedTime(started) > timing.LongestTask)))
                {
                    break;
                }

                Pulse();
                Part part = solver.ComputeOrFail(Current = request, this);
                while (part.Progress < request.Goal && !IsStopped)
                {
                    save(part);
                    (_saved, _saveAfter) =
                        (Stopwatch.GetTimestamp(), 4 * _saveAfter < timing.SaveEvery ? 4 * _saveAfter : timing.SaveEvery);
                    part = solver.ComputeOrFail(request with { From = part }, this);
                }

                parts.Add(part);
                bytes += part.State.Length + (9L * part.Values.Length) + part.Message.Length;
            }
        }
        catch (OperationCanceledException)
        {
            // The parts before the one that was broken off are still good.
        }

        solver.Release();
        return parts;
    }
}

/// <summary>The times by which a worker paces itself. None has any effect on a result.</summary>
internal sealed record ComputeTiming
{
    /// <summary>A block ends here, well below the frame limit.</summary>
    public const long MaxBlockBytes = 4 << 20;

    /// <summary>A task whose parts are slower than expected ends early, so that a kill never costs much more than this.</summary>
    public TimeSpan LongestTask { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>
    /// Whether a remote worker takes the lowest CPU priority. Those of tests do not, or other tests would starve them.
    /// </summary>
    public bool GivesWay { get; init; } = true;

    public TimeSpan SaveEvery { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>
    /// Solvers limit their own work by counting steps. One that gives no pulse for this many heartbeats (ten minutes) is stuck in
    /// a bug, and its part is failed so that the sweep can end.
    /// </summary>
    public int HeartbeatsUntilStuck { get; init; } = 1200;
}
