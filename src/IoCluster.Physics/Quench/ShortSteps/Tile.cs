using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using IoCluster.Physics.Collocation;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>
/// A matrix function X_ab(t,s) at the 8 × 8 nodes of a pair of cells. It is one square matrix, whose row is the copy a
/// and the node i of t, and whose column is the copy b and the node j of s. A product of two tiles thus sums over the
/// copies and over the nodes of the inner time at once. Uncoupled copies are alike, and only one is kept.
/// </summary>
internal sealed class Tile(int copies)
{
    public int Copies => copies;

    /// <summary>The number of rows, and of columns.</summary>
    public int Size => copies * Gauss.Count;

    /// <summary>Column after column.</summary>
    public double[] Values { get; } = new double[copies * copies * Gauss.Count * Gauss.Count];

    private Span<Vector<double>> Vectors => MemoryMarshal.Cast<double, Vector<double>>(Values.AsSpan());

    public ref double this[int a, int i, int b, int j] =>
        ref Values[(((b * Gauss.Count) + j) * Size) + (a * Gauss.Count) + i];

    /// <summary>The matrix over the copies at a pair of nodes.</summary>
    public Matrix2 this[int i, int j]
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            double first = this[0, i, 0, j];
            return copies == 1
                ? new Matrix2(first, 0, 0, first)
                : new Matrix2(first, this[0, i, 1, j], this[1, i, 0, j], this[1, i, 1, j]);
        }

        [MethodImpl(AggressiveInlining)]
        set
        {
            this[0, i, 0, j] = value.M11;
            if (copies == 2)
            {
                this[0, i, 1, j] = value.M12;
                this[1, i, 0, j] = value.M21;
                this[1, i, 1, j] = value.M22;
            }
        }
    }

    /// <summary>The tile with this matrix at each pair of nodes.</summary>
    public static Tile Of(int copies, Func<int, int, Matrix2> entry)
    {
        var tile = new Tile(copies);
        for (int i = 0; i < Gauss.Count; i++)
        {
            for (int j = 0; j < Gauss.Count; j++)
            {
                tile[i, j] = entry(i, j);
            }
        }

        return tile;
    }

    public void Clear() => Array.Clear(Values);

    public void CopyFrom(Tile other) => other.Values.AsSpan().CopyTo(Values);

    /// <summary>this += x·y.</summary>
    public void AddProduct(Tile x, Tile y) => AddProduct(x, y, isTransposed: false);

    /// <summary>this += x·yᵀ.</summary>
    public void AddProductTransposed(Tile x, Tile y) => AddProduct(x, y, isTransposed: true);

    /// <summary>this = factor·x ∘ y, entry by entry.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void SetEntrywise(Tile x, Tile y, double factor = 1)
    {
        Span<Vector<double>> result = Vectors;
        ReadOnlySpan<Vector<double>> left = x.Vectors[..result.Length];
        ReadOnlySpan<Vector<double>> right = y.Vectors[..result.Length];
        for (int k = 0; k < result.Length; k++)
        {
            result[k] = factor * left[k] * right[k];
        }
    }

    /// <summary>this += factor·x.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Add(double factor, Tile x)
    {
        Span<Vector<double>> result = Vectors;
        ReadOnlySpan<Vector<double>> terms = x.Vectors[..result.Length];
        for (int k = 0; k < result.Length; k++)
        {
            result[k] += factor * terms[k];
        }
    }

    /// <summary>Sets the entries that are negligible to 0.</summary>
    public void Flush()
    {
        foreach (ref Vector<double> entries in Vectors)
        {
            entries = QuenchEquations.Flushed(entries);
        }
    }

    /// <summary>The largest modulus of an entry of this − other. It is not finite if an entry is not.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double DistanceTo(Tile other)
    {
        ReadOnlySpan<Vector<double>> these = Vectors;
        ReadOnlySpan<Vector<double>> those = other.Vectors[..these.Length];

        // Moduli are in the same order as their bits, with NaN on top, and whole numbers are quicker to compare.
        Vector<long> largestBits = Vector<long>.Zero;
        for (int k = 0; k < these.Length; k++)
        {
            largestBits = Vector.Max(largestBits, Vector.AsVectorInt64(Vector.Abs(these[k] - those[k])));
        }

        Vector<double> largest = Vector.AsVectorDouble(largestBits);
        double distance = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            distance = Math.Max(distance, largest[lane]);
        }

        return distance;
    }

    private void AddProduct(Tile x, Tile y, bool isTransposed)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            TileProduct<WideRegister>.Add(Values, x.Values, y.Values, copies, isTransposed);
        }
        else if (Vector.IsHardwareAccelerated)
        {
            TileProduct<VectorRegister>.Add(Values, x.Values, y.Values, copies, isTransposed);
        }
        else
        {
            TileProduct<ScalarRegister>.Add(Values, x.Values, y.Values, copies, isTransposed);
        }
    }
}

/// <summary>C and G on a pair of cells, or two things that go with them.</summary>
internal readonly record struct Patch(Tile C, Tile G)
{
    public static Patch Zero(int copies) => new(new Tile(copies), new Tile(copies));
}
