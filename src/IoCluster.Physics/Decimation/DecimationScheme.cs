namespace IoCluster.Physics.Decimation;

/// <summary>
/// The paper's integrator: second-order backward differences on an even grid which, when it is full, keeps every other
/// point and doubles its step. It is plain scalar code, as it is the yardstick for the speed of the other methods.
/// </summary>
internal sealed class DecimationScheme
{
    /// <summary>
    /// The self-check fails at this <see cref="Defect"/>. Rounding alone stays a thousand times below it.
    /// </summary>
    private const double MaxDefect = 1e-8;

    private readonly FullEquations _equations;
    private readonly int _intervals;
    private readonly GridFunction _c;
    private readonly GridFunction _f;

    /// <summary>N(t) = ∫₀ᵗ M ds.</summary>
    private readonly GridFunction _n;
    private readonly NewtonSolver _newton;
    private readonly double[] _unknowns = new double[8];

    /// <summary>A power of two near T |A|, by which F becomes a number of order 1 without any rounding.</summary>
    private readonly double _scaleOfF;

    private Moment _now;

    /// <summary>The index of the newest point of the grid.</summary>
    private int _last;
    private double _mixedEnergy;

    // What is known of the two equations for the new point before it is found.
    private Matrix2 _inverseLeft;
    private Matrix2 _knownOfC;
    private Matrix2 _knownOfF;

    /// <param name="equations">What to integrate.</param>
    /// <param name="gridSize">M, which sets the time that the first grid covers.</param>
    /// <param name="coarsening">The grid has M over this many intervals, rounded down to an even number.</param>
    public DecimationScheme(FullEquations equations, int gridSize, int coarsening)
    {
        _equations = equations;
        _intervals = gridSize / coarsening / 2 * 2;
        _c = new(_intervals);
        _f = new(_intervals);
        _n = new(_intervals);
        _newton = new NewtonSolver(_unknowns.Length, Residuals);
        _scaleOfF = Math.ScaleB(1, Math.ILogB(equations.Temperature * equations.Drift));
        Step = FirstSpan(equations, gridSize) / _intervals;
        _now = equations.Start;
        _mixedEnergy = -equations.Model.Value(1) / equations.Temperature;
        _c.Values[0] = _now.C;

        // Backward differences and cubics need earlier points. These steps are so short that Euler's rule is exact
        // enough.
        while (_last < 3)
        {
            Matrix2 slopeOfC = equations.LocalSlopeOfC(_now) + (_now.N * _now.C);
            Matrix2 slopeOfF = equations.LocalSlopeOfF(_now) + (_now.N * _now.F);
            Accept(_now.C + (Step * slopeOfC), _now.F + (Step * slopeOfF));
        }
    }

    public double Step { get; private set; }

    /// <summary>The time of the newest point.</summary>
    public double Time => _last * Step;

    public Matrix2 Mu => _now.Mu;

    /// <summary>Per spin. It follows from μ only in a pure model, and is integrated in any other.</summary>
    public double Energy => _equations.IsPure ? _equations.PureEnergy(Mu) : _mixedEnergy;

    /// <summary>The largest residual of the accidental FDT so far.</summary>
    public double FdtResidual { get; private set; }

    /// <summary>The largest relative departure so far from the accidental FDT or from the equilibrium μ.</summary>
    public double Defect { get; private set; }

    /// <summary>C at <paramref name="steps"/> from the newest point, between −3 and 0.</summary>
    public Matrix2 C(double steps = 0) => _c.Near(_last, steps);

    /// <summary>F at <paramref name="steps"/> from the newest point, between −3 and 0.</summary>
    public Matrix2 F(double steps = 0) => _f.Near(_last, steps);

    /// <summary>Finds the next point. Returns false if there is none, or if the self-check fails.</summary>
    public bool Advance()
    {
        if (_last == _intervals)
        {
            _c.Decimate();
            _f.Decimate();
            _n.Decimate();
            _last /= 2;
            Step *= 2;
        }

        // With ΔX = X_n − X_(n−1), X′ = (3 ΔX_n − ΔX_(n−1)) / 2h. The terms that are linear in ΔX_n go to the left.
        _inverseLeft = ((1.5 / Step * Matrix2.Identity) + (_equations.A * _now.Mu) - _n.Means[1]).Inverse;
        _knownOfC = KnownMemory(_c) + (0.5 / Step * _c.Changes[_last]);
        _knownOfF = KnownMemory(_f) + (0.5 / Step * _f.Changes[_last]);

        // The guess continues the last cubic. Plain iteration from it would crawl on the plateau, unlike Newton's.
        Pack(C(1), F(1), _unknowns);
        if (!_newton.Solve(_unknowns))
        {
            return false;
        }

        (Matrix2 c, Matrix2 f) = Unpack(_unknowns);
        Accept(c, f);
        return Defect <= MaxDefect;
    }

    /// <summary>
    /// The time that the first grid covers: M steps of the paper's 10⁻¹⁰. The steps are shorter where the fastest
    /// motion needs it, since Euler's error is (step × rate)².
    /// </summary>
    private static double FirstSpan(FullEquations equations, int gridSize) =>
        gridSize * Math.Min(1e-10, 1e-7 / equations.FastestRate);

    /// <summary>
    /// The memory integral at the new point n, but for its two terms that hold that point. It is cut at m = n/2, and on
    /// each side the factor that varies fast enters by its means (bars):
    /// <code>∫₀ᵗ M(t−s) X(s) ds = N_m X_(n−m) + Σ_(j=1..m) N̄_j ΔX_(n−j+1) + Σ_(j=1..n−m) ΔN_(n−j+1) X̄_j</code>
    /// </summary>
    private Matrix2 KnownMemory(GridFunction x)
    {
        int n = _last + 1;
        int m = n / 2;
        Matrix2[] meansOfN = _n.Means;
        Matrix2[] changesOfN = _n.Changes;
        Matrix2[] meansOfX = x.Means;
        Matrix2[] changesOfX = x.Changes;
        Matrix2 sum = default;
        for (int j = 2; j <= m; j++)
        {
            sum += meansOfN[j] * changesOfX[n - j + 1];
        }

        for (int j = 2; j <= n - m; j++)
        {
            sum += changesOfN[n - j + 1] * meansOfX[j];
        }

        return sum + (_n.Values[m] * x.Values[n - m]);
    }

    /// <summary>
    /// The right sides less the left ones, for a trial C and F at the new point, as corrections to them.
    /// </summary>
    private void Residuals(double[] trial, double[] residuals)
    {
        (Matrix2 c, Matrix2 f) = Unpack(trial);
        Moment next = _equations.Next(_now, c, f);
        Matrix2 changeOfN = next.N - _now.N;
        Matrix2 weight = _n.Means[1] - (1.5 / Step * Matrix2.Identity);
        Matrix2 ofC = _equations.LocalSlopeOfC(next) + _knownOfC + (changeOfN * _c.Means[1]) + (weight * (c - _now.C));
        Matrix2 ofF = _equations.LocalSlopeOfF(next) + _knownOfF + (changeOfN * _f.Means[1]) + (weight * (f - _now.F));
        Pack(_inverseLeft * ofC, _inverseLeft * ofF, residuals);
    }

    private void Accept(Matrix2 c, Matrix2 f)
    {
        if (!_equations.IsPure)
        {
            _mixedEnergy += _equations.EnergyChange(_now, c, f);
        }

        _now = _equations.Next(_now, c, f);
        _last++;
        _c.Append(_last, c);
        _f.Append(_last, f);
        _n.Append(_last, _now.N);

        double driftOfMu = (_now.Mu - (_equations.EquilibriumMu * Matrix2.Identity)).Size / _equations.EquilibriumMu;
        FdtResidual = Math.Max(FdtResidual, _equations.FdtResidual(c, f));
        Defect = Math.Max(Defect, Math.Max(driftOfMu, _equations.Temperature * FdtResidual));
    }

    private void Pack(Matrix2 c, Matrix2 f, double[] x)
    {
        (x[0], x[1], x[2], x[3]) = c;
        (x[4], x[5], x[6], x[7]) = _scaleOfF * f;
    }

    private (Matrix2 C, Matrix2 F) Unpack(double[] x) =>
        (new(x[0], x[1], x[2], x[3]), 1 / _scaleOfF * new Matrix2(x[4], x[5], x[6], x[7]));
}
