using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Inverts 8×8 matrices in place by Gauss and Jordan, taking the pivots from the last to the first. In the other order every
/// pivot of a tested derivative vanishes. In this one none does but by chance, and Newton's method needs only a few digits of
/// the inverse. Each pivot waits for the one before, so two matrices together take little longer than one.
/// </summary>
internal static unsafe class Inversion<T>
    where T : unmanaged, IRegister<T>
{
    private static nint Parts => Kernels<T>.Parts;

    /// <summary>Inverts <paramref name="count"/> matrices that stand one after the other.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Invert(Lanes* identity, Block* matrices, int count)
    {
        if (Parts == 1 && Avx512F.IsSupported)
        {
            for (int i = 0; i < count; i++)
            {
                InvertInRegisters((Vector512<double>*)identity, (Vector512<double>*)(matrices + i));
            }

            return;
        }

        for (nint k = Lanes.Count - 1; k >= 0; k--)
        {
            for (int i = 0; i < count; i++)
            {
                Pivot(identity, matrices + i, k);
            }
        }
    }

    /// <summary>Column j += (eₖ − column k)·Mₖⱼ/Mₖₖ, with eₖ in the place of column k.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Pivot(Lanes* identity, Block* matrix, nint k)
    {
        // Row k is read before any register of it is written, so the part that holds it goes last.
        double* row = (double*)matrix + k;
        T pivot = row[k * Lanes.Count];
        for (nint done = 1; done <= Parts; done++)
        {
            nint part = ((k * Parts / Lanes.Count) + done) & (Parts - 1);
            T* m = (T*)matrix + part;
            T unit = ((T*)(identity + k))[part];
            T step = (unit - m[k * Parts]) / pivot;
            m[0] = T.MultiplyAdd(step, row[0], m[0]);
            m[Parts] = T.MultiplyAdd(step, row[8], m[Parts]);
            m[2 * Parts] = T.MultiplyAdd(step, row[16], m[2 * Parts]);
            m[3 * Parts] = T.MultiplyAdd(step, row[24], m[3 * Parts]);
            m[4 * Parts] = T.MultiplyAdd(step, row[32], m[4 * Parts]);
            m[5 * Parts] = T.MultiplyAdd(step, row[40], m[5 * Parts]);
            m[6 * Parts] = T.MultiplyAdd(step, row[48], m[6 * Parts]);
            m[7 * Parts] = T.MultiplyAdd(step, row[56], m[7 * Parts]);
            m[k * Parts] = unit + step;
        }
    }

    /// <summary>
    /// The same arithmetic, where a column is one register. The columns rotate, so that the pivot's is always the last.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void InvertInRegisters(Vector512<double>* identity, Vector512<double>* m)
    {
        Vector512<double> a = m[0], b = m[1], c = m[2], d = m[3], e = m[4], f = m[5], g = m[6], h = m[7];
        for (long k = Lanes.Count - 1; k >= 0; k--)
        {
            var row = Vector512.Create(k);
            Vector512<double> step = (identity[k] - h) / Avx512F.PermuteVar8x64(h, row);
            h = Update(g, step, row);
            g = Update(f, step, row);
            f = Update(e, step, row);
            e = Update(d, step, row);
            d = Update(c, step, row);
            c = Update(b, step, row);
            b = Update(a, step, row);
            a = identity[k] + step;
        }

        (m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7]) = (a, b, c, d, e, f, g, h);
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> Update(Vector512<double> column, Vector512<double> step, Vector512<long> row) =>
        Avx512F.FusedMultiplyAdd(step, Avx512F.PermuteVar8x64(column, row), column);
}
