using IoCluster.Physics.Quench;

namespace IoCluster.Physics.Simulation.Quenches;

/// <summary>
/// Two copies that follow a protocol with the paper's joint multipliers, and the noise that drives them.
/// </summary>
internal sealed class QuenchPath
{
    private readonly StagedIntegrator _integrator;
    private SeededRandom _noise;

    public QuenchPath(Hamiltonian hamiltonian, SeededRandom noise, Spins? extraForce = null)
    {
        Spins = new Spins(hamiltonian.N);
        Drift = new Drift(hamiltonian, temperature: 0, gamma: 0)
        {
            Multipliers = Multipliers.Joint,
            ExtraForce = extraForce,
        };
        _integrator = new StagedIntegrator(Drift);
        _noise = noise;
    }

    public Spins Spins { get; }

    public Drift Drift { get; }

    public int AuditInterval => _integrator.AuditInterval;

    /// <summary>Takes one step, and returns its error in the energy per spin if it is audited.</summary>
    public double Advance(Corner from, Corner to, bool audit)
    {
        _integrator.Aim(from, to);
        return _integrator.Advance(Spins, _noise, audit).Error;
    }

    /// <summary>Moves to where another path is, and from then on gets the same noise.</summary>
    public void Join(QuenchPath other)
    {
        using var stream = new MemoryStream();
        other.Save(new BinaryWriter(stream));
        stream.Position = 0;
        Load(new BinaryReader(stream));
    }

    public void Save(BinaryWriter writer)
    {
        _noise.Save(writer);
        Spins.Save(writer);
    }

    public void Load(BinaryReader reader)
    {
        _noise = new SeededRandom(reader);
        Spins.Load(reader);
    }
}
