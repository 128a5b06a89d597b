using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>
/// C and G at a pair of times, or two matrices that go with them: K and M, or H and J. Their 8 numbers are added and
/// scaled as one vector, lane by lane, which gives the same bits at every width of register.
/// </summary>
/// <param name="C">C, or in its place K or H.</param>
/// <param name="G">G, or in its place M or J.</param>
internal readonly record struct Pair(Matrix2 C, Matrix2 G)
{
    public Vector512<double> Lanes
    {
        [MethodImpl(AggressiveInlining)]
        get => Unsafe.BitCast<Pair, Vector512<double>>(this);
    }

    [MethodImpl(AggressiveInlining)]
    public static Pair operator +(Pair a, Pair b) => Of(a.Lanes + b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Pair operator -(Pair a, Pair b) => Of(a.Lanes - b.Lanes);

    [MethodImpl(AggressiveInlining)]
    public static Pair operator *(double factor, Pair a) => Of(factor * a.Lanes);

    /// <summary>
    /// Σ weights[k]·values[first + k] over the 9 nodes of a cell, in three sums that do not wait for each other.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Vector512<double> Combine(ReadOnlySpan<double> weights, ReadOnlySpan<Pair> values, int first = 0)
    {
        ReadOnlySpan<double> w = weights[..(Radau.Degree + 1)];
        ReadOnlySpan<Vector512<double>> v =
            MemoryMarshal.Cast<Pair, Vector512<double>>(values).Slice(first, Radau.Degree + 1);
        Vector512<double> low = (w[0] * v[0]) + (w[1] * v[1]) + (w[2] * v[2]);
        Vector512<double> middle = (w[3] * v[3]) + (w[4] * v[4]) + (w[5] * v[5]);
        Vector512<double> high = (w[6] * v[6]) + (w[7] * v[7]) + (w[8] * v[8]);
        return low + middle + high;
    }

    /// <summary>sums += weight·values.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddTo(Span<Pair> sums, double weight, ReadOnlySpan<Pair> values)
    {
        Span<Vector512<double>> results = MemoryMarshal.Cast<Pair, Vector512<double>>(sums);
        ReadOnlySpan<Vector512<double>> terms = MemoryMarshal.Cast<Pair, Vector512<double>>(values)[..results.Length];
        for (int k = 0; k < results.Length; k++)
        {
            results[k] += weight * terms[k];
        }
    }

    /// <summary>K = f′(C) and M = f″(C) ∘ G.</summary>
    public Pair Kernels(QuenchEquations equations)
    {
        Matrix2 k = equations.Derivative(C, order: 1);
        Matrix2 m = Matrix2.Entrywise(equations.Derivative(C, order: 2), G);
        return new Pair(k, m);
    }

    /// <summary>
    /// Its size as a pure number. G is a density in t′, so it counts with its cell's length times the rate.
    /// </summary>
    public double Size(double scaledLength) => Math.Max(C.Size, G.Size * scaledLength);

    [MethodImpl(AggressiveInlining)]
    public static Pair Of(Vector512<double> lanes) => Unsafe.BitCast<Vector512<double>, Pair>(lanes);
}
