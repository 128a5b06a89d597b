using IoCluster.Physics.Quench;
using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation.Quenches;

/// <summary>One draw of the couplings, and one quench of the two copies on them.</summary>
/// <remarks>
/// The response comes from a twin, which sets out at the waiting time with the same noise, and with a weak random force
/// f on its first copy: χ₁₁ = f·(σ₁ of the twin − σ₁)/(f·f). Where the motion is chaotic the two part,
/// which makes χ₁₁ noisy.
/// </remarks>
internal sealed class QuenchSample : ITrajectory
{
    /// <summary>
    /// That force on a spin, in units of J. A tenth of it gives the same mean response, within 1% early on and within
    /// the errors later, but leaves it to samples so rare that its error cannot be told.
    /// </summary>
    private const double Nudge = 0.1;

    /// <summary>
    /// Up to here every step is audited, since the errors of the first fall are unlike all later ones.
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
    private double _drift;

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

    /// <summary>Those of a <see cref="QuenchSampleRecord"/>.</summary>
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
            spins.FillGaussian(sample._key.Random(RandomUse.Start));
            spins.Normalize();
            sample._values.AddRange(new StartReport(IsMixed: true, 0, 0, 0).ToValues());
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
        sample._drift = reader.ReadDouble();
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

        // The bath takes the integrator's heat out again in a time near 1/(pT). Without one, the descent does so in
        // a time no longer than its age.
        double cooling = (_key.Landscape.MeanPower * to.Temperature) + (1 / to.Time);
        _drift = (_drift / (1 + (cooling * (to.Time - from.Time)))) + (interval * error);
        Progress++;
        if (_values.Count < QuenchSampleRecord.Length(_schedule.MarksWithin(Progress)))
        {
            Measure(to);
        }
    }

    public byte[] Save()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Progress);
        writer.Write(_drift);
        _origin.Save(writer);
        _path.Save(writer);
        _twin?.Save(writer);
        return stream.ToArray();
    }

    public void Dispose() => _hamiltonian.Dispose();

    private Spins DrawNudge()
    {
        double coldest = _experiment.Problem.Protocol.Corners.Min(corner => corner.Temperature);
        var force = new Spins(_experiment.N);
        force.FillGaussian(_key.Random(RandomUse.Response));
        force.Normalize();
        Combine(force.First, Nudge * _experiment.Scale(coldest), force.First, 0, force.First);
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
        _values.AddRange(
            drift.Field.Energy(0) / n, drift.Field.Energy(1) / n, drift.Mu[0], drift.Mu[1],
            Dot(spins.First, spins.Second) / n, C(0, 0), C(0, 1), C(1, 0), C(1, 1),
            hasWaited ? Response() : double.NaN, energy, _drift);
    }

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
