using System.Numerics;

namespace IoCluster.Physics.Statics;

/// <summary>
/// A number with twice the digits of a double: a rounded value, and what the rounding left out. Times near T_d go like
/// a power of T − T_d, so T_d and the plateau need every bit.
/// </summary>
internal readonly record struct Twofold(double Rounded, double Rest)
    : IMultiplyOperators<Twofold, Twofold, Twofold>, IMultiplicativeIdentity<Twofold, Twofold>
{
    public static Twofold MultiplicativeIdentity => 1;

    public static implicit operator Twofold(double value) => new(value, 0);

    public static Twofold operator +(Twofold a, Twofold b)
    {
        double sum = a.Rounded + b.Rounded;
        double shareOfB = sum - a.Rounded;
        double lost = a.Rounded - (sum - shareOfB) + (b.Rounded - shareOfB);
        return Of(sum, lost + (a.Rest + b.Rest));
    }

    public static Twofold operator -(Twofold a, Twofold b) => a + new Twofold(-b.Rounded, -b.Rest);

    public static Twofold operator *(Twofold a, Twofold b)
    {
        double product = a.Rounded * b.Rounded;
        double lost = Math.FusedMultiplyAdd(a.Rounded, b.Rounded, -product);
        return Of(product, lost + ((a.Rounded * b.Rest) + (a.Rest * b.Rounded)));
    }

    /// <summary>The square root, rounded once.</summary>
    public double Sqrt()
    {
        double root = Math.Sqrt(Rounded);
        return root == 0 ? 0 : root + ((this - ((Twofold)root * root)).Rounded / (2 * root));
    }

    private static Twofold Of(double large, double small)
    {
        double rounded = large + small;
        return new Twofold(rounded, small - (rounded - large));
    }
}
