using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using IoCluster.Physics.Collocation;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Quench;

/// <summary>
/// A dense matrix that is solved by Gauss's elimination with row pivoting. The columns are halved again and again, so
/// that nearly all the work is in products of submatrices. Its bits do not depend on the width of the registers.
/// </summary>
/// <remarks>
/// Long steps factor matrices of up to 3,000 rows again and again. At 1,000 rows MathNet's managed LU takes over ten
/// times as long as this, and its native providers do not promise the same bits on every processor.
/// </remarks>
/// <param name="capacity">The most rows that it will have. Its memory is only touched as far as it is used.</param>
internal sealed unsafe class LinearSystem(int capacity)
{
    /// <summary>The width of a submatrix is a multiple of this, which fills two of the widest registers.</summary>
    private const int Narrowest = 16;

    /// <summary>A right factor with so many rows and columns stays in the processor's cache.</summary>
    private const int CachedRows = 96;
    private const int CachedColumns = 384;

    private const int DoublesPerCacheLine = 8;

    private readonly double[] _values = GC.AllocateUninitializedArray<double>(Padded(capacity) * Stride(capacity));
    private readonly int[] _pivots = new int[capacity];
    private int _padded;
    private int _stride;

    public int Size { get; private set; }

    public ref double this[int row, int column] => ref _values[(row * _stride) + column];

    public Span<double> Row(int row) => _values.AsSpan(row * _stride, Size);

    /// <summary>Makes it a matrix of zeros.</summary>
    public void Reset(int size)
    {
        Size = size;
        _padded = Padded(size);
        _stride = Stride(size);
        Array.Clear(_values, 0, _padded * _stride);

        // The matrix is padded with the identity to a multiple of the narrowest submatrix.
        for (int extra = size; extra < _padded; extra++)
        {
            this[extra, extra] = 1;
        }
    }

    /// <summary>
    /// Replaces the matrix by its two triangular factors. A singular one gives solutions that are not finite.
    /// </summary>
    public void Factor(Action? pulse = null) => Factor(0, _padded, pulse);

    /// <summary>Replaces the right side by the solution.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Solve(Span<double> x)
    {
        // Forwards: L y = P b, where P exchanges the rows and L has 1 on its diagonal.
        for (int row = 0; row < Size; row++)
        {
            double pivoted = x[_pivots[row]];
            x[_pivots[row]] = x[row];
            x[row] = pivoted - Dot(Row(row)[..row], x[..row]);
        }

        // Backwards: U x = y.
        for (int row = Size - 1; row >= 0; row--)
        {
            double known = Dot(Row(row)[(row + 1)..], x[(row + 1)..Size]);
            x[row] = (x[row] - known) / this[row, row];
        }
    }

    /// <summary>Four sums run side by side, because each addition has to wait for the one before it.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        Vector256<double> sums = Vector256<double>.Zero;
        int k = 0;
        for (; k + 4 <= x.Length; k += 4)
        {
            sums += Vector256.Create(x[k..]) * Vector256.Create(y[k..]);
        }

        double sum = sums[0] + sums[1] + (sums[2] + sums[3]);
        for (; k < x.Length; k++)
        {
            sum += x[k] * y[k];
        }

        return sum;
    }

    private static int Padded(int size) => (size + Narrowest - 1) / Narrowest * Narrowest;

    /// <summary>Rows that are an odd number of cache lines apart do not drive each other out of the cache.</summary>
    private static int Stride(int size) => Padded(size) + DoublesPerCacheLine;

    private static int Middle(int first, int end) => first + ((end - first) / Narrowest / 2 * Narrowest);

    /// <summary>Factors the left half of these columns, updates the right half, and then factors that.</summary>
    private void Factor(int first, int end, Action? pulse)
    {
        if (end - first == Narrowest)
        {
            Eliminate(first, end);
            return;
        }

        int middle = Middle(first, end);
        Factor(first, middle, pulse);
        Substitute(first..middle, middle..end, pulse);
        SubtractProduct(middle.._padded, first..middle, middle..end, pulse);
        Factor(middle, end, pulse);
    }

    /// <summary>The elimination itself, within a few columns.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Eliminate(int first, int end)
    {
        for (int column = first; column < Math.Min(end, Size); column++)
        {
            int pivot = column;
            for (int row = column + 1; row < Size; row++)
            {
                if (Math.Abs(this[row, column]) > Math.Abs(this[pivot, column]))
                {
                    pivot = row;
                }
            }

            _pivots[column] = pivot;
            if (pivot != column)
            {
                Swap(Row(column), Row(pivot));
            }

            ReadOnlySpan<double> pivotRow = _values.AsSpan((column * _stride) + column, end - column);
            double inverse = 1 / pivotRow[0];
            for (int row = column + 1; row < Size; row++)
            {
                Span<double> entries = _values.AsSpan((row * _stride) + column, pivotRow.Length);
                double factor = entries[0] * inverse;
                entries[0] = factor;
                for (int k = 1; k < entries.Length; k++)
                {
                    entries[k] -= factor * pivotRow[k];
                }
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void Swap(Span<double> x, Span<double> y)
    {
        for (int k = 0; k < x.Length; k++)
        {
            (x[k], y[k]) = (y[k], x[k]);
        }
    }

    /// <summary>Carries the elimination among these rows over to further columns.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Substitute(Range rows, Range columns, Action? pulse)
    {
        int first = rows.Start.Value;
        int end = rows.End.Value;
        if (end - first > Narrowest)
        {
            int middle = Middle(first, end);
            Substitute(first..middle, columns, pulse);
            SubtractProduct(middle..end, first..middle, columns, pulse);
            Substitute(middle..end, columns, pulse);
            return;
        }

        for (int row = first + 1; row < end; row++)
        {
            Span<double> entries = _values.AsSpan(row * _stride)[columns];
            for (int above = first; above < row; above++)
            {
                ReadOnlySpan<double> other = _values.AsSpan(above * _stride)[columns];
                double factor = this[row, above];
                for (int k = 0; k < entries.Length; k += Vector<double>.Count)
                {
                    Vector<double> subtracted = factor * new Vector<double>(other[k..]);
                    Vector<double> rest = new Vector<double>(entries[k..]) - subtracted;
                    rest.CopyTo(entries[k..]);
                }
            }
        }
    }

    private bool IsZero(Range rows, Range columns)
    {
        for (int row = rows.Start.Value; row < rows.End.Value; row++)
        {
            foreach (double entry in _values.AsSpan(row * _stride)[columns])
            {
                if (entry != 0)
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>[rows, columns] −= [rows, inner]·[inner, columns].</summary>
    private void SubtractProduct(Range rows, Range inner, Range columns, Action? pulse)
    {
        for (int k = inner.Start.Value; k < inner.End.Value; k += CachedRows)
        {
            pulse?.Invoke();
            Range someInner = k..Math.Min(k + CachedRows, inner.End.Value);
            for (int column = columns.Start.Value; column < columns.End.Value; column += CachedColumns)
            {
                Range someColumns = column..Math.Min(column + CachedColumns, columns.End.Value);
                if (Vector512.IsHardwareAccelerated)
                {
                    SubtractProduct<WideRegister>(rows, someInner, someColumns);
                }
                else if (Vector.IsHardwareAccelerated)
                {
                    SubtractProduct<VectorRegister>(rows, someInner, someColumns);
                }
                else
                {
                    SubtractProduct<ScalarRegister>(rows, someInner, someColumns);
                }
            }
        }
    }

    /// <summary>The same for four rows and two registers of columns at a time, which keeps 8 sums going.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void SubtractProduct<T>(Range rows, Range inner, Range columns)
        where T : unmanaged, IRegister<T>
    {
        nint stride = _stride;
        int width = 2 * sizeof(T) / sizeof(double);
        fixed (double* matrix = _values)
        {
            for (int row = rows.Start.Value; row < rows.End.Value; row += 4)
            {
                double* top = matrix + (row * stride);
                double* last = top + inner.End.Value;

                // In long steps this is common, since G does not depend on longer lags than its own.
                if (IsZero(row..(row + 4), inner))
                {
                    continue;
                }

                for (int column = columns.Start.Value; column < columns.End.Value; column += width)
                {
                    T a0 = 0, a1 = 0, a2 = 0, a3 = 0, b0 = 0, b1 = 0, b2 = 0, b3 = 0;
                    double* right = matrix + (inner.Start.Value * stride) + column;
                    for (double* left = top + inner.Start.Value; left < last; left++, right += stride)
                    {
                        T a = ((T*)right)[0];
                        T b = ((T*)right)[1];
                        AddTwo(a, b, left[0], ref a0, ref b0);
                        AddTwo(a, b, left[stride], ref a1, ref b1);
                        AddTwo(a, b, left[2 * stride], ref a2, ref b2);
                        AddTwo(a, b, left[3 * stride], ref a3, ref b3);
                    }

                    SubtractTwo((T*)(top + column), a0, b0);
                    SubtractTwo((T*)(top + stride + column), a1, b1);
                    SubtractTwo((T*)(top + (2 * stride) + column), a2, b2);
                    SubtractTwo((T*)(top + (3 * stride) + column), a3, b3);
                }
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddTwo<T>(T a, T b, T factor, ref T firstSum, ref T secondSum)
        where T : unmanaged, IRegister<T>
    {
        firstSum = T.MultiplyAdd(a, factor, firstSum);
        secondSum = T.MultiplyAdd(b, factor, secondSum);
    }

    [MethodImpl(AggressiveInlining)]
    private static void SubtractTwo<T>(T* target, T first, T second)
        where T : unmanaged, IRegister<T>
    {
        target[0] -= first;
        target[1] -= second;
    }
}
