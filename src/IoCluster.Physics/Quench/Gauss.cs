namespace IoCluster.Physics.Quench;

/// <summary>The 8 Gauss nodes xⱼ of a cell that is scaled to 0 ≤ x ≤ 1, and the weights that go with them.</summary>
/// <remarks>
/// MathNet's GaussLegendreRule has only the nodes and the weights, and their last bits differ from these. Saved
/// quenches go on from these bits.
/// </remarks>
internal static class Gauss
{
    /// <summary>Eight doubles fill the widest register.</summary>
    public const int Count = 8;

    public static readonly NodeRule Rule = new(NodeRule.Roots(x => NodeRule.Legendre(Count, x)));

    private static readonly double[] Weights = [.. Rule.Nodes.ToArray().Select(WeightAt)];

    private static readonly double[] PartialWeights = Tabulate((i, j) => Integral(j, end: Node(i)));

    private static readonly double[] Polynomials = Tabulate((degree, j) => NodeRule.Legendre(degree, Node(j)));

    public static double Node(int j) => Rule.Nodes[j];

    /// <summary>wⱼ = ∫₀¹ ℓⱼ dx.</summary>
    public static double Weight(int j) => Weights[j];

    /// <summary>Sᵢⱼ = ∫ ℓⱼ dx from 0 to node i.</summary>
    public static double WeightUpTo(int i, int j) => PartialWeights[(i * Count) + j];

    /// <summary>
    /// (2n + 1) Σ wⱼ Pₙ(xⱼ) yⱼ: the coefficient of the Legendre polynomial Pₙ in the polynomial with the values yⱼ.
    /// </summary>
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

    /// <summary>∫ ℓⱼ dx from 0 to the end, by Gauss's rule on that shorter interval.</summary>
    private static double Integral(int j, double end)
    {
        double sum = 0;
        for (int k = 0; k < Count; k++)
        {
            sum += Weights[k] * Rule.Basis(j, end * Node(k));
        }

        return end * sum;
    }

    /// <summary>An 8 × 8 table, row after row.</summary>
    private static double[] Tabulate(Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, Count * Count).Select(place => entry(place / Count, place % Count))];
}
