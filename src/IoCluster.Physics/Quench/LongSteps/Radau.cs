namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>
/// The nodes of a cell of lags, scaled to 0 ≤ x ≤ 1: its start, which it shares with the cell before, and 8 Radau
/// nodes, of which the last is its end. An equation that holds at those 8 damps what the cell cannot resolve.
/// </summary>
internal static class Radau
{
    public const int Degree = 8;

    /// <summary>
    /// The length of a buffer for the weights of a cell's 9 nodes, which are written in whole vectors.
    /// </summary>
    public const int Room = 2 * NodeRule.Lanes;

    /// <summary>The nodes inside the cell are the roots of P₈ − P₇.</summary>
    public static readonly NodeRule Rule =
        new([0, .. NodeRule.Roots(x => NodeRule.Legendre(Degree, x) - NodeRule.Legendre(Degree - 1, x)), 1]);

    private static readonly double[] Weights = AtEachNode(j => j == 0 ? 0 : Coefficient(j, degree: 0));

    /// <summary>The weights that give the Legendre coefficient of degree 7 from the values at the nodes.</summary>
    public static double[] NextToLastCoefficient { get; } = AtEachNode(j => Coefficient(j, Degree - 1));

    /// <summary>The same for degree 8.</summary>
    public static double[] LastCoefficient { get; } = AtEachNode(HighestCoefficient);

    public static double Node(int j) => Rule.Nodes[j];

    /// <summary>∫₀¹ ℓⱼ dx, which is 0 for the start.</summary>
    public static double Weight(int j) => Weights[j];

    private static double[] AtEachNode(Func<int, double> weight) => [.. Enumerable.Range(0, Degree + 1).Select(weight)];

    /// <summary>(2n + 1) ∫₀¹ ℓⱼ Pₙ dx, the coefficient of Pₙ in ℓⱼ. Gauss's rule is exact for it up to n = 7.</summary>
    private static double Coefficient(int j, int degree)
    {
        double integral = 0;
        for (int k = 0; k < Gauss.Count; k++)
        {
            double x = Gauss.Node(k);
            integral += Gauss.Weight(k) * Rule.Basis(j, x) * NodeRule.Legendre(degree, x);
        }

        return ((2 * degree) + 1) * integral;
    }

    /// <summary>The coefficient of P₈ in ℓⱼ. Every Pₙ(1) is 1, so the coefficients add up to ℓⱼ(1).</summary>
    private static double HighestCoefficient(int j)
    {
        double atEnd = j == Degree ? 1 : 0;
        return atEnd - Enumerable.Range(0, Degree).Sum(degree => Coefficient(j, degree));
    }
}
