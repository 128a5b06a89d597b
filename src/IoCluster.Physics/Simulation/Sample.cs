namespace IoCluster.Physics.Simulation;

/// <summary>Everything that fixes a sample's trajectory. Its random numbers come from (seed, p, N, index) alone.</summary>
internal sealed record SampleKey(Landscape Landscape, double Gamma, double Step, double Seed, int Index);

/// <summary>One draw of the couplings, and one trajectory of the two copies on them, with its running averages.</summary>
internal sealed class Sample : IDisposable
{
    /// <summary>One step in so many is audited for its error in energy, at a cost of 3%.</summary>
    private const int AuditInterval = 8;

    private readonly Couplings _couplings;
    private readonly Langevin _dynamics;
    private readonly Correlator _correlator;
    private readonly Schedule _schedule;
    private readonly Spins _spins;
    private readonly SeededRandom _random;
    private double _energySum, _errorSum;

    /// <summary>The number of the next horizon.</summary>
    private int _horizon;

    /// <param name="key">Which sample.</param>
    /// <param name="saved">What <see cref="Save"/> gave for the same key, or nothing to begin at the planted start.</param>
    /// <param name="pulse">The first value of <see cref="Pulse"/>.</param>
    public Sample(SampleKey key, byte[] saved, Action pulse)
    {
        (Key, Pulse) = (key, pulse);
        (int p, int n, double temperature, _) = key.Landscape;
        _schedule = new Schedule(key.Step, key.Gamma);
        _spins = new Spins(n);
        _correlator = new Correlator(n);
        _random = new SeededRandom(key.Seed, p, n, key.Index);
        _couplings = new Couplings(p, n, () => Pulse());
        try
        {
            key.Landscape.Plant(_random, _spins, _couplings, pulse);
        }
        catch
        {
            _couplings.Dispose();
            throw;
        }

        _dynamics = new Langevin(_couplings, temperature, key.Gamma, _schedule.TimeStep);
        if (saved.Length == 0)
        {
            _correlator.Observe(0, _spins);
            return;
        }

        using var reader = new BinaryReader(new MemoryStream(saved));
        (Steps, _horizon) = (reader.ReadInt64(), reader.ReadInt32());
        (_energySum, _errorSum) = (reader.ReadDouble(), reader.ReadDouble());
        _random = new SeededRandom(reader);
        _spins.Load(reader);
        _correlator.Load(reader);
    }

    public SampleKey Key { get; }

    public long Steps { get; private set; }

    /// <summary>Called many times a second during long work. It may throw, and the sample is then of no more use.</summary>
    public Action Pulse { get; set; }

    /// <summary>
    /// An upper bound on a sample's memory, in bytes: the couplings, and spins for the stages and the time origins.
    /// </summary>
    public static double Bytes(Landscape landscape) =>
        Couplings.Bytes(landscape.P, landscape.N) + (4.0 * Schedule.HorizonCount * 2 * landscape.N * sizeof(float));

    /// <summary>
    /// Takes one step. If that reaches a horizon it returns the values of a <see cref="Measurement"/>, else none.
    /// </summary>
    public double[] Advance()
    {
        (double energy, double error) = _dynamics.Step(_spins, _random, audit: Steps % AuditInterval == 0);
        _energySum += energy;
        _errorSum += error;
        _correlator.Observe(++Steps, _spins);
        return Steps == _schedule.Steps(_horizon) ? Measure(_horizon++) : [];
    }

    /// <summary>Everything but the couplings, which are drawn again.</summary>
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
        return stream.ToArray();
    }

    public void Dispose() => _couplings.Dispose();

    private double[] Measure(int horizon)
    {
        int lags = _schedule.LagCount(horizon);
        double[] values = new double[Measurement.Length(lags)];

        // The integrator heats at a steady rate, and the bath takes that heat out again in a time near 1/(pT).
        double heating = _errorSum / ((Steps + AuditInterval - 1) / AuditInterval * _schedule.TimeStep);
        double cooling = Key.Landscape.P * Key.Landscape.Temperature;
        values[Measurement.EnergyPlace] = _energySum / Steps;
        values[Measurement.DriftPlace] = heating / (cooling + (1 / _schedule.Time(horizon)));
        for (int lag = 0; lag < lags; lag++)
        {
            int place = Measurement.FirstCurvePlace + lag;
            (values[place], values[place + lags], values[place + (2 * lags)]) = _correlator[lag];
        }

        return values;
    }
}
