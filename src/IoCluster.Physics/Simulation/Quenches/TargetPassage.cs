namespace IoCluster.Physics.Simulation.Quenches;

/// <summary>When the mean energy of a quench falls to a target.</summary>
/// <remarks>
/// At T > 0 the mean is noisy, and where it falls slowly its first dip under the target comes far too early. So the
/// time is how long the mean stays above the target before it is surely below. For a smooth curve that is the first
/// crossing.
/// </remarks>
/// <param name="Shared">The time, and what a speed-up needs of it.</param>
/// <param name="IsBracketed">Whether the energy gets two errors under the target, so that the error is whole.</param>
internal sealed record TargetPassage(SharedTime Shared, bool IsBracketed)
{
    /// <summary>So many errors under the target, noise no longer lifts the mean back above it.</summary>
    private const double Surely = 4;

    /// <summary>Null if the mean energy stays above the target.</summary>
    public static TargetPassage? Find(QuenchAverages averages, double target)
    {
        Estimate[] sampled = [.. averages.Marks.Select(mark => averages.Sampled(Observable.Energy, mark))];
        if (sampled.All(energy => energy.Value > target))
        {
            return null;
        }

        // A single sample has no errors, and its first crossing is taken.
        bool isAlone = averages.Samples.Count == 1;
        double Height(Estimate energy, double errors) => energy.Value + (isAlone ? 0 : errors * energy.Error) - target;

        // If the mean is never surely below, the count ends at its lowest, since a protocol may heat it again.
        int last = Array.FindIndex(sampled, energy => Height(energy, Surely) <= 0);
        last = last >= 0 ? last : sampled.Index().MinBy(mark => mark.Item.Value).Index;
        double TimeAbove(Estimate[] energies, double errors) =>
            TimeAboveZero(averages.Marks, [.. energies[..(last + 1)].Select(energy => Height(energy, errors))]);

        double time = TimeAbove(sampled, errors: 0);
        Estimate WithError(Estimate[] energies)
        {
            double earliest = TimeAbove(energies, -CrossingBand.Reach);
            double latest = TimeAbove(energies, CrossingBand.Reach);
            double error = isAlone ? double.NaN : CrossingBand.Error(earliest, time, latest, averages.Samples.Count);
            return new Estimate(time, error);
        }

        // The band is drawn through the marks, so what is lost between the two at the crossing is added to it.
        double bend = averages.Bend(Observable.Energy, time);
        Estimate[] whole = [.. averages.Marks.Select(mark => averages.At(Observable.Energy, mark).Widened(bend))];
        Dictionary<int, double> slowness = averages.Samples.ToDictionary(
            sample => sample.Key, sample => averages.Of(sample.Value, Observable.Energy, time));
        return new TargetPassage(
            new SharedTime(WithError(whole), WithError(sampled), slowness),
            IsBracketed: whole[..(last + 1)].Any(energy => Height(energy, CrossingBand.Reach) <= 0));
    }

    /// <summary>False if the mean energy stays more than two errors above the target.</summary>
    public static bool IsWithinReach(QuenchAverages averages, double target) => averages.Marks
        .Select(mark => averages.Sampled(Observable.Energy, mark))
        .Any(energy => energy.Value - (CrossingBand.Reach * energy.Error) <= target);

    /// <summary>How long the straight lines through these heights stay above 0.</summary>
    private static double TimeAboveZero(IReadOnlyList<double> times, double[] heights)
    {
        double sum = 0;
        for (int mark = 1; mark < heights.Length; mark++)
        {
            double high = Math.Max(heights[mark - 1], heights[mark]);
            double low = Math.Min(heights[mark - 1], heights[mark]);
            if (high > 0)
            {
                sum += (times[mark] - times[mark - 1]) * Math.Min(1, high / (high - low));
            }
        }

        return sum;
    }
}
