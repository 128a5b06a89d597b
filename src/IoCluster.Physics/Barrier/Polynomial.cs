using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Barrier;

/// <summary>A real polynomial, by its coefficients from the lowest order up. The last is not zero.</summary>
internal sealed class Polynomial(params double[] coefficients)
{
    /// <summary>Enough to get from the largest double to the smallest.</summary>
    private const int MostHalvings = 2200;

    public IReadOnlyList<double> Coefficients => coefficients;

    public int Degree => coefficients.Length - 1;

    public Polynomial Derivative => new([.. coefficients.Skip(1).Select((c, i) => (i + 1) * c)]);

    public double this[double x]
    {
        get
        {
            double value = 0;
            for (int i = coefficients.Length - 1; i >= 0; i--)
            {
                value = (value * x) + coefficients[i];
            }

            return value;
        }
    }

    public static Polynomial operator *(Polynomial a, Polynomial b)
    {
        double[] product = new double[a.Degree + b.Degree + 1];
        for (int i = 0; i <= a.Degree; i++)
        {
            for (int j = 0; j <= b.Degree; j++)
            {
                product[i + j] += a.Coefficients[i] * b.Coefficients[j];
            }
        }

        return new(product);
    }

    public static Polynomial operator *(double factor, Polynomial a) => new Polynomial(factor) * a;

    /// <summary>The difference, where <paramref name="b"/> has the lower degree.</summary>
    public static Polynomial operator -(Polynomial a, Polynomial b) =>
        new([.. a.Coefficients.Select((c, i) => c - b.Coefficients.ElementAtOrDefault(i))]);

    /// <summary>The same curve with <paramref name="origin"/> as its origin: u → P(origin + u).</summary>
    public Polynomial Shifted(double origin)
    {
        double[] shifted = [.. coefficients];
        for (int order = 0; order < Degree; order++)
        {
            for (int i = Degree - 1; i >= order; i--)
            {
                shifted[i] += origin * shifted[i + 1];
            }
        }

        return new(shifted);
    }

    /// <summary>
    /// Where the curve passes through a level, from left to right. Between two turning points it does so at most once,
    /// so bisection finds every crossing and is not misled by one that it only touches. The eigenvalues of the
    /// companion matrix would not do: they lose the small roots beside a large one.
    /// </summary>
    public IReadOnlyList<double> Crossings(double level = 0)
    {
        if (Degree < 1)
        {
            return [];
        }

        // Fujiwara's bound, widened, holds the roots and the turning points. The 1e-30 keeps it above 0.
        double Size(int i) => (Math.Abs(coefficients[i]) + (i == 0 ? Math.Abs(level) : 0)) / Math.Abs(coefficients[^1]);
        double bound = 3 * Enumerable.Range(0, Degree).Max(i => Math.Pow(Size(i), 1.0 / (Degree - i)));
        double[] ends = [-bound - 1e-30, .. Derivative.Crossings(), bound + 1e-30];

        // A turning point on the level tells nothing: the curve passes it if its neighbours lie on opposite sides.
        double Side(double x) => level == 0 ? SameSign(x) : this[x] - level;
        double[] clear = [.. ends.Where(x => Side(x) != 0)];
        List<double> crossings = [];
        foreach ((double left, double right) in clear.Zip(clear.Skip(1)))
        {
            if ((Side(left) < 0) != (Side(right) < 0))
            {
                crossings.Add(Root(Side, left, right));
            }
        }

        return crossings;
    }

    /// <summary>The largest modulus between two points.</summary>
    public double LargestModulus(double from, double to)
    {
        IEnumerable<double> turns = Derivative.Crossings().Where(x => x > from && x < to);
        return turns.Append(from).Append(to).Max(x => Math.Abs(this[x]));
    }

    private static double Root(Func<double, double> side, double left, double right)
    {
        // No accuracy is small enough for every scale, so this goes on to neighbouring doubles, which MathNet reports
        // as a failure. The root is set all the same.
        _ = Bisection.TryFindRoot(side, left, right, double.Epsilon, MostHalvings, out double root);
        return root;
    }

    /// <summary>
    /// The value, with the lowest power of x replaced by its sign. That power would underflow near x = 0.
    /// </summary>
    private double SameSign(double x)
    {
        int lowest = Math.Max(0, Array.FindIndex(coefficients, c => c != 0));
        double value = 0;
        for (int i = Degree; i >= lowest; i--)
        {
            value = (value * x) + coefficients[i];
        }

        return value * Math.Pow(Math.Sign(x), lowest);
    }
}
