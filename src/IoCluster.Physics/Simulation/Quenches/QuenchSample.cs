using IoCluster.Physics.Quench;
using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation.Quenches;

/// <summary>One draw of the couplings, and one quench of the two copies on them.</summary>
/// <remarks>
/// The response comes from a twin, which sets out at the waiting time with the same noise, and with a weak random force
/// f on its first copy: χ₁₁ = f·(σ₁ of the twin − σ₁)/(f·f). Where the motion is chaotic the two drift apart, which
/// makes χ₁₁ noisy.
/// </remarks>
internal sealed class QuenchSample : ITrajectory
{
    /// <summary>
    /// The size of that force on one spin, in units of J. A tenth of it gives the same mean response, within 1% early
    /// on and within the errors later. But that mean then comes from samples so rare that its error cannot be told.
    /// </summary>
    private const double Nudge = 0.1;

    /// <summary>
    /// The first so many steps are all audited, since the errors of the first steep fall in energy are unlike all later
    /// ones.
    /// </summary>
    private const int FirstSteps = 32;

    private readonly QuenchExperiment _experiment;
    private readonly QuenchSchedule _schedule;
    private readonly StartKey _key;
    private readonly Hamiltonian _hamiltonian;
    private readonly QuenchPath _path;
    private readonly QuenchPath? _twin;

    /// <summary>The spins at the waiting time.</summary>
    private readonly Spins _origin;
    private readonly List<double> _values = [];

    /// <summary>The shift of the energy per spin that the integrator's own errors have caused.</summary>
    private double _energyDrift;

    private QuenchSample(QuenchExperiment experiment, double seed, int index, Action pulse)
    {
        Pulse = pulse;
        _experiment = experiment;
        _schedule = new QuenchSchedule(experiment);
        _key = new StartKey(experiment.Landscape, seed, index);
        _origin = new Spins(experiment.N);
        _hamiltonian = _key.DrawHamiltonian(() => Pulse());
        _path = new QuenchPath(_hamiltonian, _key.Random(RandomUse.Dynamics));
        if (index < QuenchExperiment.ResponseSamples)
        {
            _twin = new QuenchPath(_hamiltonian, _key.Random(RandomUse.Dynamics), DrawNudge());
        }
    }

    /// <summary>The steps so far.</summary>
    public long Progress { get; private set; }

    public bool IsOver => Progress == _schedule.StepCount;

    /// <summary>Those of a <see cref="QuenchSampleValues"/>.</summary>
    public double[] Values => [.. _values];

    public Action Pulse { get; set; }

    /// <summary>A sample at t = 0.</summary>
    /// <param name="experiment">The quench.</param>
    /// <param name="seed">Names the random numbers, with the powers, N and the index.</param>
    /// <param name="index">The sample's number.</param>
    /// <param name="startValues">The report of its finished <see cref="TemperedStart"/>. Empty for T₀ = ∞.</param>
    /// <param name="startState">What that start saved. If it is empty, the copies begin anywhere on the sphere.</param>
    /// <param name="pulse">The first value of <see cref="Pulse"/>.</param>
    public static QuenchSample Begin(
        QuenchExperiment experiment, double seed, int index, double[] startValues, byte[] startState, Action pulse)
    {
        var sample = new QuenchSample(experiment, seed, index, pulse);
        Spins spins = sample._path.Spins;
        if (startState.Length > 0)
        {
            using var reader = new BinaryReader(new MemoryStream(startState));
            spins.Load(reader);
            sample._values.AddRange(StartReport.Read(startValues).ToValues());
        }
        else
        {
            spins.PlaceAnywhere(sample._key.Random(RandomUse.Start));
            sample._values.AddRange(StartReport.Perfect.ToValues());
        }

        return sample;
    }

    /// <summary>
    /// A sample that goes on from the <see cref="Values"/> and the <see cref="Save"/> of the same one.
    /// </summary>
    public static QuenchSample Resume(
        QuenchExperiment experiment, double seed, int index, double[] values, byte[] state, Action pulse)
    {
        var sample = new QuenchSample(experiment, seed, index, pulse);
        sample._values.AddRange(values);
        using var reader = new BinaryReader(new MemoryStream(state));
        sample.Progress = reader.ReadInt64();
        sample._energyDrift = reader.ReadDouble();
        sample._origin.Load(reader);
        sample._path.Load(reader);
        sample._twin?.Load(reader);
        return sample;
    }

    public void Advance()
    {
        Corner from = _schedule.After(Progress);
        Corner to = _schedule.After(Progress + 1);
        if (Progress == 0)
        {
            Measure(from);
        }

        int interval = Progress < FirstSteps ? 1 : _path.AuditInterval;
        double error = _path.Advance(from, to, audit: Progress % interval == 0);
        if (from.Time >= _experiment.WaitingTime)
        {
            _twin?.Advance(from, to, audit: false);
        }

        // An audited step stands for all those of its interval. The bath takes the integrator's heat out again in a
        // time near 1/(pT). At T = 0 the descent itself does so, within the time since the quench.
        double cooling = (_key.Landscape.MeanPower * to.Temperature) + (1 / to.Time);
        double remaining = _energyDrift / (1 + (cooling * (to.Time - from.Time)));
        _energyDrift = remaining + (interval * error);
        Progress++;
        bool hasReachedMark = _values.Count < QuenchSampleValues.Length(_schedule.MarksWithin(Progress));
        if (hasReachedMark)
        {
            Measure(to);
        }
    }

    public byte[] Save()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Progress);
        writer.Write(_energyDrift);
        _origin.Save(writer);
        _path.Save(writer);
        _twin?.Save(writer);
        return stream.ToArray();
    }

    public void Dispose() => _hamiltonian.Dispose();

    /// <summary>The twin's extra force: in a random direction, and on the first copy alone.</summary>
    private Spins DrawNudge()
    {
        double coldest = _experiment.Problem.Protocol.Corners.Min(corner => corner.Temperature);
        var force = new Spins(_experiment.N);
        force.PlaceAnywhere(_key.Random(RandomUse.Response));
        SetScaled(force.First, Nudge * _experiment.Scale(coldest), force.First);
        force.Second.Clear();
        return force;
    }

    /// <summary>Adds every <see cref="Observable"/>, in their order.</summary>
    private void Measure(Corner now)
    {
        Spins spins = _path.Spins;
        if (now.Time == _experiment.WaitingTime)
        {
            spins.Both.CopyTo(_origin.Both);
            _twin?.Join(_path);
        }

        Drift drift = _path.Drift;
        drift.Temperature = now.Temperature;
        drift.Gamma = now.Gamma;
        double energy = drift.Evaluate(spins).Energy;
        double n = _experiment.N;
        bool hasWaited = now.Time >= _experiment.WaitingTime;
        double C(int a, int b) => hasWaited ? Dot(spins[a], _origin[b]) / n : double.NaN;
        double energy1 = drift.Field.Energy(0) / n;
        double energy2 = drift.Field.Energy(1) / n;
        double overlap = Dot(spins.First, spins.Second) / n;
        double chi = hasWaited ? Response() : double.NaN;
        _values.AddRange(energy1, energy2, drift.Mu[0], drift.Mu[1], overlap);
        _values.AddRange(C(0, 0), C(0, 1), C(1, 0), C(1, 1), chi, energy, _energyDrift);
    }

    /// <summary>χ₁₁, or NaN for a sample without a twin.</summary>
    private double Response()
    {
        if (_twin?.Drift.ExtraForce is not { } force)
        {
            return double.NaN;
        }

        var shift = new Spins(_experiment.N);
        Combine(shift.First, 1, _twin.Spins.First, -1, _path.Spins.First);
        return Dot(force.First, shift.First) / Dot(force.First, force.First);
    }
}
