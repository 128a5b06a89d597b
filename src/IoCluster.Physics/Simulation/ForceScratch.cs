using System.Runtime.CompilerServices;
using static IoCluster.Physics.Simulation.ForceKernel;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// What the force on one pair of copies needs before and after the pass over the couplings: the monomials of the
/// spins on the way up, and the chain rule on the way down. Its memory belongs to the <see cref="Couplings"/>.
/// </summary>
internal sealed unsafe class ForceScratch
{
    private readonly int _n;

    /// <summary>[d][k]: how many monomials of degree d have every index below k.</summary>
    private readonly int[][] _below;

    /// <summary>[d]: the monomials of degree d, from 1 (the spins) to p − 1.</summary>
    private readonly Monomials[] _monomials;

    /// <param name="below">[d][k]: how many monomials of degree d have every index below k.</param>
    /// <param name="memory">As many zeros as <see cref="Floats"/> asks for.</param>
    public ForceScratch(int[][] below, float* memory)
    {
        _n = below[0].Length - 1;
        _below = below;
        _monomials = new Monomials[below.Length];
        for (int degree = 1; degree < below.Length; degree++)
        {
            _monomials[degree] = new Monomials(memory, Stride(below[degree]));
            memory += 4 * Stride(below[degree]);
        }

        Sums = memory;
    }

    /// <summary>The monomials of degree 1.</summary>
    public Monomials Spins => _monomials[1];

    /// <summary>The monomials of degree p − 1, which are the columns of J.</summary>
    public Monomials Highest => _monomials[^1];

    /// <summary>The partial sums of each spin's force.</summary>
    public float* Sums { get; }

    public static long Floats(int[][] below) => (4 * below.Sum(Stride)) + ((below[0].Length + Rows) * SumsPerSpin);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin<TLanes, TVector>(Spins spins)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        spins.First[.._n].CopyTo(new Span<float>(Spins.Q1, _n));
        spins.Second[.._n].CopyTo(new Span<float>(Spins.Q2, _n));
        new Span<float>(Spins.G1, _n).Clear();
        new Span<float>(Spins.G2, _n).Clear();
        new Span<float>(Sums, (_n + Rows) * SumsPerSpin).Clear();
        for (int degree = 2; degree < _monomials.Length; degree++)
        {
            Extend<TLanes, TVector>(_monomials[degree], _below[degree], _monomials[degree - 1], Spins);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish<TLanes, TVector>(Spins force)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        for (int degree = _monomials.Length - 1; degree > 1; degree--)
        {
            Fold<TLanes, TVector>(_monomials[degree], _below[degree], _monomials[degree - 1], Spins, Sums);
        }

        Span<float> h1 = force.First, h2 = force.Second;
        float* g1 = Spins.G1, g2 = Spins.G2, sums = Sums;
        for (int k = 0; k < _n; k++, sums += SumsPerSpin)
        {
            h1[k] = g1[k] + Total(sums);
            h2[k] = g2[k] + Total(sums + Chunk);
        }
    }

    /// <summary>
    /// Room for the monomials of one degree in whole chunks, and one more for what is written past them.
    /// </summary>
    private static long Stride(int[] below) => (((below[^1] + Chunk - 1) / Chunk) + 1L) * Chunk;
}
