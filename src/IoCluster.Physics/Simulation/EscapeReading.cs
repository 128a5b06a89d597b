using static System.FormattableString;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// Reads the median first passage off the samples. They first run to a common horizon, which gives the energy and the
/// checks. If the step is sound, each then goes on until it escapes or reaches the time limit.
/// </summary>
internal sealed class EscapeReading : Reading
{
    /// <summary>
    /// With fewer looks than this before the median, it says more about the looks than about the spins.
    /// </summary>
    private const double FewestLooks = 8;

    private readonly int _wanted;
    private readonly double _timeLimit;
    private readonly CensoredMedian _median;

    public EscapeReading(Experiment experiment, double timeLimit, IReadOnlyList<SampleRecord?> samples)
        : base(experiment, samples)
    {
        _wanted = samples.Count;
        _timeLimit = timeLimit;
        long lastStep = Math.Max(1, experiment.Schedule.StepsWithin(timeLimit));
        int horizon = experiment.HorizonsWithin(timeLimit) - 1;
        if (horizon >= 0)
        {
            Goal = experiment.Schedule.Steps(horizon);
            if (MoveTo(horizon))
            {
                StepFault = Step.FindFault("tau_escape", double.NaN);
                Goal = IsSound ? Math.Max(Goal, lastStep) : Goal;
            }
        }

        // A passage that an earlier, longer run found after the limit counts as none.
        double lastTime = lastStep * experiment.Schedule.TimeStep;
        var passages = new SortedList<int, double>();
        for (int index = 0; index < samples.Count && Ensemble is not null; index++)
        {
            if (samples[index] is { } sample && sample.Progress >= Goal)
            {
                passages.Add(index, sample.Passage <= lastTime ? sample.Passage : double.PositiveInfinity);
            }
        }

        Passages = passages;
        _median = new CensoredMedian(passages.Values, lastTime);
        if (IsSound && Ensemble is not null)
        {
            StepFault = Step.FindFault("tau_escape", _median.Estimate.Value);
        }
    }

    /// <summary>
    /// The first passage of each sample that has ended, by index. It is infinite for one that is censored.
    /// </summary>
    public IReadOnlyDictionary<int, double> Passages { get; }

    /// <summary>The share of those samples that escaped within the time limit.</summary>
    public double Escaped => IsSound ? (double)_median.Observed / Passages.Count : double.NaN;

    protected override Estimate SampledTime => IsSound ? _median.Estimate : Estimate.None;

    protected override IReadOnlyDictionary<int, double> Slowness =>
        Passages.ToDictionary(pair => pair.Key, pair => pair.Value > _median.Estimate.Value ? 1.0 : 0);

    protected override bool MayHaveTime => _median.MayBeWithinLimit;

    protected override bool IsBracketed => _median.IsBracketed;

    protected override string ProgressNote => Invariant($"{Passages.Count} of {_wanted} samples have ended");

    private string EscapedNote =>
        Invariant($"only {_median.Observed} of {_wanted} samples escaped by t = {Digits.All(_timeLimit)}");

    protected override string WhyNoTime() => $"{EscapedNote}, and the median needs half: raise --t-max";

    protected override string? DoubtAboutTime()
    {
        double look = (Experiment.Escape?.Look ?? 0) * Experiment.Schedule.TimeStep / Experiment.Step;
        if (SampledTime.Value < FewestLooks * look)
        {
            return "C11 is looked at too seldom to resolve tau_escape: try --look 0";
        }

        if (_wanted < CensoredMedian.FewestForError)
        {
            return Invariant($"the error of a median needs {CensoredMedian.FewestForError} samples: raise --samples");
        }

        return _median.IsBracketed ? null : $"{EscapedNote}, so the error may be larger: raise --t-max or --samples";
    }
}
