using static System.FormattableString;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// Reads τ_α off the mean curve of the samples, at the earliest horizon that is long enough for it and for its error.
/// </summary>
/// <remarks>
/// Near T_d a few slow samples give the mean C₁₁ a long, flat tail, on which the slope at the crossing is noisy. C₁₁
/// itself is bounded, and its error is dependable. So the error of τ_α is read from where the curve would cross if it
/// lay two errors higher and two lower. Planted rows, which are never ok, keep the jackknife and the shorter horizon
/// that stored samples were run for.
/// </remarks>
internal sealed class DecayReading : Reading
{
    /// <summary>
    /// One sample alone may lead the way to this many horizons, about 20,000 steps, and each further one takes one
    /// more. Otherwise a first sample that is trapped would run to the time limit, although the mean relaxes long
    /// before.
    /// </summary>
    private const int HorizonsForOneSample = 10;

    private readonly double _threshold;
    private readonly int _wanted;

    /// <summary>When the mean curve and the raised one cross the threshold, or NaN.</summary>
    private readonly double _tau = double.NaN, _latestTau = double.NaN;

    private Estimate? _sampledTime;

    public DecayReading(Experiment experiment, double threshold, double timeLimit, IReadOnlyList<SampleRecord?> samples)
        : base(experiment, samples)
    {
        _threshold = threshold;
        _wanted = samples.Count;
        int horizons = experiment.HorizonsWithin(timeLimit);
        for (int horizon = 0; horizon < horizons; horizon++)
        {
            Goal = experiment.Schedule.Steps(horizon);
            if (!MoveTo(horizon) || Ensemble is not { } reached)
            {
                break;
            }

            _tau = reached.Mean.Crossing(threshold);
            bool hasBand = IsTempered && reached.Count > 1;
            _latestTau = hasBand ? reached.Raised(CrossingBand.Reach).Crossing(threshold) : _tau;
            StepFault = Step.FindFault("tau_alpha", _tau);

            // The band of a few early samples is wider than that of all will be, so only the whole set is held to it.
            bool isSettled = HasTau && (double.IsFinite(_latestTau) || reached.Count < _wanted);
            bool awaitsOthers = reached.Count < Math.Min(_wanted, horizon + 3 - HorizonsForOneSample);
            if (!IsSound || isSettled || awaitsOthers)
            {
                break;
            }
        }
    }

    /// <summary>When the mean C₁₂ has its peak. It is NaN if no swing stands out, as at γ = 0.</summary>
    public double PeakTime => IsSound && Experiment.Gamma != 0 ? Ensemble?.PeakTime() ?? double.NaN : double.NaN;

    protected override Estimate SampledTime => _sampledTime ??= HasTau ? new Estimate(_tau, TauError()) : Estimate.None;

    protected override IReadOnlyDictionary<int, double> Slowness =>
        Samples.Samples.ToDictionary(pair => pair.Key, pair => pair.Value.At(Component.C11, _tau));

    protected override bool MayHaveTime =>
        HasTau || Relaxations * Samples.Raised(-CrossingBand.Reach).Crossing(_threshold) <= Horizon;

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
        double Height(Measurement curves) => IsSound && Experiment.Gamma == 0 ? 0 : curves.At(Component.C12, peakTime);
        return new Estimate(Height(Samples.Mean), Samples.Error(Height));
    }

    protected override string WhyNoTime()
    {
        Measurement mean = Samples.Mean;
        int last = mean.LagCount - 1;
        string reached = double.IsNaN(_tau)
            ? Invariant($"C11 is still {mean[Component.C11, last]:F2} at t = {Digits.Few(mean.Time(last))}")
            : Invariant($"tau_alpha is near {Digits.Few(_tau)}, and needs a horizon of {Relaxations} times that");
        return Join(reached, NextHorizon, FindPlateau() is { } plateau ? $"but {plateau}" : null);
    }

    protected override string? DoubtAboutTime()
    {
        if (!IsTempered)
        {
            bool hangsOnOne = double.IsInfinity(SampledTime.Error);
            return hangsOnOne ? "one sample decides tau_alpha: raise --samples" : FindPlateau();
        }

        string open = $"C11 stays within two errors of the threshold up to t = {Digits.Few(Horizon / 2)}, "
            + "so tau_alpha may be far larger: raise --samples";
        return double.IsNaN(_latestTau) ? Join(open, NextHorizon, FindPlateau()) : null;
    }

    protected override double SpeedupError(Reading plain, double speedup)
    {
        double Ratio(Measurement slow, Measurement fast) => slow.Crossing(_threshold) / fast.Crossing(_threshold);
        return IsTempered || plain.Ensemble is not { } baseline
            ? base.SpeedupError(plain, speedup)
            : Ensemble.PairedError(baseline, Samples, Ratio);
    }

    private double TauError()
    {
        if (!IsTempered || Samples.Count == 1)
        {
            return Samples.Error(mean => mean.Crossing(_threshold));
        }

        // A raised curve that has not crossed by its last lag gives a lower bound.
        double latest = double.IsNaN(_latestTau) ? Samples.Mean.Time(Samples.Mean.LagCount - 1) : _latestTau;
        double earliest = Samples.Raised(-CrossingBand.Reach).Crossing(_threshold);
        return CrossingBand.Error(earliest, _tau, latest, Samples.Count);
    }

    /// <summary>
    /// With odd p a finite system has a preferred direction, so C₁₁ ends on the copies' overlap and not on 0. That
    /// counts once it reaches the threshold, or is surely past half of it: unrelated copies overlap by ±1/√N.
    /// </summary>
    private string? FindPlateau()
    {
        Landscape landscape = Experiment.Landscape;
        double overlap = Samples.Mean.Overlap;
        double limit = Math.Min(_threshold, (_threshold / 2) + (3 / Math.Sqrt((double)landscape.N * Samples.Count)));
        string advice = IsTempered ? "raise --N, or use --until escape" : "raise --N";
        return landscape.HasPreferredDirection && overlap >= limit
            ? Invariant($"at this N, C11 levels off on a finite-size plateau of {overlap:F2} or more: {advice}")
            : null;
    }
}
