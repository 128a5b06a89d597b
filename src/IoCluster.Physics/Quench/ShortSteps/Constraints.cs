namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>
/// μ₁, μ₂ and q at the nodes of a step, which follow from H(t,t). They act back on H(t,t) at a rate of order γ²μ. That
/// is γ times faster than anything else, so plain iteration would need steps that are as much shorter. They are found
/// by Newton's method instead.
/// </summary>
/// <param name="isSymmetric">Whether q = 0 and μ₁ = μ₂ must hold.</param>
internal sealed class Constraints(bool isSymmetric)
{
    // Each node has three unknowns, and a residual for each of them, in this order.
    private const int Mu1Place = 0;
    private const int Mu2Place = 1;
    private const int OverlapPlace = 2;
    private const int PerNode = 3;
    private const int Unknowns = PerNode * Gauss.Count;

    /// <summary>The relative change by which a derivative is taken. A rough derivative is enough.</summary>
    private const double Nudge = 1e-7;

    private readonly double[] _values = new double[Unknowns];
    private readonly LinearSystem _jacobian = new(Unknowns);
    private readonly Corner[] _bath = new Corner[Gauss.Count];

    /// <summary>A copy of μ that is not nudged while a derivative is taken.</summary>
    private readonly Matrix2[] _unmovedMu = new Matrix2[Gauss.Count];
    private Cell _cell;
    private double _startOverlap;

    public Corner Bath(int node) => _bath[node];

    public Matrix2 Mu(int node) => new(_values[Place(node, Mu1Place)], 0, 0, _values[Place(node, Mu2Place)]);

    public double Overlap(int node) => _values[Place(node, OverlapPlace)];

    /// <summary>
    /// Aμ = μ + Γμ. Newton's derivatives see only Γμ, since a change of H cancels that of the first term.
    /// </summary>
    public Matrix2 Damping(int node)
    {
        Matrix2 turning = Matrix2.Mobility(_bath[node].Gamma) - Matrix2.Identity;
        return _unmovedMu[node] + (turning * Mu(node));
    }

    public void Begin(Protocol protocol, Cell cell, double overlap)
    {
        _cell = cell;
        _startOverlap = overlap;
        for (int node = 0; node < Gauss.Count; node++)
        {
            _bath[node] = protocol.At(cell.Node(node));
        }
    }

    /// <summary>
    /// Sets μ to what it is without coupling, plus a fixed shift, and holds q. At γ = 0 that is exact.
    /// </summary>
    public void Guess(Tile h, Matrix2 shift)
    {
        for (int node = 0; node < Gauss.Count; node++)
        {
            Set(node, UncoupledMu(h, node) + shift, _startOverlap);
        }
    }

    /// <summary>The mean over the step of what coupling adds to μ.</summary>
    public Matrix2 MeanShift(Tile h)
    {
        Matrix2 mean = default;
        for (int node = 0; node < Gauss.Count; node++)
        {
            mean += Gauss.Weight(node) * (Mu(node) - UncoupledMu(h, node));
        }

        return mean;
    }

    /// <summary>Finds the derivatives of the residuals, by nudging each unknown in turn.</summary>
    /// <param name="nextH">The H(t,t) that the next pass would give with the present unknowns.</param>
    /// <param name="rate">The size of μ.</param>
    public void Linearise(Func<Tile> nextH, double rate)
    {
        Span<double> unmoved = stackalloc double[Unknowns];
        Span<double> moved = stackalloc double[Unknowns];
        Residuals(nextH(), unmoved);
        _jacobian.Reset(Unknowns);
        for (int column = 0; column < Unknowns; column++)
        {
            double value = _values[column];
            bool isOverlap = column % PerNode == OverlapPlace;
            double nudge = isOverlap ? Nudge : Nudge * (rate + Math.Abs(value));
            _values[column] = value + nudge;
            Residuals(nextH(), moved);
            _values[column] = value;
            for (int row = 0; row < Unknowns; row++)
            {
                _jacobian[row, column] = (moved[row] - unmoved[row]) / nudge;
            }
        }

        _jacobian.Factor();
    }

    /// <summary>One step of Newton's method.</summary>
    public void Improve(Tile h)
    {
        Span<double> correction = stackalloc double[Unknowns];
        Residuals(h, correction);
        _jacobian.Solve(correction);
        for (int k = 0; k < Unknowns; k++)
        {
            _values[k] -= correction[k];
        }

        // This restores the symmetry, and brings the unmoved μ up to date.
        for (int node = 0; node < Gauss.Count; node++)
        {
            Set(node, Mu(node), Overlap(node));
        }
    }

    private static int Place(int node, int unknown) => (PerNode * node) + unknown;

    private void Set(int node, Matrix2 mu, double overlap)
    {
        _unmovedMu[node] = isSymmetric ? QuenchEquations.Symmetrised(mu) : mu;
        _values[Place(node, Mu1Place)] = _unmovedMu[node].M11;
        _values[Place(node, Mu2Place)] = _unmovedMu[node].M22;
        _values[Place(node, OverlapPlace)] = isSymmetric ? 0 : overlap;
    }

    private Matrix2 UncoupledMu(Tile h, int node) =>
        QuenchEquations.Multipliers(_bath[node] with { Gamma = 0 }, overlap: 0, h[node, node]);

    /// <summary>By how much μ misses what the spheres demand, and q misses q₀ + ∫ dq/dt dt.</summary>
    private void Residuals(Tile h, Span<double> residuals)
    {
        Span<double> slopes = stackalloc double[Gauss.Count];
        for (int node = 0; node < Gauss.Count; node++)
        {
            Matrix2 miss = Mu(node) - QuenchEquations.Multipliers(_bath[node], Overlap(node), h[node, node]);
            residuals[Place(node, Mu1Place)] = miss.M11;
            residuals[Place(node, Mu2Place)] = miss.M22;
            slopes[node] = QuenchEquations.OverlapSlope(_bath[node], Overlap(node), Mu(node), h[node, node]);
        }

        for (int node = 0; node < Gauss.Count; node++)
        {
            double gain = 0;
            for (int j = 0; j < Gauss.Count; j++)
            {
                gain += _cell.Length * Gauss.WeightUpTo(node, j) * slopes[j];
            }

            residuals[Place(node, OverlapPlace)] = Overlap(node) - _startOverlap - gain;
        }
    }
}
