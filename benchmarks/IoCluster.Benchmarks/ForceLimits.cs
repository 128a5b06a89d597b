using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using IoCluster.Physics.Simulation;
using static IoCluster.Physics.Simulation.ForceKernel;

namespace IoCluster.Benchmarks;

/// <summary>Multiply-adds that touch no memory and do not wait for each other: the most that a core can do.</summary>
internal static class PeakLoop
{
    private const int Turns = 20_000, Chains = 10;

    public static double MultiplyAdds => (double)Turns * Chains * (Avx512F.IsSupported ? Lanes16.Count : Lanes8.Count);

    public static void Run()
    {
        if (Avx512F.IsSupported)
        {
            Run<Lanes16, Vector512<float>>(0.5f);
        }
        else
        {
            Run<Lanes8, Vector256<float>>(0.5f);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static TVector[] Run<TLanes, TVector>(float value)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        TVector x = TLanes.Repeat(value), a = x, b = x, c = x, d = x, e = x, f = x, g = x, h = x, i = x, j = x;
        for (int turn = 0; turn < Turns; turn++)
        {
            a = TLanes.MultiplyAdd(x, x, a);
            b = TLanes.MultiplyAdd(x, x, b);
            c = TLanes.MultiplyAdd(x, x, c);
            d = TLanes.MultiplyAdd(x, x, d);
            e = TLanes.MultiplyAdd(x, x, e);
            f = TLanes.MultiplyAdd(x, x, f);
            g = TLanes.MultiplyAdd(x, x, g);
            h = TLanes.MultiplyAdd(x, x, h);
            i = TLanes.MultiplyAdd(x, x, i);
            j = TLanes.MultiplyAdd(x, x, j);
        }

        // Folding the chains into one keeps them in registers, and keeps the compiler from dropping any.
        TVector all =
            TLanes.MultiplyAdd(TLanes.MultiplyAdd(a, b, c), TLanes.MultiplyAdd(d, e, f), TLanes.MultiplyAdd(g, h, i));
        all = TLanes.Multiply(all, j);
        return [all];
    }
}

/// <summary>The force's inner loop, again and again on one block of rows, so that it never waits for memory.</summary>
internal sealed unsafe class CachedRows : IDisposable
{
    private const int Turns = 500, Columns = Couplings.Tile;

    private readonly NativeFloats _memory = new(((Rows + 4) * Columns) + (4 * Chunk) + (Rows * SumsPerSpin));

    public static double MultiplyAdds => 4.0 * Turns * Rows * Columns;

    public void Run()
    {
        float* rows = _memory.Start;
        var columns = new Monomials(rows + (Rows * Columns), Columns);
        var spins = new Monomials(columns.Q1 + (4 * Columns), Chunk);
        float* sums = spins.Q1 + (4 * Chunk);
        for (int turn = 0; turn < Turns; turn++)
        {
            if (Avx512F.IsSupported)
            {
                Contract<Lanes16, Vector512<float>>(rows, Columns / Chunk, columns, spins, sums);
            }
            else
            {
                Contract<Lanes8, Vector256<float>>(rows, Columns / Chunk, columns, spins, sums);
            }
        }
    }

    public void Dispose() => _memory.Dispose();
}
