namespace IoCluster.Physics.Simulation;

/// <summary>
/// One sample's H: a set of <see cref="Couplings"/> for each term of the model. A term's weight is in its couplings.
/// </summary>
internal sealed class Hamiltonian : IDisposable
{
    private readonly List<Couplings> _terms = [];

    /// <summary>The force of one term, on each pair of copies.</summary>
    private readonly Spins[] _termForces;

    /// <summary>Every coupling is 0 until the landscape draws it.</summary>
    /// <param name="landscape">The model and the size.</param>
    /// <param name="pulse">Called many times a second during long work. It may throw.</param>
    /// <param name="pairs">The most pairs of copies that will be asked for at once.</param>
    public Hamiltonian(Landscape landscape, Action pulse, int pairs = 1)
    {
        N = landscape.N;
        _termForces = Spins.Many(pairs, N);
        try
        {
            foreach (int power in landscape.Powers)
            {
                _terms.Add(new Couplings(power, N, pulse, pairs));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int N { get; }

    /// <summary>In the order of the model's terms.</summary>
    public IReadOnlyList<Couplings> Terms => _terms;

    /// <summary>An upper bound on the memory of the couplings, in bytes.</summary>
    public static double Bytes(Landscape landscape, int pairs = 1) =>
        landscape.Powers.Sum(power => Couplings.Bytes(power, landscape.N, pairs));

    /// <summary>Finds the force and the energy of both copies.</summary>
    public void Evaluate(Spins spins, Field field) => Evaluate([spins], [field]);

    /// <summary>The same for several pairs of copies, which share each pass over the couplings.</summary>
    public void Evaluate(ReadOnlySpan<Spins> spins, ReadOnlySpan<Field> fields)
    {
        for (int term = 0; term < _terms.Count; term++)
        {
            _terms[term].Force(spins, _termForces);
            for (int pair = 0; pair < spins.Length; pair++)
            {
                fields[pair].Add(term, spins[pair], _termForces[pair]);
            }
        }
    }

    public void Dispose() => _terms.ForEach(term => term.Dispose());
}
