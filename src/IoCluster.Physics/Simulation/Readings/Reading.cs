namespace IoCluster.Physics.Simulation;

/// <summary>
/// What the samples of one point say so far: how far they must still run, what they measure, and whether that can be
/// trusted. Once every sample has reached the goal, nothing depends on how much further some of them ran.
/// </summary>
/// <param name="experiment">What the samples belong to.</param>
/// <param name="samples">A place for each index, which is null where there is no sample yet.</param>
internal abstract class Reading(Experiment experiment, IReadOnlyList<SampleValues?> samples)
{
    private const string PlantingDoubt =
        "planted starts are biased at finite N, and the errors leave out that bias and the step's: "
        + "use --start tempered";

    /// <summary>The number of the horizon that <see cref="Ensemble"/> is from.</summary>
    private int _horizon = -1;

    /// <summary>The samples that have reached it.</summary>
    private SampleValues[] _reached = [];

    /// <summary>
    /// The steps that every sample should reach. That is a single step if the time limit is before the first horizon.
    /// </summary>
    public long Goal { get; protected set; } = 1;

    /// <summary>Whether every sample has reached the goal.</summary>
    public bool IsFinal => samples.All(sample => sample?.Progress >= Goal);

    /// <summary>The samples that have reached the horizon, or null if none has reached any.</summary>
    public Ensemble? Ensemble { get; private set; }

    /// <summary>The horizon's physical time.</summary>
    public double Horizon => experiment.Schedule.Time(_horizon);

    /// <summary>True unless the time step has ruined the samples.</summary>
    public bool IsSound => StepFault is null;

    /// <summary>
    /// The time that the experiment measures: τ_α, or the median first passage. For tempered samples its error includes
    /// the step's bias.
    /// </summary>
    public Estimate Time
    {
        get
        {
            Estimate sampled = SampledTime;
            if (!IsTempered || !double.IsFinite(sampled.Value))
            {
                return sampled;
            }

            double bias = sampled.Value * Step.RelativeBias(sampled.Value);
            return sampled.Widened(bias);
        }
    }

    /// <summary>
    /// The relative error of the time of a final reading. It is infinite if it takes more samples to tell, and NaN if
    /// they would be of no use.
    /// </summary>
    public double RelativeError
    {
        get
        {
            if (Ensemble is null || !IsSound || !MayHaveTime)
            {
                return double.NaN;
            }

            return IsBracketed ? Time.RelativeError : double.PositiveInfinity;
        }
    }

    /// <summary>The energy per spin, averaged over time, copies and samples.</summary>
    public Estimate Energy
    {
        get
        {
            if (Ensemble is null)
            {
                return Estimate.None;
            }

            var sampled = new Estimate(Ensemble.Mean.Energy, Ensemble.Error(mean => mean.Energy));
            return IsTempered ? sampled.Widened(Step.EnergyBias) : sampled;
        }
    }

    protected Experiment Experiment => experiment;

    protected bool IsTempered => experiment.Start == StartKind.Tempered;

    /// <summary>The time, with the error that comes from the samples' scatter alone.</summary>
    protected abstract Estimate SampledTime { get; }

    /// <summary>For each sample by index, a number that is larger the slower that sample is.</summary>
    protected abstract IReadOnlyDictionary<int, double> Slowness { get; }

    /// <summary>True if there is a time, or would be if the samples were quicker by two errors.</summary>
    protected abstract bool MayHaveTime { get; }

    /// <summary>True if there is a time, and its error is more than a lower bound.</summary>
    protected abstract bool IsBracketed { get; }

    /// <summary>Why the time step has ruined the samples, or null.</summary>
    protected string? StepFault { get; set; }

    /// <summary>The ensemble, where there must be one.</summary>
    protected Ensemble Samples => Ensemble ?? throw new InvalidOperationException("No sample has reached a horizon.");

    protected StepCheck Step => new(experiment, Samples);

    /// <summary>How far the samples have got, for a row that is not final.</summary>
    protected abstract string ProgressNote { get; }

    private SharedTime Shared => new(Time, SampledTime, Slowness);

    public (Status Status, string Message) Verdict()
    {
        if (Ensemble is null)
        {
            return (Status.Unfinished, $"the first horizon needs --t-max {Digits.All(experiment.Schedule.Time(0))}");
        }

        if (!IsFinal)
        {
            return (Status.Unfinished, Doubts.Join($"rough: {ProgressNote}", StepFault));
        }

        if (StepFault is not null)
        {
            return (Status.Unstable, StepFault);
        }

        string? startDoubt = IsTempered ? EquilibriumCheck.FindFault(_reached, _horizon) : PlantingDoubt;
        if (double.IsNaN(SampledTime.Value))
        {
            return (Status.Unfinished, Doubts.Join(WhyNoTime(), IsTempered ? startDoubt : null));
        }

        string? timeDoubt = samples.Count == 1 ? Doubts.OneSample : DoubtAboutTime();
        return Doubts.Verdict(timeDoubt, startDoubt);
    }

    /// <summary>The time of the same samples at γ = 0 over this one.</summary>
    public Estimate Speedup(Reading plain)
    {
        // A finished row takes no speed-up from a baseline that is still rough.
        bool lacksATime = double.IsNaN(Time.Value) || double.IsNaN(plain.Time.Value);
        bool isBaselineBehind = IsFinal && !plain.IsFinal;
        if (lacksATime || isBaselineBehind)
        {
            return Estimate.None;
        }

        if (plain == this)
        {
            return Time.OverItself();
        }

        double speedup = plain.Time.Value / Time.Value;
        return new Estimate(speedup, SpeedupError(plain, speedup));
    }

    /// <summary>Why a final reading of sound samples has no time.</summary>
    protected abstract string WhyNoTime();

    /// <summary>Why the time that a final reading has is not to be taken as it stands, or null.</summary>
    protected abstract string? DoubtAboutTime();

    protected virtual double SpeedupError(Reading plain, double speedup) =>
        speedup * SharedTime.RelativeErrorOfRatio(Shared, plain.Shared);

    /// <summary>
    /// Takes the averages from a horizon. Returns false, and changes nothing, if no sample has reached it.
    /// </summary>
    protected bool MoveTo(int horizon)
    {
        long steps = experiment.Schedule.Steps(horizon);
        var reached = new SortedList<int, Measurement>();
        for (int index = 0; index < samples.Count; index++)
        {
            if (samples[index] is { } sample && sample.Progress >= steps)
            {
                reached.Add(index, sample.At(horizon));
            }
        }

        if (reached.Count == 0)
        {
            return false;
        }

        Ensemble = new Ensemble(reached);
        _horizon = horizon;
        _reached = [.. reached.Keys.Select(index => samples[index]!)];
        return true;
    }
}
