using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static IoCluster.Physics.Collocation.Lanes;

namespace IoCluster.Physics.Collocation;

/// <summary>The small loops that take nearly all of the time. Each adds up columns of 8 numbers, weighted by single numbers.</summary>
internal static unsafe class Kernels
{
    /// <summary>The map applied to each entry.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Apply(Block* map, Entries<Samples>* input, Lanes* e11, Lanes* e12, Lanes* e21)
    {
        Lanes a = 0, b = 0, c = 0;
        for (int i = 0; i < Block.Columns; i++)
        {
            Lanes column = ((Lanes*)map)[i];
            a = MultiplyAdd(column, ((double*)&input->E11)[i], a);
            b = MultiplyAdd(column, ((double*)&input->E12)[i], b);
            c = MultiplyAdd(column, ((double*)&input->E21)[i], c);
        }

        (*e11, *e12, *e21) = (a, b, c);
    }

    /// <summary>sum += the map's first 8 columns applied to each entry.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddMapped(Block* map, Entries<Lanes>* input, Entries<Lanes>* sum)
    {
        Lanes a = sum->E11, b = sum->E12, c = sum->E21;
        for (int i = 0; i < Count; i++)
        {
            Lanes column = ((Lanes*)map)[i];
            a = MultiplyAdd(column, ((double*)&input->E11)[i], a);
            b = MultiplyAdd(column, ((double*)&input->E12)[i], b);
            c = MultiplyAdd(column, ((double*)&input->E21)[i], c);
        }

        (sum->E11, sum->E12, sum->E21) = (a, b, c);
    }

    /// <summary>sum += the matrix product K·G′, where K is given by its maps and G by its samples.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddKernelTimes(Entries<Block>* kernel, Entries<Samples>* g, Entries<Lanes>* sum) =>
        AddProduct(&kernel->E11, &kernel->E12, &kernel->E21, &g->E11, &g->E12, &g->E21, &sum->E11, &sum->E12, &sum->E21);

    /// <summary>sum += the same product, where G′ is given by its maps and K by its samples: (K·G′)ᵀ = G′ᵀ·Kᵀ.</summary>
    [MethodImpl(AggressiveInlining)]
    public static void AddTimesSlope(Entries<Samples>* k, Entries<Block>* slope, Entries<Lanes>* sum) =>
        AddProduct(&slope->E11, &slope->E21, &slope->E12, &k->E11, &k->E21, &k->E12, &sum->E11, &sum->E21, &sum->E12);

    /// <summary>The moments of each entry, from its samples and the moments of the basis.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void FindMoments(Moments* basis, Entries<Samples>* input, Entries<Moments>* moments)
    {
        Lanes evenA = 0, evenB = 0, evenC = 0, oddA = 0, oddB = 0, oddC = 0;
        for (int i = 0; i < Block.Columns; i++)
        {
            (Lanes even, Lanes odd) = (basis[i].Even, basis[i].Odd);
            Lanes a = ((double*)&input->E11)[i], b = ((double*)&input->E12)[i], c = ((double*)&input->E21)[i];
            (evenA, oddA) = (MultiplyAdd(even, a, evenA), MultiplyAdd(odd, a, oddA));
            (evenB, oddB) = (MultiplyAdd(even, b, evenB), MultiplyAdd(odd, b, oddB));
            (evenC, oddC) = (MultiplyAdd(even, c, evenC), MultiplyAdd(odd, c, oddC));
        }

        (moments->E11.Even, moments->E12.Even, moments->E21.Even) = (evenA, evenB, evenC);
        (moments->E11.Odd, moments->E12.Odd, moments->E21.Odd) = (oddA, oddB, oddC);
    }

    /// <summary>
    /// The moments on a cell from those on its halves, times a weight. The right half is the mirror image of the left, so
    /// its moment i adds to moment j as that of the left does, but for a sign (−1)^(i+j).
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Merge(Moments* fromLeft, Moments* left, Moments* right, double weight, Moments* whole)
    {
        Moments forEven, forOdd;
        (forEven.Even, forEven.Odd) = (left->Even + right->Even, left->Odd - right->Odd);
        (forOdd.Even, forOdd.Odd) = (left->Even - right->Even, left->Odd + right->Odd);
        Lanes a = 0, b = 0, c = 0, d = 0;
        for (int i = 0; i < Count; i++)
        {
            a = MultiplyAdd(fromLeft[2 * i].Even, ((double*)&forEven.Even)[i], a);
            b = MultiplyAdd(fromLeft[(2 * i) + 1].Even, ((double*)&forEven.Odd)[i], b);
            c = MultiplyAdd(fromLeft[2 * i].Odd, ((double*)&forOdd.Even)[i], c);
            d = MultiplyAdd(fromLeft[(2 * i) + 1].Odd, ((double*)&forOdd.Odd)[i], d);
        }

        (whole->Even, whole->Odd) = ((a + b) * weight, (c + d) * weight);
    }

    /// <summary>
    /// A function's response from its first 2·<paramref name="pairs"/> moments. The mirror x → 1 − x turns the lower triangle
    /// into the upper one and changes the sign of the odd moments, so one pass gives both.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Respond(Lanes* table, Entries<Moments>* moments, int pairs, Lanes upperSigns, Response* response)
    {
        for (int node = 0; node < Block.Columns; node++, table += Moments.Count)
        {
            Lanes evenA = 0, evenB = 0, evenC = 0, oddA = 0, oddB = 0, oddC = 0;
            for (int j = 0; j < pairs; j++)
            {
                (Lanes even, Lanes odd) = (table[2 * j], table[(2 * j) + 1]);
                evenA = MultiplyAdd(even, ((double*)&moments->E11.Even)[j], evenA);
                evenB = MultiplyAdd(even, ((double*)&moments->E12.Even)[j], evenB);
                evenC = MultiplyAdd(even, ((double*)&moments->E21.Even)[j], evenC);
                oddA = MultiplyAdd(odd, ((double*)&moments->E11.Odd)[j], oddA);
                oddB = MultiplyAdd(odd, ((double*)&moments->E12.Odd)[j], oddB);
                oddC = MultiplyAdd(odd, ((double*)&moments->E21.Odd)[j], oddC);
            }

            int mirror = Tables.Mirror(node);
            ((Lanes*)&response->Lower.E11)[node] = evenA + oddA;
            ((Lanes*)&response->Lower.E12)[node] = evenB + oddB;
            ((Lanes*)&response->Lower.E21)[node] = evenC + oddC;
            ((Lanes*)&response->Upper.E11)[mirror] = (evenA - oddA) * upperSigns;
            ((Lanes*)&response->Upper.E12)[mirror] = (evenB - oddB) * upperSigns;
            ((Lanes*)&response->Upper.E21)[mirror] = (evenC - oddC) * upperSigns;
        }
    }

    /// <summary>The 8×8 matrix times a vector.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Lanes Times(Block* matrix, Lanes* vector)
    {
        var column = (Lanes*)matrix;
        double* x = (double*)vector;
        Lanes first = MultiplyAdd(column[3], x[3], MultiplyAdd(column[2], x[2], MultiplyAdd(column[1], x[1], column[0] * x[0])));
        Lanes second = MultiplyAdd(column[7], x[7], MultiplyAdd(column[6], x[6], MultiplyAdd(column[5], x[5], column[4] * x[4])));
        return first + second;
    }

    /// <summary>
    /// Inverts an 8×8 matrix in place by Gauss and Jordan, from the last pivot to the first. In the other order every pivot of a
    /// tested derivative vanishes. In this one none does but by chance, and Newton's method needs only a few digits of the inverse.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Invert(Block* identity, Block* matrix)
    {
        var column = (Lanes*)matrix;
        for (int k = Count - 1; k >= 0; k--)
        {
            double* row = (double*)matrix + k;
            Lanes unit = ((Lanes*)identity)[k];
            Lanes step = (unit - column[k]) * (1 / row[k * Count]);
            column[k] = unit;
            for (int j = 0; j < Count; j++)
            {
                column[j] = MultiplyAdd(step, row[j * Count], column[j]);
            }
        }
    }

    /// <summary>(r₁₁, r₁₂, r₂₁) += (m₁₁ x₁₁ + m₁₂ x₂₁, m₁₁ x₁₂ + m₁₂ x₁₁, m₁₁ x₂₁ + m₂₁ x₁₁).</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void AddProduct(
        Block* m11, Block* m12, Block* m21, Samples* x11, Samples* x12, Samples* x21, Lanes* r11, Lanes* r12, Lanes* r21)
    {
        Lanes a = *r11, b = *r12, c = *r21, crossA = 0, crossB = 0, crossC = 0;
        for (int i = 0; i < Block.Columns; i++)
        {
            (Lanes diagonal, Lanes upper, Lanes lower) = (((Lanes*)m11)[i], ((Lanes*)m12)[i], ((Lanes*)m21)[i]);
            Lanes xa = ((double*)x11)[i], xb = ((double*)x12)[i], xc = ((double*)x21)[i];
            (a, crossA) = (MultiplyAdd(diagonal, xa, a), MultiplyAdd(upper, xc, crossA));
            (b, crossB) = (MultiplyAdd(diagonal, xb, b), MultiplyAdd(upper, xa, crossB));
            (c, crossC) = (MultiplyAdd(diagonal, xc, c), MultiplyAdd(lower, xa, crossC));
        }

        (*r11, *r12, *r21) = (a + crossA, b + crossB, c + crossC);
    }
}
