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

    /// <summary>The runtime optimises the solver during this time, which is not counted.</summary>
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(0.5);

    private static readonly TimeSpan Timing = TimeSpan.FromSeconds(1.5);

    /// <summary>The cost of all that is lacking, and that of the dearest unit that was timed.</summary>
    public static (Cost All, Cost Dearest) Of(Book book, long memory, CancellationToken cancellation)
    {
        long[] units = UnitsToTime(book, memory);
        if (units.Length == 0)
        {
            Cost unknown = book.IsComplete ? Cost.Exactly(0) : Cost.MoreThan(0);
            return (unknown, Cost.Exactly(0));
        }

        (Cost[] costs, bool isTooSlow) = TimeInTurn(book, units, WarmUp, fewest: 1, cancellation);
        if (!isTooSlow)
        {
            int fewest = Math.Min(book.FewestTrials, units.Length);
            costs = TimeInTurn(book, units, Timing, fewest, cancellation).Costs;
        }

        // Only whole turns through the units count, so that each unit has the same weight.
        int counted = costs.Length < units.Length ? costs.Length : costs.Length - (costs.Length % units.Length);
        (long, Cost)[] timed = [.. costs.Take(counted).Select((cost, i) => (units[i % units.Length], cost))];
        return (book.Extrapolate(timed), costs.MaxBy(cost => cost.Figure));
    }

    private static long[] UnitsToTime(Book book, long memory)
    {
        // Steps of the golden ratio spread any number of trials evenly, and do not fall into step with an axis.
        IEnumerable<double> shares = Enumerable.Range(0, MostUnitsTimed).Select(i => (0.5 + (i * GoldenRatio)) % 1);
        IEnumerable<long> units = shares.Select(book.UnitToTime).Append(book.NextUnsettled(0)).Distinct();
        return [.. units.Where(unit => unit < book.UnitLimit && book.MemoryNeeded(unit) <= memory)];
    }

    /// <summary>Times one unit after the other, and again from the first, until the time is used up.</summary>
    private static (Cost[] Costs, bool IsTooSlow) TimeInTurn(
        Book book, long[] units, TimeSpan budget, int fewest, CancellationToken cancellation)
    {
        TimeSpan cpuBefore = Environment.CpuUsage.TotalTime;
        var clock = Stopwatch.StartNew();
        List<(Cost Cost, bool IsByTheClock)> trials = [];
        bool isTooSlow;
        do
        {
            var trial = new Trial(cancellation);
            Cost cost = Time(book, units[trials.Count % units.Length], trial, cancellation);
            trials.Add((cost, trial.IsByTheClock));
            isTooSlow = trial.IsOutOfPatience;
        }
        while (clock.Elapsed < budget || trials.Count < fewest);

        // On a busy machine the clock also counts the time of other programs.
        double ownShare = Math.Min(1, (Environment.CpuUsage.TotalTime - cpuBefore) / clock.Elapsed);
        Cost[] costs = [.. trials.Select(trial => trial.IsByTheClock ? ownShare * trial.Cost : trial.Cost)];
        return (costs, isTooSlow);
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
