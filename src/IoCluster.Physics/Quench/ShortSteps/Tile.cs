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
internal sealed class Tile
{
    /// <summary>The doubles in a line of the processor's cache.</summary>
    private const int Line = 8;

    private readonly double[] _storage;
    private readonly int _first;
    private readonly int _copies;

    public Tile(int copies)
        : this(copies, new double[Entries(copies)], first: 0)
    {
    }

    private Tile(int copies, double[] storage, int first)
    {
        _copies = copies;
        _storage = storage;
        _first = first;
    }

    /// <summary>The number of rows, and of columns.</summary>
    public int Size => _copies * Gauss.Count;

    /// <summary>The entries, column after column.</summary>
    public Span<double> Values => MemoryMarshal.CreateSpan(ref First, Size * Size);

    private ref double First => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_storage), _first);

    private Span<Vector<double>> Vectors => MemoryMarshal.Cast<double, Vector<double>>(Values);

    /// <summary>X_ab at the node i of t and the node j of s.</summary>
    public ref double this[int a, int i, int b, int j] =>
        ref Values[(((b * Gauss.Count) + j) * Size) + (a * Gauss.Count) + i];

    /// <summary>The matrix over the copies at a pair of nodes.</summary>
    public Matrix2 this[int i, int j]
    {
        [MethodImpl(AggressiveInlining)]
        get
        {
            double first = this[0, i, 0, j];
            return _copies == 1
                ? new Matrix2(first, 0, 0, first)
                : new Matrix2(first, this[0, i, 1, j], this[1, i, 0, j], this[1, i, 1, j]);
        }

        [MethodImpl(AggressiveInlining)]
        set
        {
            this[0, i, 0, j] = value.M11;
            if (_copies == 2)
            {
                this[0, i, 1, j] = value.M12;
                this[1, i, 0, j] = value.M21;
                this[1, i, 1, j] = value.M22;
            }
        }
    }

    /// <summary>
    /// A tile that starts on a line of the cache, where products read and write it faster. It is dear to make.
    /// </summary>
    public static unsafe Tile Aligned(int copies)
    {
        double[] storage = GC.AllocateArray<double>(Entries(copies) + Line, pinned: true);
        fixed (double* start = storage)
        {
            int intoLine = (int)((nuint)start / sizeof(double) % Line);
            return new Tile(copies, storage, first: Line - intoLine);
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

    public static Tile Identity(int copies) => Of(copies, (i, j) => (i == j ? 1 : 0) * Matrix2.Identity);

    public void Clear() => Values.Clear();

    public void CopyFrom(Tile other) => other.Values.CopyTo(Values);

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

    /// <summary>
    /// this = x + change. Returns the largest modulus in the change, which is not finite if an entry is not.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public double SetSum(Tile x, Tile change)
    {
        Span<Vector<double>> result = Vectors;
        ReadOnlySpan<Vector<double>> old = x.Vectors[..result.Length];
        ReadOnlySpan<Vector<double>> changes = change.Vectors[..result.Length];

        // Moduli are in the same order as their bits, with NaN on top, and whole numbers are quicker to compare.
        Vector<long> largestBits = Vector<long>.Zero;
        for (int k = 0; k < result.Length; k++)
        {
            result[k] = old[k] + changes[k];
            largestBits = Vector.Max(largestBits, Vector.AsVectorInt64(Vector.Abs(changes[k])));
        }

        long bits = 0;
        for (int lane = 0; lane < Vector<long>.Count; lane++)
        {
            bits = Math.Max(bits, largestBits[lane]);
        }

        return BitConverter.Int64BitsToDouble(bits);
    }

    private static int Entries(int copies) => copies * copies * Gauss.Count * Gauss.Count;

    [MethodImpl(AggressiveInlining)]
    private void AddProduct(Tile x, Tile y, bool isTransposed)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            TileProduct<WideRegister>.Add(ref First, ref x.First, ref y.First, _copies, isTransposed);
        }
        else if (Vector.IsHardwareAccelerated)
        {
            TileProduct<VectorRegister>.Add(ref First, ref x.First, ref y.First, _copies, isTransposed);
        }
        else
        {
            TileProduct<ScalarRegister>.Add(ref First, ref x.First, ref y.First, _copies, isTransposed);
        }
    }
}
