using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// The inner loops of <see cref="Couplings"/>. Every sum is kept as 16 partial sums, one for each place in a chunk.
/// Narrow registers take those places in turns, so the force has the same bits at every width.
/// </summary>
/// <remarks>
/// The loops are written out so that every sum stays in a register. In them q are monomials, g the derivatives of −H
/// with respect to those, and j couplings. x and y are spins of the two copies, and a and b are partial sums.
/// </remarks>
internal static unsafe class ForceKernel
{
    /// <summary>The floats in a cache line, and in the widest register.</summary>
    public const int Chunk = 16;

    /// <summary>Rows of couplings that are read together, so that q and g are loaded once for all of them.</summary>
    public const int Rows = 4;

    /// <summary>The partial sums of one spin's force: a chunk for each copy.</summary>
    public const int SumsPerSpin = 2 * Chunk;

    /// <summary>How far ahead the couplings are fetched, in floats: enough to cover the wait for main memory.</summary>
    private const int Ahead = 1024;

    /// <summary>For four rows k and both copies: sums_k += Σ_m J_km q_m, and g_m += Σ_k J_km σ_k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Contract<TLanes, TVector>(
        float* rows, int chunks, Monomials columns, Monomials spins, float* sums)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        if (TLanes.Count == Chunk)
        {
            ContractBoth<TLanes, TVector>(rows, chunks, columns, spins, sums);
            return;
        }

        // The second copy finds the rows in the first-level cache. Each fetches half of the next four meanwhile.
        int half = chunks * Chunk * Rows / 2;
        float* next = rows + (2 * half);
        ContractCopy<TLanes, TVector>(rows, chunks, columns.Q1, columns.G1, spins.Q1, sums, next);
        ContractCopy<TLanes, TVector>(rows, chunks, columns.Q2, columns.G2, spins.Q2, sums + Chunk, next + half);
    }

    /// <summary>Both copies at once. It needs 21 registers, and AVX-512 has 32.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ContractBoth<TLanes, TVector>(
        float* couplings, int chunks, Monomials monomials, Monomials spins, float* sums)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        TVector x0 = TLanes.Repeat(spins.Q1[0]), x1 = TLanes.Repeat(spins.Q1[1]);
        TVector x2 = TLanes.Repeat(spins.Q1[2]), x3 = TLanes.Repeat(spins.Q1[3]);
        TVector y0 = TLanes.Repeat(spins.Q2[0]), y1 = TLanes.Repeat(spins.Q2[1]);
        TVector y2 = TLanes.Repeat(spins.Q2[2]), y3 = TLanes.Repeat(spins.Q2[3]);
        float* q1 = monomials.Q1, q2 = monomials.Q2, g1 = monomials.G1, g2 = monomials.G2;
        float* ahead = couplings + Ahead;
        nint turns = Chunk / TLanes.Count;
        for (nint lane = 0; lane < Chunk; lane += TLanes.Count)
        {
            var sum = (TVector*)(sums + lane);
            TVector a0 = sum[0], b0 = sum[turns], a1 = sum[2 * turns], b1 = sum[3 * turns];
            TVector a2 = sum[4 * turns], b2 = sum[5 * turns], a3 = sum[6 * turns], b3 = sum[7 * turns];
            var row = (TVector*)(couplings + lane);
            for (nint m = lane; m < chunks * Chunk; m += Chunk, row += Rows * turns, ahead += Rows * TLanes.Count)
            {
                Prefetch(ahead, Rows * TLanes.Count);
                TVector qx = *(TVector*)(q1 + m), qy = *(TVector*)(q2 + m);
                TVector gx = *(TVector*)(g1 + m), gy = *(TVector*)(g2 + m);
                TVector j = row[0];
                a0 = TLanes.MultiplyAdd(j, qx, a0);
                b0 = TLanes.MultiplyAdd(j, qy, b0);
                gx = TLanes.MultiplyAdd(j, x0, gx);
                gy = TLanes.MultiplyAdd(j, y0, gy);
                j = row[turns];
                a1 = TLanes.MultiplyAdd(j, qx, a1);
                b1 = TLanes.MultiplyAdd(j, qy, b1);
                gx = TLanes.MultiplyAdd(j, x1, gx);
                gy = TLanes.MultiplyAdd(j, y1, gy);
                j = row[2 * turns];
                a2 = TLanes.MultiplyAdd(j, qx, a2);
                b2 = TLanes.MultiplyAdd(j, qy, b2);
                gx = TLanes.MultiplyAdd(j, x2, gx);
                gy = TLanes.MultiplyAdd(j, y2, gy);
                j = row[3 * turns];
                a3 = TLanes.MultiplyAdd(j, qx, a3);
                b3 = TLanes.MultiplyAdd(j, qy, b3);
                *(TVector*)(g1 + m) = TLanes.MultiplyAdd(j, x3, gx);
                *(TVector*)(g2 + m) = TLanes.MultiplyAdd(j, y3, gy);
            }

            sum[0] = a0;
            sum[turns] = b0;
            sum[2 * turns] = a1;
            sum[3 * turns] = b1;
            sum[4 * turns] = a2;
            sum[5 * turns] = b2;
            sum[6 * turns] = a3;
            sum[7 * turns] = b3;
        }
    }

    /// <summary>One copy, two registers to a turn. It needs 15 registers, and AVX2 has 16.</summary>
    /// <param name="couplings">Four rows, a chunk of each in turn.</param>
    /// <param name="chunks">The length of the rows.</param>
    /// <param name="q">The copy's monomials.</param>
    /// <param name="g">The derivatives with respect to them.</param>
    /// <param name="spins">The copy's four spins.</param>
    /// <param name="sums">The copy's partial sums for the first of them.</param>
    /// <param name="ahead">Where to fetch from meanwhile, at half the rate at which the couplings are read.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void ContractCopy<TLanes, TVector>(
        float* couplings, int chunks, float* q, float* g, float* spins, float* sums, float* ahead)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        TVector x0 = TLanes.Repeat(spins[0]), x1 = TLanes.Repeat(spins[1]);
        TVector x2 = TLanes.Repeat(spins[2]), x3 = TLanes.Repeat(spins[3]);
        nint turns = Chunk / TLanes.Count;
        for (nint lane = 0; lane < Chunk; lane += 2 * TLanes.Count)
        {
            var sum = (TVector*)(sums + lane);
            TVector a0 = sum[0], a1 = sum[2 * turns], a2 = sum[4 * turns], a3 = sum[6 * turns];
            TVector b0 = sum[1], b1 = sum[(2 * turns) + 1], b2 = sum[(4 * turns) + 1], b3 = sum[(6 * turns) + 1];
            var row = (TVector*)(couplings + lane);
            TVector* monomial = (TVector*)(q + lane), slope = (TVector*)(g + lane);
            TVector* end = monomial + (chunks * turns);
            do
            {
                Prefetch(ahead, Rows * TLanes.Count);
                TVector m = monomial[0], j = row[0];
                a0 = TLanes.MultiplyAdd(j, m, a0);
                TVector s = TLanes.MultiplyAdd(j, x0, slope[0]);
                j = row[turns];
                a1 = TLanes.MultiplyAdd(j, m, a1);
                s = TLanes.MultiplyAdd(j, x1, s);
                j = row[2 * turns];
                a2 = TLanes.MultiplyAdd(j, m, a2);
                s = TLanes.MultiplyAdd(j, x2, s);
                j = row[3 * turns];
                a3 = TLanes.MultiplyAdd(j, m, a3);
                slope[0] = TLanes.MultiplyAdd(j, x3, s);

                m = monomial[1];
                j = row[1];
                b0 = TLanes.MultiplyAdd(j, m, b0);
                s = TLanes.MultiplyAdd(j, x0, slope[1]);
                j = row[turns + 1];
                b1 = TLanes.MultiplyAdd(j, m, b1);
                s = TLanes.MultiplyAdd(j, x1, s);
                j = row[(2 * turns) + 1];
                b2 = TLanes.MultiplyAdd(j, m, b2);
                s = TLanes.MultiplyAdd(j, x2, s);
                j = row[(3 * turns) + 1];
                b3 = TLanes.MultiplyAdd(j, m, b3);
                slope[1] = TLanes.MultiplyAdd(j, x3, s);

                row += Rows * turns;
                ahead += Rows * TLanes.Count;
                monomial += turns;
                slope += turns;
            }
            while (monomial < end);

            sum[0] = a0;
            sum[2 * turns] = a1;
            sum[4 * turns] = a2;
            sum[6 * turns] = a3;
            sum[1] = b0;
            sum[(2 * turns) + 1] = b1;
            sum[(4 * turns) + 1] = b2;
            sum[(6 * turns) + 1] = b3;
        }
    }

    /// <summary>
    /// upper.q_km = σ_k lower.q_m, for both copies. Row k begins at below[k]. Each row is written on to the end of a
    /// chunk, so rows are made in rising order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Extend<TLanes, TVector>(Monomials upper, int[] below, Monomials lower, Monomials spins)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        float* from1 = lower.Q1, from2 = lower.Q2, upper1 = upper.Q1, upper2 = upper.Q2;
        float* spins1 = spins.Q1, spins2 = spins.Q2;
        for (int k = 0; k < below.Length - 1; k++)
        {
            TVector x = TLanes.Repeat(spins1[k]), y = TLanes.Repeat(spins2[k]);
            float* to1 = upper1 + below[k], to2 = upper2 + below[k];
            nint length = below[k + 1] - below[k];
            for (nint m = 0; m < length; m += TLanes.Count)
            {
                *(TVector*)(to1 + m) = TLanes.Multiply(x, *(TVector*)(from1 + m));
                *(TVector*)(to2 + m) = TLanes.Multiply(y, *(TVector*)(from2 + m));
            }
        }
    }

    /// <summary>
    /// The chain rule through <see cref="Extend"/>: sums_k += Σ_m upper.g_km lower.q_m, and lower.g_m += σ_k
    /// upper.g_km. Each row is read on to the end of a chunk and left as zeros, so rows are taken in falling order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    public static void Fold<TLanes, TVector>(
        Monomials upper, int[] below, Monomials lower, Monomials spins, float* sums)
        where TLanes : ILanes<TVector>
        where TVector : unmanaged
    {
        float* q1 = lower.Q1, q2 = lower.Q2, g1 = lower.G1, g2 = lower.G2;
        for (int k = below.Length - 2; k >= 0; k--)
        {
            TVector x = TLanes.Repeat(spins.Q1[k]), y = TLanes.Repeat(spins.Q2[k]);
            float* row1 = upper.G1 + below[k], row2 = upper.G2 + below[k];
            nint length = below[k + 1] - below[k];
            for (nint lane = 0; lane < Chunk; lane += TLanes.Count)
            {
                float* sum = sums + (k * SumsPerSpin) + lane;
                TVector a = *(TVector*)sum, b = *(TVector*)(sum + Chunk);
                for (nint m = lane; m < length; m += Chunk)
                {
                    TVector gx = *(TVector*)(row1 + m), gy = *(TVector*)(row2 + m);
                    *(TVector*)(row1 + m) = default;
                    *(TVector*)(row2 + m) = default;
                    a = TLanes.MultiplyAdd(gx, *(TVector*)(q1 + m), a);
                    b = TLanes.MultiplyAdd(gy, *(TVector*)(q2 + m), b);
                    *(TVector*)(g1 + m) = TLanes.MultiplyAdd(gx, x, *(TVector*)(g1 + m));
                    *(TVector*)(g2 + m) = TLanes.MultiplyAdd(gy, y, *(TVector*)(g2 + m));
                }

                *(TVector*)sum = a;
                *(TVector*)(sum + Chunk) = b;
            }
        }
    }

    /// <summary>Adds up a chunk of partial sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Total(float* sums)
    {
        var quarters = (Vector128<float>*)sums;
        return Spins.Total(quarters[0] + quarters[1] + (quarters[2] + quarters[3]));
    }

    /// <summary>Asks for the cache lines that hold so many floats, of which there are at most four chunks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Prefetch(float* start, int count)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(start);
            if (count > Chunk)
            {
                Sse.Prefetch0(start + Chunk);
            }

            if (count > 2 * Chunk)
            {
                Sse.Prefetch0(start + (2 * Chunk));
                Sse.Prefetch0(start + (3 * Chunk));
            }
        }
    }
}
