using static IoCluster.Physics.Simulation.Spins;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// Two independent Markov chains on one landscape, one for each copy. Each has a replica on every rung of a ladder.
/// </summary>
internal sealed class ReplicaExchange
{
    private readonly Hamiltonian _hamiltonian;
    private readonly Ladder _ladder;
    private readonly HamiltonianMonteCarlo _mover;
    private readonly Spins[] _spins;
    private readonly Field[] _fields;
    private SeededRandom _random;

    /// <summary>Begins with every replica anywhere on the sphere.</summary>
    public ReplicaExchange(Landscape landscape, Hamiltonian hamiltonian, Ladder ladder, SeededRandom random)
    {
        _hamiltonian = hamiltonian;
        _ladder = ladder;
        _random = random;
        _mover = new HamiltonianMonteCarlo(hamiltonian, ladder);
        _spins = Many(ladder.Count, hamiltonian.N);
        _fields = Field.Many(ladder.Count, hamiltonian);
        Trips = new RoundTrips(landscape, ladder.Count);
        foreach (Spins spins in _spins)
        {
            spins.PlaceAnywhere(random);
        }

        hamiltonian.Evaluate(_spins, _fields);
    }

    /// <summary>The calls of <see cref="Sweep"/> so far. These are sweeps of Monte Carlo, not of parameters.</summary>
    public long Sweeps { get; private set; }

    public RoundTrips Trips { get; }

    /// <summary>Both copies at the wanted temperature.</summary>
    public Spins Coldest => _spins[0];

    /// <summary>Their mean energy per spin.</summary>
    public double Energy => (EnergyOf(rung: 0, copy: 0) + EnergyOf(rung: 0, copy: 1)) / (2 * _hamiltonian.N);

    /// <summary>Their overlap σ₁·σ₂/N.</summary>
    public double Overlap => Dot(Coldest.First, Coldest.Second) / _hamiltonian.N;

    /// <summary>
    /// A trajectory on every rung, and then swaps. Even and odd pairs of rungs take turns, so that a replica keeps its
    /// direction on the ladder until a swap fails, and gets round sooner than by a random walk.
    /// </summary>
    public void Sweep()
    {
        _mover.Move(_spins, _fields, _random);
        for (int rung = (int)(Sweeps % 2); rung + 1 < _ladder.Count; rung += 2)
        {
            TrySwap(rung, copy: 0);
            TrySwap(rung, copy: 1);
        }

        Trips.Observe(_spins);
        Sweeps++;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Sweeps);
        _random.Save(writer);
        Trips.Save(writer);
        foreach (Spins spins in _spins)
        {
            spins.Save(writer);
        }
    }

    public void Load(BinaryReader reader)
    {
        Sweeps = reader.ReadInt64();
        _random = new SeededRandom(reader);
        Trips.Load(reader);
        foreach (Spins spins in _spins)
        {
            spins.Load(reader);
        }

        _hamiltonian.Evaluate(_spins, _fields);
    }

    /// <summary>Neighbours swap with the probability min(1, exp(Δβ ΔH)).</summary>
    private void TrySwap(int rung, int copy)
    {
        double betaStep = (1 / _ladder.Temperature(rung)) - (1 / _ladder.Temperature(rung + 1));
        double energyStep = EnergyOf(rung, copy) - EnergyOf(rung + 1, copy);
        if (Math.Log(_random.NextUniform()) < betaStep * energyStep)
        {
            Exchange(_spins[rung][copy], _spins[rung + 1][copy]);
            _fields[rung].ExchangeWith(_fields[rung + 1], copy);
            Trips.Swap(copy, rung);
        }
    }

    private double EnergyOf(int rung, int copy) => _fields[rung].Energy(copy);
}
