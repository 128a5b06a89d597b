using System.Numerics;
using System.Runtime.Intrinsics;

namespace IoCluster.Physics.Barrier;

/// <summary>
/// Sums and products on one thread. MathNet does not serve here: its product of matrices takes four times as long,
/// only a switch for the whole process keeps it off the other cores, and its dot product adds in another order, which
/// would change the last digits of every gap.
/// </summary>
internal static class Dense
{
    /// <summary>It keeps four sums on every processor, so that no digit depends on the width of a register.</summary>
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector256<double> lanes = Vector256<double>.Zero;
        int i = 0;
        for (; i <= a.Length - Vector256<double>.Count; i += Vector256<double>.Count)
        {
            lanes += Vector256.Create(a[i..]) * Vector256.Create(b[i..]);
        }

        double sum = Vector256.Sum(lanes);
        for (; i < a.Length; i++)
        {
            sum += a[i] * b[i];
        }

        return sum;
    }

    /// <summary>y += factor · x.</summary>
    public static void AddScaled(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        for (int i = 0; i < y.Length; i++)
        {
            y[i] += factor * x[i];
        }
    }

    /// <summary>The product of two n×n matrices that are stored row by row. n is a multiple of 8.</summary>
    public static void Multiply(double[] a, double[] b, double[] product, int n)
    {
        for (int i = 0; i < n; i += 4)
        {
            // Four rows of the product are summed at once, so that each row of b is loaded once for all four.
            ReadOnlySpan<double> a0 = a.AsSpan(i * n, n), a1 = a.AsSpan((i + 1) * n, n);
            ReadOnlySpan<double> a2 = a.AsSpan((i + 2) * n, n), a3 = a.AsSpan((i + 3) * n, n);
            for (int j = 0; j < n; j += Vector<double>.Count)
            {
                Vector<double> sum0 = default, sum1 = default, sum2 = default, sum3 = default;
                for (int k = 0; k < n; k++)
                {
                    var row = new Vector<double>(b, (k * n) + j);
                    sum0 += a0[k] * row;
                    sum1 += a1[k] * row;
                    sum2 += a2[k] * row;
                    sum3 += a3[k] * row;
                }

                sum0.CopyTo(product, (i * n) + j);
                sum1.CopyTo(product, ((i + 1) * n) + j);
                sum2.CopyTo(product, ((i + 2) * n) + j);
                sum3.CopyTo(product, ((i + 3) * n) + j);
            }
        }
    }
}
