namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// The rule for when a point has enough samples. It sees only the errors of the point's first 16, 24, 32, … samples, so
/// the answer is the same however they were computed, and whatever else is stored.
/// </summary>
/// <remarks>
/// An error is itself noisy. To stop at the first one that is small enough would pick those that are too small by
/// chance. So the first half of the samples must have foreseen it, with room for the noise of their own error. That
/// is mostly the harder test, which leaves the error that the row reports nearly free to fall on either side.
/// </remarks>
internal sealed class SampleRounds(ErrorTarget target)
{
    /// <summary>
    /// The error of n samples is raised by this over n. A small set often lacks the rare slow samples, and then has
    /// both a short time and a small error. With this margin few points are decided on fewer than about 50 samples. It
    /// was chosen on pools of samples near T_d, where 1/√n lost five points of coverage at an error of 20%, and this
    /// two.
    /// </summary>
    private const double Distrust = 24;

    /// <summary>The rounds that were not enough.</summary>
    private readonly List<Round> _past = [];

    /// <summary>The samples that the point is to have now.</summary>
    public int Samples { get; private set; } = target.FirstCount;

    public int Runs => target.RunsFor(Samples);

    /// <summary>The error after the last round. Having had none is worse than any error, even an unknown one.</summary>
    public double LastError =>
        _past is [.., var last] ? Math.Min(last.Error, double.MaxValue) : double.PositiveInfinity;

    /// <summary>A guess at the runs that it will end with, for those who watch.</summary>
    public int ForeseenRuns
    {
        get
        {
            int samples = Samples;
            while (_past is [.., var last] && double.IsFinite(last.Error) && samples < target.Cap
                && last.Foresee(samples) * Margin(Math.Max(target.FirstCount, samples / 2)) > target.Error)
            {
                samples = target.CountAfter(samples);
            }

            return target.RunsFor(samples);
        }
    }

    /// <summary>Begins a further round if this one is not enough. If it is, nothing changes.</summary>
    /// <param name="error">That of the present samples, as <see cref="RunSolver.ErrorOf"/> gives it.</param>
    public bool TryGrow(double error)
    {
        var present = new Round(Samples, error);
        Round half = _past.LastOrDefault(round => 2 * round.Samples <= Samples) ?? _past.FirstOrDefault(present);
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

    private sealed record Round(int Samples, double Error)
    {
        /// <summary>The error that more samples should have.</summary>
        public double Foresee(int more) => Error * Math.Sqrt((double)Samples / more);
    }
}
