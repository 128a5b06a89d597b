using System.Runtime.CompilerServices;
using IoCluster.Physics.Collocation;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>
/// The product of two tiles, which takes most of the time. It keeps 8 sums going at once, to fill the processor's
/// multiply-add units. Each entry adds its terms in the same order at every width of register.
/// </summary>
internal static unsafe class TileProduct<T>
    where T : unmanaged, IRegister<T>
{
    private static int Width => sizeof(T) / sizeof(double);

    /// <summary>
    /// sum += x·y or x·yᵀ, for tiles that are given by their first entries. The four cases are spelled out so that the
    /// compiler knows every stride.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Add(ref double sum, ref double x, ref double y, int copies, bool isTransposed)
    {
        const int OneCopy = Gauss.Count;
        const int TwoCopies = 2 * Gauss.Count;
        fixed (double* s = &sum, left = &x, right = &y)
        {
            switch (copies, isTransposed)
            {
                case (1, false):
                    AddByEightColumns(s, left, right, inner: 1, outer: OneCopy);
                    break;
                case (1, true):
                    AddByEightColumns(s, left, right, inner: OneCopy, outer: 1);
                    break;
                case (_, false):
                    AddByFourColumns(s, left, right, inner: 1, outer: TwoCopies);
                    break;
                default:
                    AddByFourColumns(s, left, right, inner: TwoCopies, outer: 1);
                    break;
            }
        }
    }

    /// <summary>8 × 8 tiles, a register of rows at a time. The entry (k, j) of y is at k·inner + j·outer.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddByEightColumns(double* sum, double* x, double* y, nint inner, nint outer)
    {
        // The next column begins so many registers further on. s0 to s7 are the sums of the 8 columns.
        const int Size = Gauss.Count;
        nint next = Size / Width;
        for (nint place = 0; place < next; place++)
        {
            T* s = (T*)sum + place;
            T s0 = s[0], s1 = s[next], s2 = s[2 * next], s3 = s[3 * next];
            T s4 = s[4 * next], s5 = s[5 * next], s6 = s[6 * next], s7 = s[7 * next];
            double* factors = y;
            for (T* column = (T*)x + place; column < x + (Size * Size); column += next, factors += inner)
            {
                T rows = *column;
                s0 = T.MultiplyAdd(rows, factors[0], s0);
                s1 = T.MultiplyAdd(rows, factors[outer], s1);
                s2 = T.MultiplyAdd(rows, factors[2 * outer], s2);
                s3 = T.MultiplyAdd(rows, factors[3 * outer], s3);
                s4 = T.MultiplyAdd(rows, factors[4 * outer], s4);
                s5 = T.MultiplyAdd(rows, factors[5 * outer], s5);
                s6 = T.MultiplyAdd(rows, factors[6 * outer], s6);
                s7 = T.MultiplyAdd(rows, factors[7 * outer], s7);
            }

            Store(s, next, s0, s1, s2, s3);
            Store(s + (4 * next), next, s4, s5, s6, s7);
        }
    }

    /// <summary>16 × 16 tiles, two registers of rows at a time, which share each factor from y.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddByFourColumns(double* sum, double* x, double* y, nint inner, nint outer)
    {
        // a0 to a3 are the sums of four columns in the upper register, and b0 to b3 those in the lower one.
        const int Size = 2 * Gauss.Count;
        nint next = Size / Width;
        for (nint first = 0; first < Size; first += 4)
        {
            for (nint place = 0; place < next; place += 2)
            {
                T* s = (T*)sum + (first * next) + place;
                T a0 = s[0], a1 = s[next], a2 = s[2 * next], a3 = s[3 * next];
                T b0 = s[1], b1 = s[next + 1], b2 = s[(2 * next) + 1], b3 = s[(3 * next) + 1];
                double* factors = y + (first * outer);
                for (T* column = (T*)x + place; column < x + (Size * Size); column += next, factors += inner)
                {
                    T upper = column[0];
                    T lower = column[1];
                    AddTwo(upper, lower, factors[0], ref a0, ref b0);
                    AddTwo(upper, lower, factors[outer], ref a1, ref b1);
                    AddTwo(upper, lower, factors[2 * outer], ref a2, ref b2);
                    AddTwo(upper, lower, factors[3 * outer], ref a3, ref b3);
                }

                Store(s, next, a0, a1, a2, a3);
                Store(s + 1, next, b0, b1, b2, b3);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddTwo(T upper, T lower, T factor, ref T upperSum, ref T lowerSum)
    {
        upperSum = T.MultiplyAdd(upper, factor, upperSum);
        lowerSum = T.MultiplyAdd(lower, factor, lowerSum);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Store(T* to, nint next, T first, T second, T third, T fourth)
    {
        to[0] = first;
        to[next] = second;
        to[2 * next] = third;
        to[3 * next] = fourth;
    }
}
