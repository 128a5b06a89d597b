using System.Diagnostics;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// The rough cost of what a sweep still lacks, from timing a few of its units on this machine. Nothing is stored.
/// </summary>
internal static class CostEstimate
{
    private const int MostUnitsTimed = 256;
    private const double GoldenRatio = 0.6180339887498949;

    /// <summary>The runtime optimises the solver during the first stretch, which is not counted.</summary>
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(0.5);

    private static readonly TimeSpan Timing = TimeSpan.FromSeconds(1.5);

    /// <summary>The cost of all that is lacking, and that of the dearest unit that was timed.</summary>
    public static (Cost All, Cost Dearest) Of(Book book, long memory, CancellationToken cancellation)
    {
        // Steps of the golden ratio spread any number of trials evenly, and do not fall into step with an axis.
        long[] units =
        [
            .. Enumerable.Range(0, MostUnitsTimed)
                .Select(i => book.UnitToTime((0.5 + (i * GoldenRatio)) % 1))
                .Append(book.NextUnsettled(0)).Distinct().Where(unit => unit < book.UnitLimit)
                .Where(unit => book.MemoryNeeded(unit) <= memory),
        ];
        if (units.Length == 0)
        {
            return (book.IsComplete ? Cost.Exactly(0) : Cost.MoreThan(0), Cost.Exactly(0));
        }

        bool isTooSlow = false;
        List<Cost> Trials(TimeSpan budget, int fewest)
        {
            TimeSpan start = Environment.CpuUsage.TotalTime;
            var clock = Stopwatch.StartNew();
            List<(Cost Cost, bool IsByTheClock)> trials = [];
            do
            {
                var trial = new Trial(cancellation);
                trials.Add((Time(book, units[trials.Count % units.Length], trial, cancellation), trial.IsByTheClock));
                isTooSlow = trial.IsOutOfPatience;
            }
            while (clock.Elapsed < budget || trials.Count < fewest);

            // On a busy machine the clock also counts the time of others.
            double share = Math.Min(1, (Environment.CpuUsage.TotalTime - start) / clock.Elapsed);
            return [.. trials.Select(trial => trial.IsByTheClock ? share * trial.Cost : trial.Cost)];
        }

        List<Cost> warm = Trials(WarmUp, fewest: 1);
        List<Cost> timed = isTooSlow ? warm : Trials(Timing, Math.Min(book.FewestTrials, units.Length));

        // Only whole rounds count, so that each unit has the same weight.
        int counted = timed.Count < units.Length ? timed.Count : timed.Count - (timed.Count % units.Length);
        Cost all = book.Extrapolate([.. timed.Take(counted).Select((cost, i) => (units[i % units.Length], cost))]);
        return (all, timed.MaxBy(trial => trial.Figure));
    }

    private static Cost Time(Book book, long unit, Trial trial, CancellationToken cancellation)
    {
        try
        {
            return book.Time(unit, trial);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return Cost.MoreThan(trial.Seconds);
        }
    }
}
