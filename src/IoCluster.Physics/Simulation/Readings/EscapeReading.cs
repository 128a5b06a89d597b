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

    private const string Column = "tau_escape";

    private readonly int _wanted;
    private readonly double _timeLimit;
    private readonly CensoredMedian _median;

    public EscapeReading(Experiment experiment, double timeLimit, IReadOnlyList<SampleValues?> samples)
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
                StepFault = Step.FindFault(Column, time: double.NaN);
                if (IsSound)
                {
                    Goal = Math.Max(Goal, lastStep);
                }
            }
        }

        double lastTime = lastStep * experiment.Schedule.TimeStep;
        SortedList<int, double> passages = FindPassages(samples, lastTime);
        Passages = passages;
        _median = new CensoredMedian(passages.Values, lastTime);
        if (IsSound && Ensemble is not null)
        {
            StepFault = Step.FindFault(Column, _median.Estimate.Value);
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
        double look = Experiment.Escape?.Look ?? 0;
        double timeBetweenLooks = look * Experiment.Schedule.TimeStep / Experiment.Step;
        if (SampledTime.Value < FewestLooks * timeBetweenLooks)
        {
            return "C11 is looked at too seldom to resolve tau_escape: try --look 0";
        }

        if (_wanted < CensoredMedian.FewestForError)
        {
            return Invariant($"the error of a median needs {CensoredMedian.FewestForError} samples: raise --samples");
        }

        return _median.IsBracketed ? null : $"{EscapedNote}, so the error may be larger: raise --t-max or --samples";
    }

    private SortedList<int, double> FindPassages(IReadOnlyList<SampleValues?> samples, double lastTime)
    {
        var passages = new SortedList<int, double>();
        if (Ensemble is null)
        {
            return passages;
        }

        for (int index = 0; index < samples.Count; index++)
        {
            if (samples[index] is { } sample && sample.Progress >= Goal)
            {
                // A sample may have run under a higher time limit before. A passage after this limit counts as none.
                passages.Add(index, sample.Passage <= lastTime ? sample.Passage : double.PositiveInfinity);
            }
        }

        return passages;
    }
}
