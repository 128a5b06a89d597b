namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// The rule for when a point has enough samples. It sees only the errors of the point's first 16, 24, 32, … samples, so
/// the answer is the same however they were computed, and whatever else is stored.
/// </summary>
/// <remarks>
/// An error is itself noisy. Stopping at the first one that is small enough would favour those that are too small by
/// chance. So there is a second test: the error of the first half of the samples, scaled by 1/√n and raised by a
/// margin, must meet the target too. This test usually decides, so the error that the row reports has little bias.
/// </remarks>
internal sealed class SampleRounds(ErrorTarget target)
{
    /// <summary>
    /// The margin on the error of n samples is the factor 1 + Distrust/n. A small set often lacks the rare slow
    /// samples, and then has both a short time and a small error. With this margin few points are decided on fewer
    /// than about 50 samples. It was chosen on pools of samples near T_d at an error of 20%. There the error bars lost
    /// two percentage points of coverage with this margin, and five with a margin of 1/√n.
    /// </summary>
    private const double Distrust = 24;

    /// <summary>The rounds that were not enough.</summary>
    private readonly List<Round> _past = [];

    /// <summary>The samples that the point is to have now.</summary>
    public int Samples { get; private set; } = target.FirstCount;

    public int Runs => target.RunsFor(Samples);

    /// <summary>
    /// The error of the last round that was not enough, by which points are ranked. It is infinite before the first,
    /// and the largest finite number for a round whose error is unknown.
    /// </summary>
    public double LastError => _past.Count == 0 ? double.PositiveInfinity : Math.Min(_past[^1].Error, double.MaxValue);

    /// <summary>A guess at the runs that the point will end with, for reports of progress.</summary>
    public int ForeseenRuns
    {
        get
        {
            if (_past.Count == 0 || !double.IsFinite(_past[^1].Error))
            {
                return Runs;
            }

            int samples = Samples;
            while (samples < target.Cap && LooksTooFew(samples))
            {
                samples = target.CountAfter(samples);
            }

            return target.RunsFor(samples);
        }
    }

    /// <summary>Begins a further round if this one is not enough. If it is, nothing changes.</summary>
    /// <param name="error">The error of the present samples, as <see cref="RunSolver.ErrorOf"/> gives it.</param>
    public bool TryGrow(double error)
    {
        var present = new Round(Samples, error);

        // While no round is as small as half of this one, the first round stands in for it.
        Round first = _past.FirstOrDefault(present);
        Round half = _past.LastOrDefault(round => 2 * round.Samples <= Samples, first);
        bool wasForeseen = half.Foresee(Samples) * Margin(half.Samples) <= target.Error;
        bool isEnough = error <= target.Error && wasForeseen;
        if (isEnough || double.IsNaN(error) || Samples == target.Cap)
        {
            return false;
        }

        _past.Add(present);
        Samples = target.CountAfter(Samples);
        return true;
    }

    private static double Margin(int samples) => 1 + (Distrust / samples);

    /// <summary>Whether the last round suggests that so many samples will fail the second test.</summary>
    private bool LooksTooFew(int samples)
    {
        int half = Math.Max(target.FirstCount, samples / 2);
        return _past[^1].Foresee(samples) * Margin(half) > target.Error;
    }

    private sealed record Round(int Samples, double Error)
    {
        /// <summary>The error that more samples should have.</summary>
        public double Foresee(int more) => Error * Math.Sqrt((double)Samples / more);
    }
}
