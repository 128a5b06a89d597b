using System.Diagnostics;

namespace IoCluster.Benchmarks.Support;

internal static class Timing
{
    /// <summary>
    /// The shortest time, in seconds, of as many calls as fit in the budget, and at least one. Noise only ever adds
    /// time.
    /// </summary>
    public static double Best(double budget, Action action)
    {
        double best = double.MaxValue;
        var all = Stopwatch.StartNew();
        do
        {
            long start = Stopwatch.GetTimestamp();
            action();
            best = Math.Min(best, (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency);
        }
        while (all.Elapsed.TotalSeconds < budget);

        return best;
    }
}
