namespace IoCluster.Physics.Barrier;

/// <summary>
/// Minus the Fokker–Planck operator of both copies on products of one-copy modes, without the stationary state:
/// <code>L = E + γ (b₁† b₂ − b₂† b₁) = √E (1 + γS) √E,    E = b₁† b₁ + b₂† b₂</code>
/// E is diagonal, and S is antisymmetric with a norm of at most 1. So L can be inverted to full relative precision,
/// however slow its slowest mode. A state is an n×n matrix X, row by row, with a row for each mode of copy 1.
/// </summary>
internal sealed class TwoCopyOperator
{
    /// <summary>The relative residual of an inversion.</summary>
    private const double Precision = 1e-10;

    private readonly int _n;
    private readonly double _gamma;
    private readonly double[] _b;
    private readonly double[] _bTransposed;

    /// <summary>1/√E for each product of modes, and 0 for the stationary state.</summary>
    private readonly double[] _inverseRoots;
    private readonly double[][] _scratch;

    public TwoCopyOperator(OneCopyModes modes, double gamma)
    {
        _n = modes.Rates.Length;
        _gamma = gamma;
        _b = modes.Lowering;
        _bTransposed = Build((i, j) => _b[(j * _n) + i]);
        _inverseRoots = Build((i, j) => i + j == 0 ? 0 : 1 / Math.Sqrt(modes.Rates[i] + modes.Rates[j]));
        _scratch = [new double[_n * _n], new double[_n * _n], new double[_n * _n]];
    }

    /// <summary>The multiplications made so far.</summary>
    public double Work { get; private set; }

    /// <summary>A state from its entries.</summary>
    public double[] Build(Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, _n * _n).Select(k => entry(k / _n, k % _n))];

    /// <summary>
    /// L⁻¹ X, or null if <see cref="Work"/> reaches the limit first. It takes some 12 |γ| iterations.
    /// </summary>
    public double[]? Invert(double[] state, double workLimit, Action? pulse)
    {
        // (1 + γS)⁻¹ = (1 − γS)(1 − γ²S²)⁻¹, and the last factor is positive: conjugate gradients find it.
        double[] residual = [.. state.Zip(_inverseRoots, (x, scale) => x * scale)];
        double[] direction = [.. residual];
        double[] solution = new double[state.Length];

        // These hold γS and γ²S² times the direction.
        double[] once = new double[state.Length];
        double[] twice = new double[state.Length];
        double norm = Dense.Dot(residual, residual);
        double goal = Precision * Precision * norm;
        while (norm > goal)
        {
            if (Work > workLimit)
            {
                return null;
            }

            Couple(direction, once);
            Couple(once, twice);
            double step = norm / (Dense.Dot(direction, direction) + Dense.Dot(once, once));
            Dense.AddScaled(solution, step, direction);
            Dense.AddScaled(residual, -step, direction);
            Dense.AddScaled(residual, step, twice);
            double previous = norm;
            norm = Dense.Dot(residual, residual);
            for (int k = 0; k < direction.Length; k++)
            {
                direction[k] = residual[k] + (norm / previous * direction[k]);
            }

            pulse?.Invoke();
        }

        Couple(solution, once);
        return [.. solution.Select((x, k) => (x - once[k]) * _inverseRoots[k])];
    }

    /// <summary>γS X. On a matrix, b₁† b₂ − b₂† b₁ acts as X → bᵀ X bᵀ − b X b.</summary>
    private void Couple(double[] state, double[] result)
    {
        double[] scaled = _scratch[0];
        double[] half = _scratch[1];
        double[] back = _scratch[2];
        for (int k = 0; k < state.Length; k++)
        {
            scaled[k] = state[k] * _inverseRoots[k];
        }

        Dense.Multiply(_bTransposed, scaled, half, _n);
        Dense.Multiply(half, _bTransposed, result, _n);
        Dense.Multiply(_b, scaled, half, _n);
        Dense.Multiply(half, _b, back, _n);
        for (int k = 0; k < state.Length; k++)
        {
            result[k] = _gamma * (result[k] - back[k]) * _inverseRoots[k];
        }

        Work += 4.0 * _n * _n * _n;
    }
}
