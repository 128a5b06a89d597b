namespace IoCluster.Physics.Simulation;

/// <summary>What a sample has measured so far, as journals hold it.</summary>
/// <remarks>
/// The values are: for a tempered sample its <see cref="StartReport"/>; for an escape the time of the first passage;
/// and then for each horizon a <see cref="Measurement"/>, which for a tempered sample is followed by the mean
/// alignment.
/// </remarks>
/// <param name="Experiment">What the sample belongs to.</param>
/// <param name="Progress">Its steps, or <see cref="Escaped"/>.</param>
/// <param name="Values">Its values.</param>
internal sealed record SampleValues(Experiment Experiment, long Progress, double[] Values)
{
    /// <summary>The progress of a sample that has escaped and has nothing left to measure: beyond every goal.</summary>
    public const long Escaped = long.MaxValue;

    public StartReport Start => StartReport.Read(Values);

    /// <summary>The time of the first passage. It is infinite if there has been none so far.</summary>
    public double Passage => Values[PassagePlace(Experiment)];

    /// <summary>Whether there are as many values as the progress calls for.</summary>
    public bool IsWellFormed
    {
        get
        {
            IEnumerable<int> horizons = Enumerable.Range(0, Experiment.HorizonCount);
            int reached = horizons.Count(horizon => Experiment.Schedule.Steps(horizon) <= Progress);
            return Values.Length == PlaceOf(reached);
        }
    }

    public static int PassagePlace(Experiment experiment) =>
        experiment.Start == StartKind.Tempered ? StartReport.Length : 0;

    /// <summary>The averages from t = 0 to a horizon.</summary>
    public Measurement At(int horizon)
    {
        int length = Measurement.Length(Experiment.Schedule.LagCount(horizon));
        return new Measurement(Values.AsMemory(PlaceOf(horizon), length), Experiment.Schedule.TimeStep);
    }

    /// <summary>The mean of <see cref="Landscape.Alignment"/> from t = 0 to a horizon, for a tempered sample.</summary>
    public double Alignment(int horizon) => Values[PlaceOf(horizon + 1) - 1];

    /// <summary>Where the values of a horizon begin.</summary>
    private int PlaceOf(int horizon)
    {
        int alignments = Experiment.Start == StartKind.Tempered ? 1 : 0;
        int passages = Experiment.Escape is null ? 0 : 1;
        int place = PassagePlace(Experiment) + passages;
        for (int earlier = 0; earlier < horizon; earlier++)
        {
            place += Measurement.Length(Experiment.Schedule.LagCount(earlier)) + alignments;
        }

        return place;
    }
}
