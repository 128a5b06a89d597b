using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The small loops that take nearly all of the time. Each adds up columns of 8 numbers, weighted by single numbers, and
/// keeps enough sums going at once to fill the processor's multiply-add units.
/// </summary>
/// <remarks>
/// T is one register, and <c>slice</c> counts the registers of a column. The sums a, b and c belong to the entries 11,
/// 12 and 21 of a triple. Each comes twice, as a0 and a1, for two halves of the output or of the terms. The entries of
/// a triple lie one after the other in memory, so <c>x[Wide.Count]</c> is the same number of the next entry.
/// </remarks>
[SkipLocalsInit]
internal static unsafe class Loops<T>
    where T : unmanaged, IRegister<T>
{
    /// <summary>The registers that <see cref="Lanes"/> fill, and so the distance from one column to the next.</summary>
    public static nint Slices => sizeof(Lanes) / sizeof(T);

    /// <summary>One register of each entry.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Entries<T> Load<TEntry>(Entries<TEntry>* from, nint slice)
        where TEntry : unmanaged =>
        new() { E11 = ((T*)&from->E11)[slice], E12 = ((T*)&from->E12)[slice], E21 = ((T*)&from->E21)[slice] };

    [MethodImpl(AggressiveInlining)]
    public static void Store<TEntry>(in Entries<T> values, Entries<TEntry>* to, nint slice)
        where TEntry : unmanaged
    {
        ((T*)&to->E11)[slice] = values.E11;
        ((T*)&to->E12)[slice] = values.E12;
        ((T*)&to->E21)[slice] = values.E21;
    }

    /// <summary>The map applied to each entry's samples.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Map(Wide* map, Entries<Samples>* input, void* output)
    {
        for (nint slice = 0; slice < Slices; slice++)
        {
            T a0 = 0, b0 = 0, c0 = 0, a1 = 0, b1 = 0, c1 = 0;
            T* column = (T*)map + slice;
            for (double* x = (double*)input; x <= &input->E11.Start; x++, column += 2 * Slices)
            {
                AddThree(column[0], x[0], x[Wide.Count], x[2 * Wide.Count], ref a0, ref b0, ref c0);
                AddThree(column[Slices], x[0], x[Wide.Count], x[2 * Wide.Count], ref a1, ref b1, ref c1);
            }

            T* y = (T*)output + slice;
            y[0] = a0;
            y[Slices] = a1;
            y[2 * Slices] = b0;
            y[3 * Slices] = b1;
            y[4 * Slices] = c0;
            y[5 * Slices] = c1;
        }
    }

    /// <summary>sum += the tests on a whole cell, from those on its two halves.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddJoined(
        Lanes* fromLeft, Lanes* fromRight, Entries<Lanes>* left, Entries<Lanes>* right, Entries<Lanes>* sum)
    {
        for (nint slice = 0; slice < Slices; slice++)
        {
            T a0 = 0, b0 = 0, c0 = 0, a1 = 0, b1 = 0, c1 = 0;
            T* first = (T*)fromLeft + slice, second = (T*)fromRight + slice;
            double* x = (double*)left, y = (double*)right;
            for (; x < &left->E12; x++, y++, first += Slices, second += Slices)
            {
                AddThree(*first, x[0], x[Lanes.Count], x[2 * Lanes.Count], ref a0, ref b0, ref c0);
                AddThree(*second, y[0], y[Lanes.Count], y[2 * Lanes.Count], ref a1, ref b1, ref c1);
            }

            T* r = (T*)sum + slice;
            r[0] += a0 + a1;
            r[Slices] += b0 + b1;
            r[2 * Slices] += c0 + c1;
        }
    }

    /// <summary>sum += the matrix product K·G′, where K is given by its maps and G by its samples.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddKernelTimes(Entries<Block>* kernel, Entries<Samples>* g, Entries<Lanes>* sum) =>
        AddProduct<Straight>((T*)kernel, (double*)g, (T*)sum);

    /// <summary>
    /// sum += the same product, where G′ is given by its maps and K by its samples: (K·G′)ᵀ = G′ᵀ·Kᵀ.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddTimesSlope(Entries<Samples>* k, Entries<Block>* slope, Entries<Lanes>* sum) =>
        AddProduct<Transposed>((T*)slope, (double*)k, (T*)sum);

    /// <summary>
    /// The moments on a cell from those on its halves, times a weight. The right half is the mirror image of the left,
    /// so its moment i adds to moment j as that of the left does, but for a sign (−1)^(i+j).
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Merge(
        Wide* fromLeft,
        Entries<Moments>* left,
        Entries<Moments>* right,
        double weight,
        Entries<Moments>* whole,
        void* scratch)
    {
        // The sums and differences of the two halves come first, so that one table serves both.
        T* forEven = (T*)scratch, forOdd = forEven + (6 * Slices);
        for (nint entry = 0; entry < 6 * Slices; entry += 2 * Slices)
        {
            for (nint even = entry, odd = entry + Slices; even < entry + Slices; even++, odd++)
            {
                T leftEven = ((T*)left)[even], rightEven = ((T*)right)[even];
                forEven[even] = leftEven + rightEven;
                forOdd[even] = leftEven - rightEven;
                T leftOdd = ((T*)left)[odd], rightOdd = ((T*)right)[odd];
                forEven[odd] = leftOdd - rightOdd;
                forOdd[odd] = leftOdd + rightOdd;
            }
        }

        for (nint slice = 0; slice < Slices; slice++)
        {
            T a0 = 0, b0 = 0, c0 = 0, a1 = 0, b1 = 0, c1 = 0;
            T* column = (T*)fromLeft + slice;
            for (double* x = (double*)forEven; x < (double*)forEven + (Moments.Count / 2); x++, column += 2 * Slices)
            {
                AddMoment(column, x, ref a0, ref b0, ref c0, ref a1, ref b1, ref c1);
                T* oddColumn = column + (Wide.Count * Slices);
                AddMoment(oddColumn, x + Lanes.Count, ref a0, ref b0, ref c0, ref a1, ref b1, ref c1);
            }

            T* y = (T*)whole + slice;
            y[0] = a0 * weight;
            y[2 * Slices] = b0 * weight;
            y[4 * Slices] = c0 * weight;
            y[Slices] = a1 * weight;
            y[3 * Slices] = b1 * weight;
            y[5 * Slices] = c1 * weight;
        }
    }

    /// <summary>
    /// A function's response from its first <paramref name="count"/> moments. The mirror x → 1 − x turns the lower
    /// triangle into the upper one and changes the sign of the odd moments, so the sums over the even and the odd ones
    /// give both.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Respond(
        Lanes* table, Entries<Moments>* moments, int count, double sign, Entries<Block>* lower, Entries<Block>* upper)
    {
        for (nint slice = 0; slice < Slices; slice++)
        {
            T signs = ((T*)Tables.Instance.UpperSigns)[slice] * sign;
            for (int node = 0; node < Samples.Count; node += 3)
            {
                T* columns = (T*)(table + (node * Wide.Count)) + slice;
                SumNine(
                    columns, (double*)&moments->E11.Even, (count + 1) / 2,
                    out Entries<T> even0, out Entries<T> even1, out Entries<T> even2);
                SumNine(
                    columns + (Lanes.Count * Slices), (double*)&moments->E11.Odd, count / 2,
                    out Entries<T> odd0, out Entries<T> odd1, out Entries<T> odd2);
                SetTriangles(even0, odd0, signs, (T*)lower + slice, (T*)upper + slice, node);
                SetTriangles(even1, odd1, signs, (T*)lower + slice, (T*)upper + slice, node + 1);
                SetTriangles(even2, odd2, signs, (T*)lower + slice, (T*)upper + slice, node + 2);
            }
        }
    }

    /// <summary>One register of an 8×8 matrix times a vector.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Times(Block* matrix, void* vector, nint slice)
    {
        T* m = (T*)matrix + slice;
        double* x = (double*)vector;

        // Newton's method cannot go on without this sum, so it is added as a tree, which ends sooner than a chain.
        T first = T.MultiplyAdd(m[Slices], x[1], m[0] * x[0]);
        T second = T.MultiplyAdd(m[3 * Slices], x[3], m[2 * Slices] * x[2]);
        T third = T.MultiplyAdd(m[5 * Slices], x[5], m[4 * Slices] * x[4]);
        T fourth = T.MultiplyAdd(m[7 * Slices], x[7], m[6 * Slices] * x[6]);
        return first + second + (third + fourth);
    }

    /// <summary>One register of a map applied to samples.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T TimesSamples(Block* map, Samples* samples, nint slice) =>
        T.MultiplyAdd(((T*)map)[(Lanes.Count * Slices) + slice], samples->Start, Times(map, samples, slice));

    /// <summary>product = left·right, or product −= left·right, for 8×8 matrices.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Multiply(Block* left, Block* right, Block* product, bool subtract)
    {
        for (nint slice = 0; slice < Slices; slice++)
        {
            T* m = (T*)left + slice, y = (T*)product + slice;
            T m0 = m[0], m1 = m[Slices], m2 = m[2 * Slices], m3 = m[3 * Slices];
            T m4 = m[4 * Slices], m5 = m[5 * Slices], m6 = m[6 * Slices], m7 = m[7 * Slices];
            for (double* x = (double*)right; x < (Lanes*)right + Lanes.Count; x += Lanes.Count, y += Slices)
            {
                T sum = T.MultiplyAdd(m1, x[1], m0 * x[0]);
                sum = T.MultiplyAdd(m3, x[3], T.MultiplyAdd(m2, x[2], sum));
                sum = T.MultiplyAdd(m5, x[5], T.MultiplyAdd(m4, x[4], sum));
                sum = T.MultiplyAdd(m7, x[7], T.MultiplyAdd(m6, x[6], sum));
                *y = subtract ? *y - sum : sum;
            }
        }
    }

    /// <summary>
    /// (r₁₁, r₁₂, r₂₁) += (m₁₁ x₁₁ + m₁₂ x₂₁, m₁₁ x₁₂ + m₁₂ x₁₁, m₁₁ x₂₁ + m₂₁ x₁₁), or the same with 12 and 21
    /// exchanged.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void AddProduct<TOrder>(T* maps, double* samples, T* sum)
        where TOrder : struct
    {
        // The choice is made when the method is compiled, so that every address below is a constant offset.
        nint upper = typeof(TOrder) == typeof(Transposed) ? 2 : 1;
        nint lower = 3 - upper;
        for (nint slice = 0; slice < Slices; slice++)
        {
            T a0 = 0, b0 = 0, c0 = 0, a1 = 0, b1 = 0, c1 = 0;
            T* m = maps + slice;
            for (double* x = samples; x < samples + Samples.Count; x += 3, m += 3 * Slices)
            {
                AddNode(m, x, upper, lower, ref a0, ref b0, ref c0, ref a1, ref b1, ref c1);
                AddNode(m + Slices, x + 1, upper, lower, ref a0, ref b0, ref c0, ref a1, ref b1, ref c1);
                AddNode(m + (2 * Slices), x + 2, upper, lower, ref a0, ref b0, ref c0, ref a1, ref b1, ref c1);
            }

            sum[slice] += a0 + a1;
            sum[(upper * Slices) + slice] += b0 + b1;
            sum[(lower * Slices) + slice] += c0 + c1;
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddNode(
        T* m, double* x, nint upper, nint lower, ref T a0, ref T b0, ref T c0, ref T a1, ref T b1, ref T c1)
    {
        T x11 = x[0], x12 = x[upper * Wide.Count], x21 = x[lower * Wide.Count];
        T m12 = m[upper * Samples.Count * Slices];
        a1 = T.MultiplyAdd(m12, x21, a1);
        b1 = T.MultiplyAdd(m12, x11, b1);
        c1 = T.MultiplyAdd(m[lower * Samples.Count * Slices], x11, c1);
        AddThree(*m, x11, x12, x21, ref a0, ref b0, ref c0);
    }

    /// <summary>What one moment of the halves adds to the even and to the odd moments of the whole.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddMoment(T* column, double* x, ref T a0, ref T b0, ref T c0, ref T a1, ref T b1, ref T c1)
    {
        AddThree(column[0], x[0], x[Wide.Count], x[2 * Wide.Count], ref a0, ref b0, ref c0);
        AddThree(column[Slices], x[3 * Wide.Count], x[4 * Wide.Count], x[5 * Wide.Count], ref a1, ref b1, ref c1);
    }

    /// <summary>The sums over moments for three nodes and the three entries.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void SumNine(T* column, double* x, nint count, out Entries<T> a, out Entries<T> b, out Entries<T> c)
    {
        a = b = c = default;
        for (double* end = x + count; x < end; x++, column += Slices)
        {
            T x11 = x[0], x12 = x[Wide.Count], x21 = x[2 * Wide.Count];
            AddThree(column[0], x11, x12, x21, ref a.E11, ref a.E12, ref a.E21);
            AddThree(column[Wide.Count * Slices], x11, x12, x21, ref b.E11, ref b.E12, ref b.E21);
            AddThree(column[2 * Wide.Count * Slices], x11, x12, x21, ref c.E11, ref c.E12, ref c.E21);
        }
    }

    /// <summary>A node's column of the lower triangle, and its mirror image's column of the upper one.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void SetTriangles(in Entries<T> even, in Entries<T> odd, T signs, T* lower, T* upper, int node)
    {
        nint entry = Samples.Count * Slices;
        lower += node * Slices;
        upper += Tables.Mirror(node) * Slices;
        lower[0] = even.E11 + odd.E11;
        lower[entry] = even.E12 + odd.E12;
        lower[2 * entry] = even.E21 + odd.E21;
        upper[0] = (even.E11 - odd.E11) * signs;
        upper[entry] = (even.E12 - odd.E12) * signs;
        upper[2 * entry] = (even.E21 - odd.E21) * signs;
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddThree(T column, T x11, T x12, T x21, ref T a, ref T b, ref T c)
    {
        a = T.MultiplyAdd(column, x11, a);
        b = T.MultiplyAdd(column, x12, b);
        c = T.MultiplyAdd(column, x21, c);
    }

    private struct Straight;

    private struct Transposed;
}
