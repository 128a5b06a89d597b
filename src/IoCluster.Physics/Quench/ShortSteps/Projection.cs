namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>The least-squares polynomial on a cell, from the polynomials on its left and its right part.</summary>
internal sealed class Projection
{
    /// <summary>For each node of the two parts, every ℓᵢ of the whole cell there, and that node's weight.</summary>
    private readonly double[] _basis = new double[2 * Gauss.Count * Gauss.Count];
    private readonly double[] _weights = new double[2 * Gauss.Count];

    /// <summary>Sets the share of the cell that its left part has.</summary>
    public void Split(double share)
    {
        for (int j = 0; j < Gauss.Count; j++)
        {
            Gauss.Rule.Basis(share * Gauss.Node(j), BasisAt(j));
            Gauss.Rule.Basis(share + ((1 - share) * Gauss.Node(j)), BasisAt(Gauss.Count + j));
            _weights[j] = share * Gauss.Weight(j);
            _weights[Gauss.Count + j] = (1 - share) * Gauss.Weight(j);
        }
    }

    /// <summary>What node j of the left part adds to node i of the whole.</summary>
    public double FromLeft(int i, int j) => _weights[j] * BasisAt(j)[i] / Gauss.Weight(i);

    public double FromRight(int i, int j) => FromLeft(i, Gauss.Count + j);

    /// <summary>
    /// The root mean square of what the projection drops from these values. By Pythagoras it could be had more cheaply,
    /// but with only half the digits.
    /// </summary>
    public double Loss(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        Span<double> values = stackalloc double[2 * Gauss.Count];
        left.CopyTo(values);
        right.CopyTo(values[Gauss.Count..]);

        // The projection has the value (1/wᵢ) ∫₀¹ ℓᵢ(x) y(x) dx at node i of the whole cell.
        Span<double> whole = stackalloc double[Gauss.Count];
        for (int j = 0; j < values.Length; j++)
        {
            ReadOnlySpan<double> basis = BasisAt(j);
            double weighted = _weights[j] * values[j];
            for (int i = 0; i < Gauss.Count; i++)
            {
                whole[i] += weighted * basis[i];
            }
        }

        for (int i = 0; i < Gauss.Count; i++)
        {
            whole[i] /= Gauss.Weight(i);
        }

        // ∫₀¹ (y − its projection)² dx
        double square = 0;
        for (int j = 0; j < values.Length; j++)
        {
            ReadOnlySpan<double> basis = BasisAt(j);
            double dropped = values[j];
            for (int i = 0; i < Gauss.Count; i++)
            {
                dropped -= basis[i] * whole[i];
            }

            square += _weights[j] * dropped * dropped;
        }

        return Math.Sqrt(square);
    }

    private Span<double> BasisAt(int node) => _basis.AsSpan(node * Gauss.Count, Gauss.Count);
}
