namespace IoCluster.Physics.Simulation.Quenches;

/// <summary>When the mean energy of a quench falls to a target.</summary>
/// <remarks>
/// At T > 0 the mean is noisy, and where it falls slowly its first dip under the target comes far too early. So the
/// time is how long the mean stays above the target before it is surely below. For a smooth curve that is the first
/// crossing.
/// </remarks>
/// <param name="Shared">The time, and what a speed-up needs of it.</param>
/// <param name="IsBracketed">
/// Whether the energy gets two errors under the target. If not, the error is only a lower bound.
/// </param>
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

        // The time is counted up to the first mark at which the mean is surely below the target. If there is none,
        // the count ends at the lowest mean, since a protocol may heat the copies again.
        var band = new Band(averages.Marks, target, averages.Samples.Count);
        int last = Array.FindIndex(sampled, energy => band.Height(energy, Surely) <= 0);
        if (last < 0)
        {
            last = Enumerable.Range(0, sampled.Length).MinBy(mark => sampled[mark].Value);
        }

        Estimate[] counted = sampled[..(last + 1)];
        double time = band.TimeAbove(counted, errors: 0);

        // The whole errors hold the step's bias too. The band is drawn through the marks, so what is lost between the
        // two marks at the crossing is added to each.
        double bend = averages.Bend(Observable.Energy, time);
        Estimate WholeAt(double mark) => averages.At(Observable.Energy, mark).Widened(bend);
        Estimate[] whole = [.. averages.Marks.Take(last + 1).Select(WholeAt)];
        bool isBracketed = whole.Any(energy => band.Height(energy, CrossingBand.Reach) <= 0);

        // A sample is slow if its own energy is still high at that time.
        Dictionary<int, double> slowness = averages.Samples.ToDictionary(
            sample => sample.Key, sample => averages.Of(sample.Value, Observable.Energy, time));
        var shared = new SharedTime(band.WithError(time, whole), band.WithError(time, counted), slowness);
        return new TargetPassage(shared, isBracketed);
    }

    /// <summary>False if the mean energy stays more than two errors above the target.</summary>
    public static bool IsWithinReach(QuenchAverages averages, double target) => averages.Marks
        .Select(mark => averages.Sampled(Observable.Energy, mark))
        .Any(energy => energy.Value - (CrossingBand.Reach * energy.Error) <= target);

    /// <summary>Compares the mean energies at the first marks with the target, each moved by some errors.</summary>
    private sealed class Band(IReadOnlyList<double> marks, double target, int samples)
    {
        /// <summary>How far an energy is above the target if it is raised by so many of its errors.</summary>
        public double Height(Estimate energy, double errors)
        {
            // A single sample has no errors, so its first crossing is taken.
            double raise = samples == 1 ? 0 : errors * energy.Error;
            return energy.Value + raise - target;
        }

        /// <summary>How long the straight lines through those heights stay above 0.</summary>
        public double TimeAbove(Estimate[] energies, double errors)
        {
            double sum = 0;
            for (int mark = 1; mark < energies.Length; mark++)
            {
                double before = Height(energies[mark - 1], errors);
                double after = Height(energies[mark], errors);
                double high = Math.Max(before, after);
                double low = Math.Min(before, after);
                if (high > 0)
                {
                    double shareAbove = Math.Min(1, high / (high - low));
                    sum += (marks[mark] - marks[mark - 1]) * shareAbove;
                }
            }

            return sum;
        }

        /// <summary>The time, with the error that follows from those of these energies.</summary>
        public Estimate WithError(double time, Estimate[] energies)
        {
            if (samples == 1)
            {
                return new Estimate(time, double.NaN);
            }

            double earliest = TimeAbove(energies, -CrossingBand.Reach);
            double latest = TimeAbove(energies, CrossingBand.Reach);
            return new Estimate(time, CrossingBand.Error(earliest, time, latest, samples));
        }
    }
}
