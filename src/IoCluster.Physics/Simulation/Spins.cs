using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// A vector of N numbers for each of the two copies, followed by zeros that fill a register. Sums are taken in one
/// fixed order, whatever the processor.
/// </summary>
internal readonly struct Spins(int n)
{
    private readonly float[] _values = new float[2 * Padded(n)];

    public Span<float> First => _values.AsSpan(0, _values.Length / 2);

    public Span<float> Second => _values.AsSpan(_values.Length / 2);

    public Span<float> Both => _values;

    /// <summary>Copy 0 or copy 1.</summary>
    public Span<float> this[int copy] => copy == 0 ? First : Second;

    public static Spins[] Many(int count, int n) => [.. Enumerable.Range(0, count).Select(_ => new Spins(n))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(ReadOnlySpan<float> x, ReadOnlySpan<float> y)
    {
        ReadOnlySpan<Vector256<float>> left = Registers(x), right = Registers(y);
        Vector256<float> sum = default;
        for (int i = 0; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return Total(sum.GetLower() + sum.GetUpper());
    }

    /// <summary>result = a x + b y. The result may be one of the two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Combine(Span<float> result, double a, ReadOnlySpan<float> x, double b, ReadOnlySpan<float> y)
    {
        Span<Vector256<float>> target = MemoryMarshal.Cast<float, Vector256<float>>(result);
        ReadOnlySpan<Vector256<float>> left = Registers(x), right = Registers(y);
        Vector256<float> first = Vector256.Create((float)a);
        Vector256<float> second = Vector256.Create((float)b);
        for (int i = 0; i < target.Length; i++)
        {
            target[i] = (first * left[i]) + (second * right[i]);
        }
    }

    /// <summary>result = a x. The result may be x itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SetScaled(Span<float> result, double a, ReadOnlySpan<float> x) => Combine(result, a, x, 0, x);

    /// <summary>sum += a x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<float> sum, double a, ReadOnlySpan<float> x) => Combine(sum, 1, sum, a, x);

    /// <summary>Adds up four partial sums. Stored samples rest on the order in which it does so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Total(Vector128<float> sums) => sums[0] + sums[2] + (sums[1] + sums[3]);

    public static void Exchange(Span<float> first, Span<float> second)
    {
        for (int i = 0; i < first.Length; i++)
        {
            (first[i], second[i]) = (second[i], first[i]);
        }
    }

    public void FillGaussian(SeededRandom random)
    {
        for (int copy = 0; copy < 2; copy++)
        {
            foreach (ref float value in this[copy][..n])
            {
                value = (float)random.NextGaussian();
            }
        }
    }

    /// <summary>Scales each copy onto the sphere Σσ² = N.</summary>
    public void Normalize()
    {
        for (int copy = 0; copy < 2; copy++)
        {
            Span<float> spins = this[copy];
            SetScaled(spins, Math.Sqrt(n / (double)Dot(spins, spins)), spins);
        }
    }

    /// <summary>Draws each copy uniformly on its sphere.</summary>
    public void PlaceAnywhere(SeededRandom random)
    {
        FillGaussian(random);
        Normalize();
    }

    public void Save(BinaryWriter writer) => writer.Write(MemoryMarshal.AsBytes(Both));

    public void Load(BinaryReader reader) => reader.ReadExactly(MemoryMarshal.AsBytes(Both));

    /// <summary>The length that fills whole registers.</summary>
    private static int Padded(int length)
    {
        int width = Vector256<float>.Count;
        return (length + width - 1) / width * width;
    }

    private static ReadOnlySpan<Vector256<float>> Registers(ReadOnlySpan<float> x) =>
        MemoryMarshal.Cast<float, Vector256<float>>(x);
}
