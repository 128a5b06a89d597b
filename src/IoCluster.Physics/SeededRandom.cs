using System.Numerics;
using System.Runtime.CompilerServices;

namespace IoCluster.Physics;

/// <summary>
/// Random numbers named by a tuple, such as (seed, p, N, sample). Stored results rest on the stream, so it must never
/// change: it is xoshiro256++ (Blackman and Vigna), and uses only arithmetic that IEEE 754 fixes to the last bit.
/// </summary>
internal sealed class SeededRandom
{
    // The ziggurat of Marsaglia and Tsang covers exp(−x²/2) with 256 layers of equal area. The lowest holds the tail.
    private const int Layers = 256;
    private const double TailStart = 3.6541528853610088;
    private const double TailHeight = 0.001260285930498598;
    private const double LayerArea = 0.004928673233974658;

    /// <summary>2⁶⁴ over the golden ratio, the stride of SplitMix64.</summary>
    private const ulong Golden = 0x9E3779B97F4A7C15;

    private static readonly (double Width, double Bottom)[] Ziggurat = BuildZiggurat();

    private ulong _s0, _s1, _s2, _s3;

    /// <summary>
    /// Tuples that differ in any value, in order or in length give unrelated streams. −0 counts as 0.
    /// </summary>
    public SeededRandom(params ReadOnlySpan<double> key)
    {
        ulong hash = Mix((ulong)key.Length);
        foreach (double value in key)
        {
            hash = Mix(hash + Mix(BitConverter.DoubleToUInt64Bits(value + 0.0)));
        }

        _s0 = Mix(hash);
        _s1 = Mix(hash + Golden);
        _s2 = Mix(hash + Golden + Golden);
        _s3 = Mix(hash - Golden);
    }

    /// <summary>Goes on from where <see cref="Save"/> was called.</summary>
    public SeededRandom(BinaryReader saved)
    {
        _s0 = saved.ReadUInt64();
        _s1 = saved.ReadUInt64();
        _s2 = saved.ReadUInt64();
        _s3 = saved.ReadUInt64();
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(_s0);
        writer.Write(_s1);
        writer.Write(_s2);
        writer.Write(_s3);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        ulong s0 = _s0;
        ulong s1 = _s1;
        ulong s2 = _s2 ^ _s0;
        ulong s3 = _s3 ^ _s1;
        ulong bits = BitOperations.RotateLeft(s0 + _s3, 23) + s0;
        _s0 = s0 ^ s3;
        _s1 = s1 ^ s2;
        _s2 = s2 ^ (s1 << 17);
        _s3 = BitOperations.RotateLeft(s3, 45);
        return bits;
    }

    /// <summary>Uniform between 0 and 1, and never either of them.</summary>
    public double NextUniform() => ((long)(NextBits() >> 12) + 0.5) / (1L << 52);

    /// <summary>Gaussian, with mean 0 and variance 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextGaussian()
    {
        // The low bits pick a layer, the high bits a signed place in it. 99% of places lie under the layer above.
        ulong bits = NextBits();
        int layer = (int)(bits % Layers);
        double x = ((long)bits >> 11) * (1.0 / (1L << 52)) * Ziggurat[layer].Width;
        return Math.Abs(x) < Ziggurat[layer + 1].Width ? x : GaussianAtEdge(layer, x);
    }

    private double GaussianAtEdge(int layer, double x)
    {
        if (layer > 0)
        {
            double thickness = Ziggurat[layer + 1].Bottom - Ziggurat[layer].Bottom;
            double height = Ziggurat[layer].Bottom + (NextUniform() * thickness);
            return Log(height) < -x * x / 2 ? x : NextGaussian();
        }

        while (true)
        {
            double beyond = -Log(NextUniform()) / TailStart;
            if (beyond * beyond < -2 * Log(NextUniform()))
            {
                return Math.CopySign(TailStart + beyond, x);
            }
        }
    }

    private static (double Width, double Bottom)[] BuildZiggurat()
    {
        var layers = new (double Width, double Bottom)[Layers + 1];
        layers[0] = (LayerArea / TailHeight, 0);
        layers[1] = (TailStart, TailHeight);
        for (int i = 2; i < Layers; i++)
        {
            double bottom = layers[i - 1].Bottom + (LayerArea / layers[i - 1].Width);
            layers[i] = (Math.Sqrt(-2 * Log(bottom)), bottom);
        }

        layers[Layers] = (0, 1);
        return layers;
    }

    /// <summary>
    /// ln x = e ln 2 + 2 artanh((m−1)/(m+1)) for x = m 2^e. The last bit of Math.Log depends on the system.
    /// </summary>
    private static double Log(double x)
    {
        int exponent = Math.ILogB(x * Math.Sqrt(2));
        double m = Math.ScaleB(x, -exponent);
        double z = (m - 1) / (m + 1);
        double series = 0;
        for (int odd = 21; odd > 0; odd -= 2) // |z| < 0.172, so the next term is below 10⁻¹⁸
        {
            series = (series * (z * z)) + (1.0 / odd);
        }

        return (exponent * 0.6931471805599453) + (2 * z * series);
    }

    /// <summary>
    /// One step of SplitMix64: a bijection in which every bit of the input changes half of the output.
    /// </summary>
    private static ulong Mix(ulong x)
    {
        x += Golden;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
