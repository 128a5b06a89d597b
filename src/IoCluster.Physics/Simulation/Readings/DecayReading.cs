using static System.FormattableString;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// Reads τ_α off the mean curve of the samples, at the earliest horizon that is long enough for it and for its error.
/// </summary>
/// <remarks>
/// Near T_d a few slow samples give the mean C₁₁ a long, flat tail, on which the slope at the crossing is noisy. C₁₁
/// itself is bounded, and its error is dependable. So the error of τ_α is read from where the curve would cross if it
/// lay two errors higher and two lower. Planted rows, which are never ok, have the jackknife's error instead, and a
/// shorter horizon, since stored planted samples reach no further.
/// </remarks>
internal sealed class DecayReading : Reading
{
    /// <summary>
    /// One sample alone may run through this many horizons, about 20,000 steps. For each further horizon, one more
    /// sample must have reached the one before. Otherwise a first sample that is trapped would run to the time limit,
    /// although the mean relaxes long before.
    /// </summary>
    private const int HorizonsForOneSample = 10;

    /// <summary>The overlap is surely above a level if it exceeds it by so many errors.</summary>
    private const double Surely = 3;

    private readonly double _threshold;
    private readonly int _wanted;

    /// <summary>When the mean curve crosses the threshold, or NaN.</summary>
    private readonly double _tau = double.NaN;

    /// <summary>The same for the curve that is two errors higher.</summary>
    private readonly double _latestTau = double.NaN;

    private Estimate? _sampledTime;

    public DecayReading(Experiment experiment, double threshold, double timeLimit, IReadOnlyList<SampleValues?> samples)
        : base(experiment, samples)
    {
        _threshold = threshold;
        _wanted = samples.Count;
        int horizons = experiment.HorizonsWithin(timeLimit);
        for (int horizon = 0; horizon < horizons; horizon++)
        {
            Goal = experiment.Schedule.Steps(horizon);
            if (!MoveTo(horizon))
            {
                break;
            }

            Ensemble reached = Samples;
            _tau = reached.Mean.Crossing(threshold);
            bool hasBand = IsTempered && reached.Count > 1;
            _latestTau = hasBand ? reached.Raised(CrossingBand.Reach).Crossing(threshold) : _tau;
            StepFault = Step.FindFault("tau_alpha", _tau);

            // The band of a few early samples is wider than that of all will be, so only the whole set is held to it.
            bool isSettled = HasTau && (double.IsFinite(_latestTau) || reached.Count < _wanted);
            bool awaitsOthers = reached.Count < Math.Min(_wanted, SamplesToGoBeyond(horizon));
            if (!IsSound || isSettled || awaitsOthers)
            {
                break;
            }
        }
    }

    /// <summary>When the mean C₁₂ has its peak. It is NaN if no swing stands out, as at γ = 0.</summary>
    public double PeakTime
    {
        get
        {
            bool mayHavePeak = IsSound && Ensemble is not null && Experiment.Gamma != 0;
            return mayHavePeak ? Samples.PeakTime() : double.NaN;
        }
    }

    protected override Estimate SampledTime
    {
        get
        {
            // The error takes passes over all the samples, so it is found once.
            _sampledTime ??= HasTau ? new Estimate(_tau, TauError()) : Estimate.None;
            return _sampledTime.Value;
        }
    }

    protected override IReadOnlyDictionary<int, double> Slowness =>
        Samples.Samples.ToDictionary(pair => pair.Key, pair => pair.Value.At(Component.C11, _tau));

    protected override bool MayHaveTime => HasTau || Relaxations * EarliestTau() <= Horizon;

    protected override bool IsBracketed => HasTau && double.IsFinite(_latestTau);

    protected override string ProgressNote =>
        Invariant($"{Samples.Count} of {_wanted} samples have reached t = {Digits.Few(Horizon)}");

    private double Relaxations => RelaxationsPerHorizon(Experiment.Start);

    private bool HasTau => IsSound && Ensemble is not null && Relaxations * _tau <= Horizon;

    private string NextHorizon => $"the next horizon needs --t-max {Digits.All(2 * Horizon)}";

    /// <summary>A horizon must be so many τ_α long, to hold several independent time origins.</summary>
    public static double RelaxationsPerHorizon(StartKind start) => start == StartKind.Tempered ? 8 : 4;

    /// <summary>The mean C₁₂ at the time of its peak.</summary>
    public Estimate Peak(double peakTime)
    {
        bool isSurelyZero = IsSound && Experiment.Gamma == 0;
        double Height(Measurement curves) => isSurelyZero ? 0 : curves.At(Component.C12, peakTime);
        return new Estimate(Height(Samples.Mean), Samples.Error(Height));
    }

    protected override string WhyNoTime()
    {
        Measurement mean = Samples.Mean;
        int last = mean.LagCount - 1;
        string reached = double.IsNaN(_tau)
            ? Invariant($"C11 is still {mean[Component.C11, last]:F2} at t = {Digits.Few(mean.Time(last))}")
            : Invariant($"tau_alpha is near {Digits.Few(_tau)}, and needs a horizon of {Relaxations} times that");
        string? plateau = FindPlateau();
        return Doubts.Join(reached, NextHorizon, plateau is null ? null : $"but {plateau}");
    }

    protected override string? DoubtAboutTime()
    {
        if (!IsTempered)
        {
            bool hangsOnOne = double.IsInfinity(SampledTime.Error);
            return hangsOnOne ? "one sample decides tau_alpha: raise --samples" : FindPlateau();
        }

        if (!double.IsNaN(_latestTau))
        {
            return null;
        }

        string open = $"C11 stays within two errors of the threshold up to t = {Digits.Few(Horizon / 2)}, "
            + "so tau_alpha may be far larger: raise --samples";
        return Doubts.Join(open, NextHorizon, FindPlateau());
    }

    protected override double SpeedupError(Reading plain, double speedup)
    {
        if (IsTempered || plain.Ensemble is null)
        {
            return base.SpeedupError(plain, speedup);
        }

        double Ratio(Measurement slow, Measurement fast) => slow.Crossing(_threshold) / fast.Crossing(_threshold);
        return Ensemble.PairedError(plain.Ensemble, Samples, Ratio);
    }

    /// <summary>How many samples must have reached a horizon, counted from 0, before any goes on to the next.</summary>
    private static int SamplesToGoBeyond(int horizon)
    {
        int horizonsWithNext = horizon + 2;
        return 1 + horizonsWithNext - HorizonsForOneSample;
    }

    /// <summary>When the curve that is two errors lower crosses the threshold, or NaN.</summary>
    private double EarliestTau() => Samples.Raised(-CrossingBand.Reach).Crossing(_threshold);

    private double TauError()
    {
        if (!IsTempered || Samples.Count == 1)
        {
            return Samples.Error(mean => mean.Crossing(_threshold));
        }

        // A raised curve that has not crossed by its last lag gives a lower bound.
        double latest = double.IsNaN(_latestTau) ? Samples.Mean.Time(Samples.Mean.LagCount - 1) : _latestTau;
        return CrossingBand.Error(EarliestTau(), _tau, latest, Samples.Count);
    }

    /// <summary>
    /// With odd p a finite system has a preferred direction, so C₁₁ ends on the copies' overlap and not on 0. The user
    /// is told once the overlap reaches the threshold, or is surely past half of it. Even unrelated copies overlap by
    /// ±1/√N, which sets the error.
    /// </summary>
    private string? FindPlateau()
    {
        Landscape landscape = Experiment.Landscape;
        double overlap = Samples.Mean.Overlap;
        double margin = Surely / Math.Sqrt((double)landscape.N * Samples.Count);
        double limit = Math.Min(_threshold, (_threshold / 2) + margin);
        bool levelsOff = landscape.HasPreferredDirection && overlap >= limit;
        if (!levelsOff)
        {
            return null;
        }

        string advice = IsTempered ? "raise --N, or use --until escape" : "raise --N";
        return Invariant($"at this N, C11 levels off on a finite-size plateau of {overlap:F2} or more: {advice}");
    }
}
