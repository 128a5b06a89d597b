using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Inverts 8×8 matrices in place by Gauss and Jordan. The processor mostly waits for one division after another. So
/// the pivots are 2×2 blocks, which halves the divisions, and two matrices together take little longer than one.
/// There is no search for pivots: taken from the last to the first, none vanishes but by chance, and Newton's method
/// needs only a few digits of the inverse.
/// </summary>
[SkipLocalsInit]
internal static unsafe class Inversion<T>
    where T : unmanaged, IRegister<T>
{
    private static nint Slices => Loops<T>.Slices;

    /// <summary>Inverts <paramref name="count"/> matrices that stand one after the other.</summary>
    /// <param name="identity">The unit matrix.</param>
    /// <param name="matrices">The first of them.</param>
    /// <param name="spare">Room for as many.</param>
    /// <param name="count">How many there are.</param>
    [MethodImpl(AggressiveOptimization)]
    public static void Invert(Lanes* identity, Block* matrices, Block* spare, int count)
    {
        // The four steps write to the spare room and back in turn, so the inverses end up in place of the matrices.
        for (nint k = Lanes.Count - 2; k >= 0; k -= 2)
        {
            for (int i = 0; i < count; i++)
            {
                Pivot(identity + k, (double*)(matrices + i) + k, (T*)(matrices + i), (T*)(spare + i));
            }

            Block* result = spare;
            spare = matrices;
            matrices = result;
        }
    }

    /// <summary>
    /// Clears two rows with the last two columns (g, h): column j += (e − (g, h))·pivot⁻¹·rows j, where e are the unit
    /// columns of those rows and take the place of g and h. The columns move on by two, so that the next pivot's are
    /// the last again.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static void Pivot(Lanes* units, double* rows, T* matrix, T* result)
    {
        // Column j has its two rows at 8j and 8j + 1. The pivot is [[a, b], [c, d]].
        T a = rows[48], b = rows[56], c = rows[49], d = rows[57];
        T scale = 1 / ((a * d) - (b * c));
        for (nint slice = 0; slice < Slices; slice++)
        {
            T* from = matrix + slice, to = result + slice;
            T firstUnit = ((T*)units)[slice], secondUnit = ((T*)(units + 1))[slice];
            T g = firstUnit - from[6 * Slices], h = secondUnit - from[7 * Slices];
            T first = (g * d) - (h * c), second = (h * a) - (g * b);
            to[7 * Slices] = T.MultiplyAdd(T.MultiplyAdd(first, rows[40], second * rows[41]), scale, from[5 * Slices]);
            to[6 * Slices] = T.MultiplyAdd(T.MultiplyAdd(first, rows[32], second * rows[33]), scale, from[4 * Slices]);
            to[5 * Slices] = T.MultiplyAdd(T.MultiplyAdd(first, rows[24], second * rows[25]), scale, from[3 * Slices]);
            to[4 * Slices] = T.MultiplyAdd(T.MultiplyAdd(first, rows[16], second * rows[17]), scale, from[2 * Slices]);
            to[3 * Slices] = T.MultiplyAdd(T.MultiplyAdd(first, rows[8], second * rows[9]), scale, from[Slices]);
            to[2 * Slices] = T.MultiplyAdd(T.MultiplyAdd(first, rows[0], second * rows[1]), scale, from[0]);
            to[Slices] = T.MultiplyAdd(second, scale, secondUnit);
            to[0] = T.MultiplyAdd(first, scale, firstUnit);
        }
    }
}
