using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The small loops that take nearly all of the time. Each adds up columns of 8 numbers, weighted by single numbers, and keeps
/// enough sums going at once to fill the processor's multiply-add units.
/// </summary>
[SkipLocalsInit]
internal static unsafe class Kernels<T>
    where T : unmanaged, IRegister<T>
{
    /// <summary>The registers that <see cref="Lanes"/> fill, and so the distance from one column to the next.</summary>
    public static nint Parts => sizeof(Lanes) / sizeof(T);

    /// <summary>The map applied to each entry's samples.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Map(Wide* map, Entries<Samples>* input, void* output)
    {
        for (nint part = 0; part < Parts; part++)
        {
            T a0 = 0, b0 = 0, c0 = 0, a1 = 0, b1 = 0, c1 = 0;
            T* column = (T*)map + part;
            for (double* x = (double*)input; x <= &input->E11.Start; x++, column += 2 * Parts)
            {
                AddThree(column[0], x[0], x[Wide.Count], x[2 * Wide.Count], ref a0, ref b0, ref c0);
                AddThree(column[Parts], x[0], x[Wide.Count], x[2 * Wide.Count], ref a1, ref b1, ref c1);
            }

            T* y = (T*)output + part;
            (y[0], y[Parts], y[2 * Parts], y[3 * Parts], y[4 * Parts], y[5 * Parts]) = (a0, a1, b0, b1, c0, c1);
        }
    }

    /// <summary>sum += the tests on a whole cell, from those on its two halves.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddJoined(
        Lanes* fromLeft, Lanes* fromRight, Entries<Lanes>* left, Entries<Lanes>* right, Entries<Lanes>* sum)
    {
        for (nint part = 0; part < Parts; part++)
        {
            T a0 = 0, b0 = 0, c0 = 0, a1 = 0, b1 = 0, c1 = 0;
            T* first = (T*)fromLeft + part, second = (T*)fromRight + part;
            for (double* x = (double*)left, y = (double*)right; x < &left->E12; x++, y++, first += Parts, second += Parts)
            {
                AddThree(*first, x[0], x[Lanes.Count], x[2 * Lanes.Count], ref a0, ref b0, ref c0);
                AddThree(*second, y[0], y[Lanes.Count], y[2 * Lanes.Count], ref a1, ref b1, ref c1);
            }

            T* r = (T*)sum + part;
            r[0] += a0 + a1;
            r[Parts] += b0 + b1;
            r[2 * Parts] += c0 + c1;
        }
    }

    /// <summary>sum += the matrix product K·G′, where K is given by its maps and G by its samples.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddKernelTimes(Entries<Block>* kernel, Entries<Samples>* g, Entries<Lanes>* sum) =>
        AddProduct((T*)kernel, (double*)g, (T*)sum, upper: 1, lower: 2);

    /// <summary>sum += the same product, where G′ is given by its maps and K by its samples: (K·G′)ᵀ = G′ᵀ·Kᵀ.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddTimesSlope(Entries<Samples>* k, Entries<Block>* slope, Entries<Lanes>* sum) =>
        AddProduct((T*)slope, (double*)k, (T*)sum, upper: 2, lower: 1);

    /// <summary>
    /// The moments on a cell from those on its halves, times a weight. The right half is the mirror image of the left, so its
    /// moment i adds to moment j as that of the left does, but for a sign (−1)^(i+j).
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Merge(
        Wide* fromLeft, Entries<Moments>* left, Entries<Moments>* right, double weight, Entries<Moments>* whole, void* scratch)
    {
        T* forEven = (T*)scratch, forOdd = forEven + (6 * Parts);
        for (nint entry = 0; entry < 6 * Parts; entry += 2 * Parts)
        {
            for (nint even = entry, odd = entry + Parts; even < entry + Parts; even++, odd++)
            {
                (forEven[even], forOdd[even]) = (((T*)left)[even] + ((T*)right)[even], ((T*)left)[even] - ((T*)right)[even]);
                (forEven[odd], forOdd[odd]) = (((T*)left)[odd] - ((T*)right)[odd], ((T*)left)[odd] + ((T*)right)[odd]);
            }
        }

        for (nint part = 0; part < Parts; part++)
        {
            T a0 = 0, b0 = 0, c0 = 0, a1 = 0, b1 = 0, c1 = 0;
            T* column = (T*)fromLeft + part;
            for (double* x = (double*)forEven; x < (double*)forEven + Wide.Count; x++, column += 2 * Parts)
            {
                AddThree(column[0], x[0], x[Wide.Count], x[2 * Wide.Count], ref a0, ref b0, ref c0);
                AddThree(column[Parts], x[3 * Wide.Count], x[4 * Wide.Count], x[5 * Wide.Count], ref a1, ref b1, ref c1);
            }

            T* y = (T*)whole + part;
            (y[0], y[2 * Parts], y[4 * Parts]) = (a0 * weight, b0 * weight, c0 * weight);
            (y[Parts], y[3 * Parts], y[5 * Parts]) = (a1 * weight, b1 * weight, c1 * weight);
        }
    }

    /// <summary>
    /// A function's response from its first <paramref name="count"/> moments. The mirror x → 1 − x turns the lower triangle into
    /// the upper one and changes the sign of the odd moments, so the sums over the even and the odd ones give both.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Respond(
        Lanes* table, Entries<Moments>* moments, int count, Lanes* upperSigns, double sign, Response* response)
    {
        nint entry = Samples.Count * Parts;
        for (nint part = 0; part < Parts; part++)
        {
            T signs = ((T*)upperSigns)[part] * sign;
            for (int node = 0; node < Samples.Count; node += 3)
            {
                T* columns = (T*)(table + (node * Wide.Count)) + part;
                T* lower = (T*)&response->Lower + (node * Parts) + part, upper = (T*)&response->Upper + part;
                SumNine(
                    columns, (double*)&moments->E11.Even, (count + 1) / 2,
                    out T a0, out T b0, out T c0, out T a1, out T b1, out T c1, out T a2, out T b2, out T c2);
                (lower[0], lower[entry], lower[2 * entry]) = (a0, b0, c0);
                (lower[Parts], lower[entry + Parts], lower[(2 * entry) + Parts]) = (a1, b1, c1);
                (lower[2 * Parts], lower[entry + (2 * Parts)], lower[2 * (entry + Parts)]) = (a2, b2, c2);
                SumNine(
                    columns + (Lanes.Count * Parts), (double*)&moments->E11.Odd, count / 2,
                    out a0, out b0, out c0, out a1, out b1, out c1, out a2, out b2, out c2);
                AddOdd(a0, b0, c0, signs, lower, upper + (Tables.Mirror(node) * Parts));
                AddOdd(a1, b1, c1, signs, lower + Parts, upper + (Tables.Mirror(node + 1) * Parts));
                AddOdd(a2, b2, c2, signs, lower + (2 * Parts), upper + (Tables.Mirror(node + 2) * Parts));
            }
        }
    }

    /// <summary>One register of an 8×8 matrix times a vector.</summary>
    [MethodImpl(AggressiveInlining)]
    public static T Times(Block* matrix, void* vector, nint part)
    {
        T* m = (T*)matrix + part;
        double* x = (double*)vector;
        T first = m[0] * x[0], second = m[Parts] * x[1];
        (first, second) = (T.MultiplyAdd(m[2 * Parts], x[2], first), T.MultiplyAdd(m[3 * Parts], x[3], second));
        (first, second) = (T.MultiplyAdd(m[4 * Parts], x[4], first), T.MultiplyAdd(m[5 * Parts], x[5], second));
        return T.MultiplyAdd(m[6 * Parts], x[6], first) + T.MultiplyAdd(m[7 * Parts], x[7], second);
    }

    /// <summary>product = left·right, or product −= left·right, for 8×8 matrices.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void Multiply(Block* left, Block* right, Block* product, bool subtract)
    {
        for (nint part = 0; part < Parts; part++)
        {
            T* m = (T*)left + part, y = (T*)product + part;
            T m0 = m[0], m1 = m[Parts], m2 = m[2 * Parts], m3 = m[3 * Parts];
            T m4 = m[4 * Parts], m5 = m[5 * Parts], m6 = m[6 * Parts], m7 = m[7 * Parts];
            for (double* x = (double*)right; x < (Lanes*)right + Lanes.Count; x += Lanes.Count, y += Parts)
            {
                T sum = T.MultiplyAdd(m3, x[3], T.MultiplyAdd(m2, x[2], T.MultiplyAdd(m1, x[1], m0 * x[0])));
                sum = T.MultiplyAdd(m7, x[7], T.MultiplyAdd(m6, x[6], T.MultiplyAdd(m5, x[5], T.MultiplyAdd(m4, x[4], sum))));
                *y = subtract ? *y - sum : sum;
            }
        }
    }

    /// <summary>
    /// One step of Gauss and Jordan's inversion of an 8×8 matrix in place. Take the pivots from the last to the first: in the
    /// other order every pivot of a tested derivative vanishes. In this one none does but by chance, and Newton's method needs
    /// only a few digits of the inverse.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static void Pivot(Lanes* identity, Block* matrix, nint k)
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
    /// (r₁₁, r₁₂, r₂₁) += (m₁₁ x₁₁ + m₁₂ x₂₁, m₁₁ x₁₂ + m₁₂ x₁₁, m₁₁ x₂₁ + m₂₁ x₁₁), with the places of 12 and 21 given.
    /// </summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void AddProduct(T* maps, double* x11, T* sum, nint upper, nint lower)
    {
        for (nint part = 0; part < Parts; part++)
        {
            T a0 = 0, b0 = 0, c0 = 0, a1 = 0, b1 = 0, c1 = 0;
            T* m11 = maps + part, m12 = m11 + (upper * Samples.Count * Parts), m21 = m11 + (lower * Samples.Count * Parts);
            double* x12 = x11 + (upper * Wide.Count), x21 = x11 + (lower * Wide.Count);
            for (nint node = 0; node < Samples.Count; node++, m11 += Parts, m12 += Parts, m21 += Parts)
            {
                T a = x11[node], b = x12[node], c = x21[node], cross = *m12;
                (a1, b1, c1) = (T.MultiplyAdd(cross, c, a1), T.MultiplyAdd(cross, a, b1), T.MultiplyAdd(*m21, a, c1));
                AddThree(*m11, a, b, c, ref a0, ref b0, ref c0);
            }

            sum[part] += a0 + a1;
            sum[(upper * Parts) + part] += b0 + b1;
            sum[(lower * Parts) + part] += c0 + c1;
        }
    }

    /// <summary>The sums over moments for three nodes and the three entries.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void SumNine(
        T* column, double* x, nint count,
        out T a0, out T b0, out T c0, out T a1, out T b1, out T c1, out T a2, out T b2, out T c2)
    {
        a0 = b0 = c0 = a1 = b1 = c1 = a2 = b2 = c2 = 0;
        for (double* end = x + count; x < end; x++, column += Parts)
        {
            T x11 = x[0], x12 = x[Wide.Count], x21 = x[2 * Wide.Count];
            AddThree(column[0], x11, x12, x21, ref a0, ref b0, ref c0);
            AddThree(column[Wide.Count * Parts], x11, x12, x21, ref a1, ref b1, ref c1);
            AddThree(column[2 * Wide.Count * Parts], x11, x12, x21, ref a2, ref b2, ref c2);
        }
    }

    /// <summary>From the even sums, which stand in the lower triangle's place, and the odd sums to both triangles.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void AddOdd(T a, T b, T c, T signs, T* lower, T* upper)
    {
        nint entry = Samples.Count * Parts;
        T evenA = lower[0], evenB = lower[entry], evenC = lower[2 * entry];
        (lower[0], lower[entry], lower[2 * entry]) = (evenA + a, evenB + b, evenC + c);
        (upper[0], upper[entry], upper[2 * entry]) = ((evenA - a) * signs, (evenB - b) * signs, (evenC - c) * signs);
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddThree(T column, T x11, T x12, T x21, ref T a, ref T b, ref T c)
    {
        a = T.MultiplyAdd(column, x11, a);
        b = T.MultiplyAdd(column, x12, b);
        c = T.MultiplyAdd(column, x21, c);
    }
}
