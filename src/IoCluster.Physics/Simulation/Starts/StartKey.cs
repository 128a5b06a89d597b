namespace IoCluster.Physics.Simulation;

/// <summary>
/// Everything that fixes a tempered start. It holds no γ and no time step, so one start serves them all.
/// </summary>
/// <param name="Landscape">The model, the size and the temperature.</param>
/// <param name="Seed">Names the random numbers, with the powers, N and the index.</param>
/// <param name="Index">The sample's number.</param>
/// <param name="Effort">A factor on the length that the start chooses for itself.</param>
internal sealed record StartKey(Landscape Landscape, double Seed, int Index, double Effort = 1)
{
    public SeededRandom Random(RandomUse use) => new(Seed, Landscape.Degree, Landscape.N, Index, (int)use);

    /// <summary>
    /// Draws the sample's quenched couplings, which are the same at every T. Each term has the random numbers of its
    /// pure model, so a sample's landscape changes smoothly with the weights.
    /// </summary>
    public void Draw(IReadOnlyList<Couplings> terms, Action pulse)
    {
        foreach (Couplings couplings in terms)
        {
            var random = new SeededRandom(Seed, couplings.P, Landscape.N, Index, (int)RandomUse.Couplings);
            Landscape.Draw(random, couplings, pulse);
        }
    }

    /// <summary>A new Hamiltonian with those couplings. Its memory is given back if the pulse throws.</summary>
    public Hamiltonian DrawHamiltonian(Action pulse)
    {
        var hamiltonian = new Hamiltonian(Landscape, pulse);
        try
        {
            Draw(hamiltonian.Terms, pulse);
            return hamiltonian;
        }
        catch
        {
            hamiltonian.Dispose();
            throw;
        }
    }
}

/// <summary>
/// The independent streams of random numbers of a tempered sample. Stored results rest on these numbers.
/// </summary>
internal enum RandomUse
{
    Couplings = 0,
    Start = 1,
    Dynamics = 2,
    Response = 3,
}
