namespace IoCluster.Physics.Simulation;

/// <summary>
/// One draw of the couplings, and one trajectory of the two copies on them, with its running averages.
/// </summary>
internal sealed class Sample : ITrajectory
{
    private readonly Experiment _experiment;
    private readonly Hamiltonian _hamiltonian;
    private readonly IIntegrator _integrator;
    private readonly Correlator _correlator;
    private readonly FirstPassage? _passage;
    private readonly Spins _spins;
    private readonly List<double> _values = [];
    private SeededRandom _random;

    // Sums over the steps so far. The error in energy is known only for the audited ones.
    private double _energySum;
    private double _errorSum;
    private double _alignmentSum;

    /// <summary>The number of the next horizon.</summary>
    private int _horizon;

    private Sample(SampleKey key, Action pulse)
    {
        Pulse = pulse;
        _experiment = key.Experiment;
        Landscape landscape = _experiment.Landscape;
        double timeStep = _experiment.Schedule.TimeStep;
        _spins = new Spins(landscape.N);
        _correlator = new Correlator(landscape.N);
        _passage = _experiment.Escape is { } rule ? new FirstPassage(_experiment, rule) : null;
        _hamiltonian = new Hamiltonian(landscape, () => Pulse());
        _integrator = IsTempered
            ? new StagedIntegrator(_hamiltonian, landscape.Temperature, _experiment.Gamma, timeStep)
            : new SplitIntegrator(_hamiltonian, landscape.Temperature, _experiment.Gamma, timeStep);
        try
        {
            _random = DrawCouplings(key);
        }
        catch
        {
            _hamiltonian.Dispose();
            throw;
        }
    }

    public long Steps { get; private set; }

    /// <summary>The steps, or <see cref="SampleValues.Escaped"/> once there is nothing left to do.</summary>
    public long Progress => IsOver ? SampleValues.Escaped : Steps;

    public Action Pulse { get; set; }

    public bool IsOver => _passage is { HasHappened: true } && !IsMeasuring;

    public double[] Values => Measured().Values;

    private bool IsTempered => _experiment.Start == StartKind.Tempered;

    private bool IsMeasuring => _horizon < _experiment.HorizonCount;

    /// <summary>
    /// An upper bound on a sample's memory, in bytes: the couplings, and spins for the stages and the time origins.
    /// </summary>
    public static double Bytes(Landscape landscape)
    {
        // There are two origins for each doubling of the time, and as many again leave room for all the rest.
        const double MostSpins = 4 * Schedule.HorizonCount;
        double bytesOfSpins = 2.0 * landscape.N * sizeof(float);
        return Hamiltonian.Bytes(landscape) + (MostSpins * bytesOfSpins);
    }

    /// <summary>A sample at t = 0.</summary>
    /// <param name="key">Which sample.</param>
    /// <param name="startValues">
    /// The report of its finished <see cref="TemperedStart"/>. Empty for a planted sample.
    /// </param>
    /// <param name="startState">What that start saved. Empty for a planted sample.</param>
    /// <param name="pulse">The first value of <see cref="Pulse"/>.</param>
    public static Sample Begin(SampleKey key, double[] startValues, byte[] startState, Action pulse)
    {
        var sample = new Sample(key, pulse);
        if (sample.IsTempered)
        {
            using var reader = new BinaryReader(new MemoryStream(startState));
            sample._spins.Load(reader);
            sample._values.AddRange(StartReport.Read(startValues).ToValues());
        }

        if (sample._passage is { } passage)
        {
            passage.Begin(sample._spins);
            sample._values.Add(passage.Time);
        }

        sample._correlator.Observe(0, sample._spins);
        return sample;
    }

    /// <summary>A sample that is only to be timed. It begins anywhere on the sphere, and has no values.</summary>
    public static Sample BeginAnywhere(SampleKey key, Action pulse)
    {
        var sample = new Sample(key, pulse);
        sample._spins.PlaceAnywhere(sample._random);
        sample._correlator.Observe(0, sample._spins);
        return sample;
    }

    /// <summary>
    /// A sample that goes on from what <see cref="Measured"/> and <see cref="Save"/> gave for the same key.
    /// </summary>
    public static Sample Resume(SampleKey key, double[] values, byte[] state, Action pulse)
    {
        var sample = new Sample(key, pulse);
        sample._values.AddRange(values);
        sample.Load(state);
        return sample;
    }

    /// <summary>Takes one step.</summary>
    public void Advance()
    {
        bool audit = IsMeasuring && Steps % _integrator.AuditInterval == 0;
        (double energy, double error) = _integrator.Advance(_spins, _random, audit);
        Steps++;
        _passage?.Observe(Steps, _spins, _random);
        if (!IsMeasuring)
        {
            return;
        }

        _energySum += energy;
        _errorSum += error;
        double overlap = Spins.Dot(_spins.First, _spins.Second) / _hamiltonian.N;
        _alignmentSum += _experiment.Landscape.Alignment(overlap);
        _correlator.Observe(Steps, _spins);
        if (Steps == _experiment.Schedule.Steps(_horizon))
        {
            Measure(_horizon);
            _horizon++;
        }
    }

    public SampleValues Measured()
    {
        double[] values = [.. _values];
        if (_passage is not null)
        {
            values[SampleValues.PassagePlace(_experiment)] = _passage.Time;
        }

        return new SampleValues(_experiment, Progress, values);
    }

    /// <summary>Everything but the couplings, which are drawn again, and its values.</summary>
    public byte[] Save()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Steps);
        writer.Write(_horizon);
        writer.Write(_energySum);
        writer.Write(_errorSum);
        _random.Save(writer);
        _spins.Save(writer);
        _correlator.Save(writer);
        _passage?.Save(writer);
        if (IsTempered)
        {
            writer.Write(_alignmentSum);
        }

        return stream.ToArray();
    }

    public void Dispose() => _hamiltonian.Dispose();

    private void Load(byte[] state)
    {
        using var reader = new BinaryReader(new MemoryStream(state));
        Steps = reader.ReadInt64();
        _horizon = reader.ReadInt32();
        _energySum = reader.ReadDouble();
        _errorSum = reader.ReadDouble();
        _random = new SeededRandom(reader);
        _spins.Load(reader);
        _correlator.Load(reader);
        _passage?.Load(reader);
        if (IsTempered)
        {
            _alignmentSum = reader.ReadDouble();
        }
    }

    /// <summary>Fills the couplings, and for a planted sample the spins. Returns the source of the noise.</summary>
    private SeededRandom DrawCouplings(SampleKey key)
    {
        Landscape landscape = _experiment.Landscape;
        if (IsTempered)
        {
            var start = new StartKey(landscape, key.Seed, key.Index);
            start.Draw(_hamiltonian.Terms, Pulse);
            return start.Random(RandomUse.Dynamics);
        }

        var random = new SeededRandom(key.Seed, landscape.Degree, landscape.N, key.Index);
        landscape.Plant(random, _spins, _hamiltonian.Terms, Pulse);
        return random;
    }

    /// <summary>Adds the averages from t = 0 to a horizon to the values.</summary>
    private void Measure(int horizon)
    {
        Schedule schedule = _experiment.Schedule;
        int lags = schedule.LagCount(horizon);
        double[] values = new double[Measurement.Length(lags)];

        // The integrator heats at a steady rate, and the bath takes that heat out again in a time near 1/(pT). Before
        // that time, the heat just adds up.
        long audits = (Steps + _integrator.AuditInterval - 1) / _integrator.AuditInterval;
        double heating = _errorSum / (audits * schedule.TimeStep);
        double cooling = _experiment.Landscape.MeanPower * _experiment.Landscape.Temperature;
        values[Measurement.EnergyPlace] = _energySum / Steps;
        values[Measurement.DriftPlace] = heating / (cooling + (1 / schedule.Time(horizon)));
        for (int lag = 0; lag < lags; lag++)
        {
            int place = Measurement.FirstCurvePlace + lag;
            (double c11, double c12, double c21) = _correlator[lag];
            values[place] = c11;
            values[place + lags] = c12;
            values[place + (2 * lags)] = c21;
        }

        _values.AddRange(values);
        if (IsTempered)
        {
            _values.Add(_alignmentSum / Steps);
        }
    }
}
