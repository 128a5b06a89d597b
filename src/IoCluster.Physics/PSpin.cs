using System.Numerics;

namespace IoCluster.Physics;

/// <summary>Closed forms of the spherical p-spin at infinite N. None depends on γ.</summary>
public static class PSpin
{
    /// <summary>The smallest p.</summary>
    public const int MinP = 2;

    /// <summary>The largest p.</summary>
    public const int MaxP = 50;

    private static readonly double[] DynamicalTemperatures =
        [.. Enumerable.Range(MinP, MaxP - MinP + 1).Select(RoundedDynamicalTemperature)];

    private static readonly double[] StaticTemperatures =
        [.. Enumerable.Range(MinP, MaxP - MinP + 1).Select(FindStaticTemperature)];

    /// <summary>T_d = √(p (p−2)^(p−2) / (2 (p−1)^(p−1))), at and below which C₁₁ keeps a plateau for ever.</summary>
    public static double DynamicalTemperature(int p)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(p, MinP);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(p, MaxP);
        return DynamicalTemperatures[p - MinP];
    }

    /// <summary>
    /// T_s, below which the dynamical equation describes couplings with a planted state, and not the equilibrium of the
    /// random model. T_s² is the maximum of (q^p/2)/(−q − ln(1−q)). It is 1 at p = 2, and below T_d at every other p.
    /// </summary>
    public static double StaticTemperature(int p)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(p, MinP);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(p, MaxP);
        return StaticTemperatures[p - MinP];
    }

    /// <summary>ε = T/T_d − 1.</summary>
    public static double Epsilon(int p, double temperature) => (temperature - DynamicalTemperature(p)) / DynamicalTemperature(p);

    /// <summary>T = T_d (1 + ε).</summary>
    public static double Temperature(int p, double epsilon) =>
        Math.FusedMultiplyAdd(DynamicalTemperature(p), epsilon, DynamicalTemperature(p));

    /// <summary>The limit of C₁₁: 0 above T_d, and otherwise the largest root q of q^(p−2) (1−q) = 2T²/p.</summary>
    public static double Plateau(int p, double temperature)
    {
        double epsilon = Epsilon(p, temperature);
        if (epsilon > 0)
        {
            return 0;
        }

        if (p == 2)
        {
            return (1 - temperature) * (1 + temperature);
        }

        if (epsilon == 0)
        {
            return (p - 2.0) / (p - 1.0);
        }

        // The root is double at T_d, so the equation is divided by its critical form and written for 1 − q = (1 − y)/(p − 1):
        // (p−2) ln(1 + y/(p−2)) + ln(1 − y) = 2 ln(T/T_d). The left side falls and is concave, so Newton's method comes down on
        // the root from any y above it. These two are above it, as the left side is below both −y²/2 and 1 + ln(1 − y).
        double ratio = temperature / DynamicalTemperature(p);
        double right = 2 * (epsilon > -0.5 ? LogOnePlus(epsilon) : Math.Log(ratio));
        double y = Math.Min(Math.Sqrt(-2 * right), 1 - (ratio * ratio / Math.E));
        while (y < 1)
        {
            double mismatch = ((p - 2) * LogOnePlus(y / (p - 2))) + LogOnePlus(-y) - right;
            double next = y + (mismatch * (1 - y) * (p - 2 + y) / ((p - 1) * y));
            if (!(next < y))
            {
                break;
            }

            y = next;
        }

        return 1 - ((1 - y) / (p - 1));
    }

    private static double FindStaticTemperature(int p)
    {
        if (p == 2)
        {
            // The maximum is the limit at q = 0.
            return 1;
        }

        // At the maximum the entropy −q − ln(1−q) is q²/(p (1−q)). Put in for 1 − q, that is a contraction, whose slope
        // is at most 0.7, and the rounding that it leaves does not show in the value at a maximum.
        static double Entropy(double q) => -q - Math.Log(1 - q);
        double overlap = 0.9;
        for (int i = 0; i < 100; i++)
        {
            overlap = 1 - (overlap * overlap / (p * Entropy(overlap)));
        }

        return Math.Sqrt(Math.Pow(overlap, p) / (2 * Entropy(overlap)));
    }

    /// <summary>ln(1 + x) to full relative precision near 0, which <see cref="double.LogP1"/> does not give.</summary>
    private static double LogOnePlus(double x) => 1 + x == 1 ? x : Math.Log(1 + x) * x / (1 + x - 1);

    /// <summary>
    /// Results are stored under T = T_d (1 + ε), so T_d must be the same double on every machine. It is therefore found in
    /// whole numbers, bit by bit, and rounded once.
    /// </summary>
    private static double RoundedDynamicalTemperature(int p)
    {
        const int Bits = 62;
        BigInteger square = (p * BigInteger.Pow(p - 2, p - 2) << (2 * Bits)) / (2 * BigInteger.Pow(p - 1, p - 1));
        long root = 0;
        for (long bit = 1L << Bits; bit > 0; bit >>= 1)
        {
            if (BigInteger.Pow(root | bit, 2) <= square)
            {
                root |= bit;
            }
        }

        // The lowest bit stands for the digits that were cut off, so that no false tie is rounded to even.
        return Math.ScaleB(root | 1, -Bits);
    }
}
