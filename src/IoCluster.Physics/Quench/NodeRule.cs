using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace IoCluster.Physics.Quench;

/// <summary>
/// Polynomials on 0 ≤ x ≤ 1 that are given by their values at a few nodes. ℓⱼ is the one that is 1 at node j and 0 at
/// the others. Everything here comes from plain arithmetic, so it is the same to the last bit on every machine.
/// </summary>
/// <remarks>MathNet's interpolation gives the value of one polynomial, but the steps need all the ℓⱼ(x).</remarks>
internal sealed class NodeRule
{
    /// <summary>The ℓⱼ are computed so many at a time.</summary>
    public const int Lanes = 8;

    private readonly double[] _nodes;

    /// <summary>ℓⱼ(x) = scaleⱼ·Π (x − xₖ) over the other nodes k. The list is padded to whole vectors of j.</summary>
    private readonly double[] _scales;

    /// <summary>For each vector of j, one vector for each factor of that product, which holds its xₖ.</summary>
    private readonly double[] _others;

    public NodeRule(double[] nodes)
    {
        int factors = nodes.Length - 1;
        int vectors = (nodes.Length + Lanes - 1) / Lanes;
        _nodes = nodes;
        _scales = new double[vectors * Lanes];
        _others = new double[vectors * factors * Lanes];
        for (int j = 0; j < nodes.Length; j++)
        {
            int vector = Math.DivRem(j, Lanes, out int lane);
            double product = 1;
            for (int factor = 0; factor < factors; factor++)
            {
                double other = nodes[factor < j ? factor : factor + 1];
                _others[(((vector * factors) + factor) * Lanes) + lane] = other;
                product *= nodes[j] - other;
            }

            _scales[j] = 1 / product;
        }
    }

    public int Count => _nodes.Length;

    public ReadOnlySpan<double> Nodes => _nodes;

    /// <summary>The Legendre polynomial of this degree, moved to 0 ≤ x ≤ 1.</summary>
    public static double Legendre(int degree, double x)
    {
        // (k + 1) Pₖ₊₁ = (2k + 1) (2x − 1) Pₖ − k Pₖ₋₁
        double before = 0;
        double current = 1;
        for (int k = 0; k < degree; k++)
        {
            double next = ((((2 * k) + 1) * ((2 * x) - 1) * current) - (k * before)) / (k + 1);
            before = current;
            current = next;
        }

        return current;
    }

    /// <summary>The roots of a polynomial of low degree inside 0 &lt; x &lt; 1, by bisection.</summary>
    public static double[] Roots(Func<double, double> polynomial)
    {
        // The roots that are wanted here lie more than 0.01 from each other and from the ends.
        const int Brackets = 257;
        List<double> roots = [];
        for (int bracket = 1; bracket < Brackets - 1; bracket++)
        {
            double low = (double)bracket / Brackets;
            double high = (bracket + 1.0) / Brackets;
            bool startsPositive = polynomial(low) > 0;
            bool HasChangedSign(double x) => (polynomial(x) > 0) != startsPositive;
            if (HasChangedSign(high))
            {
                // The root is taken as the last number before the change.
                double changed = Bracket.FirstPassed(HasChangedSign, low, high);
                roots.Add(Math.BitDecrement(changed));
            }
        }

        return [.. roots];
    }

    /// <summary>Writes every ℓⱼ(x). The room for them must be a multiple of <see cref="Lanes"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Basis(double x, Span<double> values)
    {
        ReadOnlySpan<Vector512<double>> scales = MemoryMarshal.Cast<double, Vector512<double>>(_scales.AsSpan());
        ReadOnlySpan<Vector512<double>> others = MemoryMarshal.Cast<double, Vector512<double>>(_others.AsSpan());
        Span<Vector512<double>> results = MemoryMarshal.Cast<double, Vector512<double>>(values);
        Vector512<double> at = Vector512.Create(x);
        int factors = _nodes.Length - 1;
        for (int vector = 0; vector < scales.Length; vector++)
        {
            Vector512<double> product = scales[vector];
            foreach (Vector512<double> other in others.Slice(vector * factors, factors))
            {
                product *= at - other;
            }

            results[vector] = product;
        }
    }

    /// <summary>ℓⱼ(x).</summary>
    public double Basis(int j, double x)
    {
        Span<double> values = stackalloc double[_scales.Length];
        Basis(x, values);
        return values[j];
    }

    /// <summary>dℓⱼ/dx at node i.</summary>
    public double Slope(int i, int j)
    {
        if (i != j)
        {
            return _scales[j] / _scales[i] / (_nodes[i] - _nodes[j]);
        }

        // At its own node, dℓᵢ/dx = Σ 1/(xᵢ − xₖ) over the other nodes.
        double sum = 0;
        for (int k = 0; k < _nodes.Length; k++)
        {
            if (k != i)
            {
                sum += 1 / (_nodes[i] - _nodes[k]);
            }
        }

        return sum;
    }

    /// <summary>The polynomial with these values at the nodes, at x.</summary>
    public double Interpolate(ReadOnlySpan<double> values, double x)
    {
        Span<double> basis = stackalloc double[_scales.Length];
        Basis(x, basis);
        double sum = 0;
        for (int j = 0; j < Count; j++)
        {
            sum += basis[j] * values[j];
        }

        return sum;
    }
}
