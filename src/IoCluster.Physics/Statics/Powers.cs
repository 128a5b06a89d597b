using System.Numerics;

namespace IoCluster.Physics.Statics;

internal static class Powers
{
    /// <summary>xⁿ by squaring. Unlike <see cref="Math.Pow"/> it gives the same bits on every machine.</summary>
    public static T Raise<T>(T x, int n)
        where T : IMultiplyOperators<T, T, T>, IMultiplicativeIdentity<T, T>
    {
        T power = n == 0 ? T.MultiplicativeIdentity : x;
        for (int bit = BitOperations.Log2((uint)n) - 1; bit >= 0; bit--)
        {
            power *= power;
            if (((n >> bit) & 1) == 1)
            {
                power *= x;
            }
        }

        return power;
    }
}
