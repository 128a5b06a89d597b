using Statistics = MathNet.Numerics.Statistics;

namespace IoCluster.Physics.Simulation;

/// <summary>A time that was measured on landscapes on which another γ measures one too.</summary>
/// <param name="Time">The time, with its whole error.</param>
/// <param name="Sampled">The same, with the error that comes from the samples' scatter alone.</param>
/// <param name="Slowness">For each sample by index, a number that rises with its share in the time.</param>
internal sealed record SharedTime(Estimate Time, Estimate Sampled, IReadOnlyDictionary<int, double> Slowness)
{
    /// <summary>A sample that is slow at one γ is slow at another, so part of the two errors cancels.</summary>
    public static double RelativeErrorOfRatio(SharedTime first, SharedTime second)
    {
        int[] shared = [.. first.Slowness.Keys.Where(second.Slowness.ContainsKey).Order()];
        double correlation = Statistics.Correlation.Pearson(
            shared.Select(i => first.Slowness[i]), shared.Select(i => second.Slowness[i]));

        // Where one time rests on more samples than the other, only those that both have can cancel.
        double overlap = shared.Length / Math.Sqrt((double)first.Slowness.Count * second.Slowness.Count);
        double cancelled = double.IsNaN(correlation)
            ? 0
            : 2 * correlation * overlap * first.Sampled.RelativeError * second.Sampled.RelativeError;
        double summed = Math.Pow(first.Time.RelativeError, 2) + Math.Pow(second.Time.RelativeError, 2);
        return double.IsInfinity(summed) ? summed : Math.Sqrt(Math.Max(0, summed - cancelled));
    }
}
