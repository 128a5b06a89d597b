namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>
/// The nodes of a cell of lags, scaled to 0 ≤ x ≤ 1: its start, which it shares with the cell before, and 8 Radau
/// nodes, of which the last is its end. An equation that holds at those 8 damps what the cell cannot resolve.
/// </summary>
internal static class Radau
{
    public const int Degree = 8;

    /// <summary>The room that the weights of a cell's 9 nodes need.</summary>
    public const int Room = 2 * NodeRule.Lanes;

    public static readonly NodeRule Rule =
        new([0, .. NodeRule.Roots(x => NodeRule.Legendre(Degree, x) - NodeRule.Legendre(Degree - 1, x)), 1]);

    private static readonly double[] Weights =
        [.. Enumerable.Range(0, Degree + 1).Select(j => j == 0 ? 0 : Moment(j, 0))];

    /// <summary>The weights that give the Legendre coefficient of degree 7 from the values at the nodes.</summary>
    public static double[] NextToLastCoefficient { get; } =
        [.. Enumerable.Range(0, Degree + 1).Select(j => ((2 * Degree) - 1) * Moment(j, Degree - 1))];

    /// <summary>
    /// The same for degree 8: the polynomial less its lower terms, which Gauss's rule gives exactly, at x = 1.
    /// </summary>
    public static double[] LastCoefficient { get; } =
    [
        .. Enumerable.Range(0, Degree + 1).Select(j =>
            (j == Degree ? 1 : 0) - Enumerable.Range(0, Degree).Sum(degree => ((2 * degree) + 1) * Moment(j, degree))),
    ];

    public static double Node(int j) => Rule.Nodes[j];

    /// <summary>∫₀¹ ℓⱼ dx, which is 0 for the start.</summary>
    public static double Weight(int j) => Weights[j];

    private static double Moment(int j, int degree) => Enumerable.Range(0, Gauss.Count)
        .Sum(k => Gauss.Weight(k) * Rule.Basis(j, Gauss.Node(k)) * NodeRule.Legendre(degree, Gauss.Node(k)));
}
