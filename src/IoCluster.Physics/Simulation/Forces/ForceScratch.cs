using System.Runtime.CompilerServices;
using static IoCluster.Physics.Simulation.ForceKernel;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// The work for one pair of copies before and after the pass over the couplings. Before it, the monomials are built up
/// from the spins. After it, the chain rule leads back down to the spins. Its memory belongs to the
/// <see cref="Couplings"/>.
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
            memory += Monomials.Arrays * Stride(below[degree]);
        }

        Sums = memory;
    }

    /// <summary>The monomials of degree 1.</summary>
    public Monomials Spins => _monomials[1];

    /// <summary>The monomials of degree p − 1, which are the columns of J.</summary>
    public Monomials Highest => _monomials[^1];

    /// <summary>The partial sums of each spin's force.</summary>
    public float* Sums { get; }

    /// <summary>The memory that one instance needs.</summary>
    public static long Floats(int[][] below)
    {
        long monomials = Monomials.Arrays * below.Sum(Stride);
        long sums = (below[0].Length + Rows) * SumsPerSpin;
        return monomials + sums;
    }

    /// <summary>Forms the monomials of these spins, degree after degree, and clears the sums.</summary>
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

    /// <summary>Carries the derivatives down to degree 1 by the chain rule, and adds up each spin's force.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish<TLanes, TVector>(Spins force)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        for (int degree = _monomials.Length - 1; degree > 1; degree--)
        {
            Fold<TLanes, TVector>(_monomials[degree], _below[degree], _monomials[degree - 1], Spins, Sums);
        }

        Span<float> h1 = force.First;
        Span<float> h2 = force.Second;
        float* g1 = Spins.G1;
        float* g2 = Spins.G2;
        float* sums = Sums;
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
