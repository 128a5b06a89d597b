namespace IoCluster.Physics.Simulation;

/// <summary>A time, with what a speed-up needs to compare it with that of the same samples at another γ.</summary>
/// <param name="Time">The time, with its whole error.</param>
/// <param name="Sampled">The same, with the error that comes from the samples' scatter alone.</param>
/// <param name="Slowness">For each sample by index, a number that is larger the slower that sample is.</param>
internal sealed record SharedTime(Estimate Time, Estimate Sampled, IReadOnlyDictionary<int, double> Slowness)
{
    /// <summary>A sample that is slow at one γ is slow at another, so part of the two errors cancels.</summary>
    public static double RelativeErrorOfRatio(SharedTime first, SharedTime second)
    {
        // With the relative errors e₁ and e₂, the square of that of the ratio is e₁² + e₂² − 2 ρ e₁ e₂.
        double summed = Math.Pow(first.Time.RelativeError, 2) + Math.Pow(second.Time.RelativeError, 2);
        if (double.IsInfinity(summed))
        {
            return summed;
        }

        return Math.Sqrt(Math.Max(0, summed - Cancelled(first, second)));
    }

    /// <summary>2 ρ e₁ e₂. Only the errors from the samples' scatter are correlated.</summary>
    private static double Cancelled(SharedTime first, SharedTime second)
    {
        int[] shared = [.. first.Slowness.Keys.Where(second.Slowness.ContainsKey).Order()];
        IEnumerable<double> ofFirst = shared.Select(index => first.Slowness[index]);
        IEnumerable<double> ofSecond = shared.Select(index => second.Slowness[index]);
        double correlation = MathNet.Numerics.Statistics.Correlation.Pearson(ofFirst, ofSecond);
        if (double.IsNaN(correlation))
        {
            return 0;
        }

        // Where one time rests on more samples than the other, only those that both have can cancel.
        double inCommon = shared.Length / Math.Sqrt((double)first.Slowness.Count * second.Slowness.Count);
        return 2 * correlation * inCommon * first.Sampled.RelativeError * second.Sampled.RelativeError;
    }
}
