namespace IoCluster.Physics.Simulation;

/// <summary>Watches C₁₁(t, 0) = σ₁(t)·σ₁(0)/N of one trajectory for the first time that it falls to a level.</summary>
/// <remarks>
/// C₁₁ diffuses, with the variance 2T (1 − C²)/N in unit time, so it can dip under the level and come back between two
/// looks. If the looks were the steps, the time would depend on them as √dt: by 4% between steps of 0.05 and 0.025 at
/// N = 16. So the looks have times of their own, and between two steps C₁₁ is drawn as a Brownian bridge.
/// </remarks>
internal sealed class FirstPassage(Experiment experiment, EscapeRule rule)
{
    private readonly int _n = experiment.Landscape.N;
    private readonly Spins _origin = new(experiment.Landscape.N);
    private readonly double _stepsPerLook = rule.Look / experiment.Step;
    private readonly double _variance = VariancePerStep(experiment, rule.Level);

    /// <summary>How far C₁₁ was above the level after the last step.</summary>
    private double _height = 1 - rule.Level;

    /// <summary>The same at the last look.</summary>
    private double _seenHeight = 1 - rule.Level;

    private long _looks;

    /// <summary>The physical time of the passage. It is infinite until there has been one.</summary>
    public double Time { get; private set; } = double.PositiveInfinity;

    public bool HasHappened => double.IsFinite(Time);

    public void Begin(Spins spins) => spins.Both.CopyTo(_origin.Both);

    /// <summary>To be called after every step, with the number of steps so far.</summary>
    public void Observe(long steps, Spins spins, SeededRandom random)
    {
        if (HasHappened)
        {
            return;
        }

        double height = (Spins.Dot(spins.First, _origin.First) / (double)_n) - rule.Level;
        double passage = rule.Look == 0 ? Watch(steps, height, random) : LookAtIntervals(steps, height, random);
        Time = passage * experiment.Schedule.TimeStep;
        _height = height;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_height);
        writer.Write(_seenHeight);
        writer.Write(_looks);
        writer.Write(Time);
        _origin.Save(writer);
    }

    public void Load(BinaryReader reader)
    {
        _height = reader.ReadDouble();
        _seenHeight = reader.ReadDouble();
        _looks = reader.ReadInt64();
        Time = reader.ReadDouble();
        _origin.Load(reader);
    }

    /// <summary>The variance that C₁₁ gains in one step, near the level.</summary>
    private static double VariancePerStep(Experiment experiment, double level)
    {
        Landscape landscape = experiment.Landscape;
        return 2 * landscape.Temperature * (1 - (level * level)) * experiment.Schedule.TimeStep / landscape.N;
    }

    /// <summary>The time of a passage within this step, in steps, or infinity.</summary>
    private double Watch(long steps, double height, SeededRandom random)
    {
        // A bridge from the height a to the height b touches 0 with the chance exp(−2ab/variance), and surely if b < 0.
        bool hasTouched = Math.Log(random.NextUniform()) < -2 * _height * height / _variance;
        if (!hasTouched)
        {
            return double.PositiveInfinity;
        }

        // The time is where the straight line from a to −|b| crosses 0.
        double shareOfStep = _height / (_height + Math.Abs(height));
        return steps - 1 + shareOfStep;
    }

    /// <summary>The same, as the looks within this step see it. Two looks are joined by a straight line.</summary>
    private double LookAtIntervals(long steps, double height, SeededRandom random)
    {
        double knownTime = steps - 1;
        double knownHeight = _height;
        for (; (_looks + 1) * _stepsPerLook <= steps; _looks++)
        {
            // The height is drawn from the bridge between the last one that is known and that at the step's end.
            double time = (_looks + 1) * _stepsPerLook;
            double share = (time - knownTime) / (steps - knownTime);
            double spread = Math.Sqrt(_variance * share * (steps - time));
            double seen = knownHeight + (share * (height - knownHeight)) + (spread * random.NextGaussian());
            if (seen <= 0)
            {
                double shareOfGap = _seenHeight / (_seenHeight - seen);
                return (_looks + shareOfGap) * _stepsPerLook;
            }

            knownTime = time;
            knownHeight = seen;
            _seenHeight = seen;
        }

        return double.PositiveInfinity;
    }
}
