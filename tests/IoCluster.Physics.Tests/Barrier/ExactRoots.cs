using System.Numerics;

namespace IoCluster.Physics.Tests.Barrier;

/// <summary>
/// Counts the real roots of a polynomial by Sturm's theorem, in whole numbers, so that nothing is rounded.
/// </summary>
internal sealed class ExactRoots
{
    /// <summary>Every coefficient and position in the tests is a whole multiple of 2⁻¹²⁸, or as good as 0.</summary>
    private const int Bits = 128;

    private readonly List<BigInteger[]> _chain = [];
    private readonly bool _crossesAtZero;

    /// <summary>From coefficients, lowest order first. Roots other than 0 must be simple, as random ones are.</summary>
    public ExactRoots(IReadOnlyList<double> coefficients)
    {
        BigInteger[] current = [.. coefficients.SkipWhile(c => c == 0).Select(Whole)];
        _crossesAtZero = (coefficients.Count - current.Length) % 2 == 1;
        BigInteger[] next = [.. current.Skip(1).Select((c, i) => (i + 1) * c)];
        _chain.Add(current);
        while (next.Length > 0)
        {
            _chain.Add(next);
            next = MinusRemainder(_chain[^2], next);
        }
    }

    /// <summary>How often the polynomial changes its sign between two points.</summary>
    public int Between(double from, double to) =>
        SignChanges(from) - SignChanges(to) + (_crossesAtZero && from < 0 && to > 0 ? 1 : 0);

    private static BigInteger Whole(double x) => new(Math.ScaleB(x, Bits));

    /// <summary>Up to a positive factor.</summary>
    private static BigInteger[] MinusRemainder(BigInteger[] dividend, BigInteger[] divisor)
    {
        BigInteger[] rest = dividend;
        while (rest.Length >= divisor.Length)
        {
            int shift = rest.Length - divisor.Length;
            BigInteger top = rest[^1] * divisor[^1].Sign;
            IEnumerable<BigInteger> reduced = rest.Select((c, i) =>
                (c * BigInteger.Abs(divisor[^1])) - (i < shift ? 0 : top * divisor[i - shift]));
            rest = [.. reduced.Reverse().SkipWhile(c => c.IsZero).Reverse()];
        }

        BigInteger common = rest.Aggregate(BigInteger.Zero, BigInteger.GreatestCommonDivisor);
        return [.. rest.Select(c => -c / common)];
    }

    private static int SignAt(BigInteger[] polynomial, double x)
    {
        BigInteger whole = Whole(x);
        BigInteger value = 0;
        for (int i = polynomial.Length - 1; i >= 0; i--)
        {
            value = (value * whole) + (polynomial[i] << (Bits * (polynomial.Length - 1 - i)));
        }

        return value.Sign;
    }

    private int SignChanges(double x)
    {
        int[] signs = [.. _chain.Select(polynomial => SignAt(polynomial, x)).Where(sign => sign != 0)];
        return signs.Zip(signs.Skip(1)).Count(pair => pair.First != pair.Second);
    }
}
