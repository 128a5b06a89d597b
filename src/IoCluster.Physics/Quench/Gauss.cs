namespace IoCluster.Physics.Quench;

/// <summary>The 8 Gauss nodes xⱼ of a cell that is scaled to 0 ≤ x ≤ 1, and the weights that go with them.</summary>
internal static class Gauss
{
    /// <summary>As many as fill the widest register.</summary>
    public const int Count = 8;

    public static readonly NodeRule Rule = new(NodeRule.Roots(x => NodeRule.Legendre(Count, x)));

    private static readonly double[] Weights = Tabulate(Count, j => WeightAt(Node(j)));

    private static readonly double[] Partial = Tabulate(Count * Count, k => Integral(k % Count, Node(k / Count)));

    private static readonly double[] Polynomials =
        Tabulate(Count * Count, k => NodeRule.Legendre(k / Count, Node(k % Count)));

    public static double Node(int j) => Rule.Nodes[j];

    /// <summary>wⱼ = ∫₀¹ ℓⱼ dx.</summary>
    public static double Weight(int j) => Weights[j];

    /// <summary>Sᵢⱼ = ∫ ℓⱼ dx from 0 to node i.</summary>
    public static double WeightUpTo(int i, int j) => Partial[(i * Count) + j];

    /// <summary>The coefficient of a Legendre polynomial in the polynomial with these values.</summary>
    public static double Coefficient(ReadOnlySpan<double> values, int degree)
    {
        double sum = 0;
        for (int j = 0; j < Count; j++)
        {
            sum += Weights[j] * Polynomials[(degree * Count) + j] * values[j];
        }

        return ((2 * degree) + 1) * sum;
    }

    /// <summary>wⱼ = x (1 − x) / (4 P₇(x))² at a root x of P₈.</summary>
    private static double WeightAt(double x)
    {
        double scaled = Count * NodeRule.Legendre(Count - 1, x) / 2;
        return x * (1 - x) / (scaled * scaled);
    }

    private static double Integral(int j, double end)
    {
        double sum = 0;
        for (int k = 0; k < Count; k++)
        {
            sum += Weights[k] * Rule.Basis(j, end * Node(k));
        }

        return end * sum;
    }

    private static double[] Tabulate(int count, Func<int, double> entry) =>
        [.. Enumerable.Range(0, count).Select(entry)];
}
