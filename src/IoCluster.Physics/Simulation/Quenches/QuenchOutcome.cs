using static System.FormattableString;

namespace IoCluster.Physics.Simulation.Quenches;

/// <summary>What the samples of one quench say so far, and whether that can be trusted.</summary>
internal sealed class QuenchOutcome
{
    private readonly int _wanted;
    private readonly double _target;
    private readonly string? _stepFault;
    private readonly TargetPassage? _passage;

    /// <param name="experiment">What the samples belong to.</param>
    /// <param name="target">The energy per spin whose first passage is timed.</param>
    /// <param name="samples">A place for each index, which is null unless that sample has finished.</param>
    public QuenchOutcome(QuenchExperiment experiment, double target, IReadOnlyList<QuenchSampleValues?> samples)
    {
        _wanted = samples.Count;
        _target = target;
        var finished = new SortedList<int, QuenchSampleValues>();
        for (int index = 0; index < samples.Count; index++)
        {
            if (samples[index] is { } sample)
            {
                finished.Add(index, sample);
            }
        }

        Count = finished.Count;
        if (Count == 0)
        {
            return;
        }

        var averages = new QuenchAverages(experiment, new QuenchSchedule(experiment), finished);
        _stepFault = averages.FindStepFault();
        if (_stepFault is null)
        {
            Averages = averages;
            _passage = TargetPassage.Find(averages, target);
        }
    }

    /// <summary>The samples that have finished.</summary>
    public int Count { get; }

    /// <summary>Null if no sample has finished, or if the step has ruined them.</summary>
    public QuenchAverages? Averages { get; }

    /// <summary>When the mean energy reaches the target.</summary>
    public Estimate TargetTime => _passage?.Shared.Time ?? Estimate.None;

    /// <summary>
    /// The relative error of that time. It is infinite if it takes more samples to tell, and NaN if they would be of no
    /// use.
    /// </summary>
    public double RelativeError
    {
        get
        {
            if (Averages is null || !TargetPassage.IsWithinReach(Averages, _target))
            {
                return double.NaN;
            }

            if (_passage is not { IsBracketed: true })
            {
                return double.PositiveInfinity;
            }

            // A quench that surely begins below its target takes no time at all.
            return TargetTime.Error == 0 ? 0 : TargetTime.RelativeError;
        }
    }

    private bool IsFinal => Count == _wanted;

    public (Status Status, string Message) Verdict()
    {
        if (!IsFinal)
        {
            string progress = Invariant($"rough: {Count} of {_wanted} samples have ended");
            return (Status.Unfinished, Doubts.Join(progress, _stepFault));
        }

        if (Averages is null)
        {
            return (Status.Unstable, _stepFault ?? "");
        }

        StartReport[] starts = [.. Averages.Samples.Values.Select(sample => sample.Start)];
        return Doubts.Verdict(DoubtAboutErrors(), EquilibriumCheck.FindFault(starts));
    }

    /// <summary>The time to the target of the same samples with γ = 0 throughout, over this one.</summary>
    public Estimate Speedup(QuenchOutcome plain)
    {
        SharedTime? own = _passage?.Shared;
        SharedTime? other = plain._passage?.Shared;
        if (own is null || other is null)
        {
            return Estimate.None;
        }

        // A finished row takes no speed-up from a baseline that is still rough.
        bool isBaselineBehind = IsFinal && !plain.IsFinal;
        bool takesTime = own.Time.Value > 0;
        if (isBaselineBehind || !takesTime)
        {
            return Estimate.None;
        }

        if (plain == this)
        {
            return own.Time.OverItself();
        }

        double speedup = other.Time.Value / own.Time.Value;
        return new Estimate(speedup, speedup * SharedTime.RelativeErrorOfRatio(own, other));
    }

    private string? DoubtAboutErrors()
    {
        if (Count == 1)
        {
            return Doubts.OneSample;
        }

        if (_passage is null || _passage.IsBracketed)
        {
            return null;
        }

        return "the energy stays within two errors of the target, so t_target may be far larger: "
            + "raise --samples or --t-max";
    }
}
