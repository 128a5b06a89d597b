using System.Diagnostics;

namespace IoCluster.Physics.Quench;

/// <summary>What a run will cost on one core of this machine, from timing its first strides.</summary>
internal static class QuenchForecast
{
    /// <summary>No run takes more memory than this, a saved state included.</summary>
    public const long MostBytes = 200L << 20;

    private const double TimedSeconds = 0.7;

    public static (double Seconds, long Bytes) Of(QuenchProblem problem, double tolerance, double time, Action? pulse = null)
    {
        var run = new QuenchRun(problem, tolerance);
        var clock = Stopwatch.StartNew();
        while (run.Time < time && run.Failure is null && clock.Elapsed.TotalSeconds < TimedSeconds)
        {
            run.Advance(pulse);
        }

        bool isDone = run.Time >= time || run.Failure is not null;
        return (clock.Elapsed.TotalSeconds * (isDone ? 1 : time / run.Time), MostBytes);
    }
}
