using System.Diagnostics;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// The rough cost of what a sweep still lacks, from timing a few of its units on this machine. Nothing is stored.
/// </summary>
/// <param name="CoreSeconds">The time on one core, if every unit stops as early as is now foreseen.</param>
/// <param name="MostCoreSeconds">
/// The time if every unit runs to its limit. It is infinite if the units were too slow to time.
/// </param>
internal sealed record CostEstimate(double CoreSeconds, double MostCoreSeconds)
{
    private const int MostUnitsTimed = 256;
    private const double GoldenRatio = 0.6180339887498949;

    /// <summary>The runtime optimises the solver during the first stretch, which is not counted.</summary>
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(0.5);

    private static readonly TimeSpan Timing = TimeSpan.FromSeconds(1.5);

    public static CostEstimate Of(Book book, long memory, CancellationToken cancellation)
    {
        // Steps of the golden ratio spread any number of trials evenly, and do not fall into step with an axis.
        long[] units =
        [
            .. Enumerable.Range(0, MostUnitsTimed)
                .Select(i => book.NextUnsettled((long)((0.5 + (i * GoldenRatio)) % 1 * book.UnitCount)))
                .Append(book.NextUnsettled(0)).Distinct().Where(unit => unit < book.UnitCount)
                .Where(unit => book.MemoryNeeded(unit) <= memory),
        ];
        if (units.Length == 0)
        {
            return new CostEstimate(0, book.IsComplete ? 0 : double.PositiveInfinity);
        }

        List<(double Least, double Most)> Trials(TimeSpan budget)
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            var clock = Stopwatch.StartNew();
            List<(double, double)> trials = [];
            do
            {
                trials.Add(Time(book, units[trials.Count % units.Length], cancellation));
            }
            while (clock.Elapsed < budget);

            // On a busy machine the clock also counts the time of others.
            double share = Math.Min(1, (Environment.CpuUsage.TotalTime - start) / clock.Elapsed);
            return [.. trials.Select(trial => (trial.Item1 * share, trial.Item2 * share))];
        }

        List<(double Least, double Most)> warm = Trials(WarmUp);
        List<(double Least, double Most)> timed = warm is [{ Most: double.PositiveInfinity }] ? warm : Trials(Timing);
        long left = book.UnitCount - book.SettledCount;
        return new CostEstimate(left * timed.Average(trial => trial.Least), left * timed.Average(trial => trial.Most));
    }

    private static (double Least, double Most) Time(Book book, long unit, CancellationToken cancellation)
    {
        var trial = new Trial(cancellation);
        try
        {
            return book.Time(unit, trial);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return (trial.Seconds, double.PositiveInfinity);
        }
    }
}
