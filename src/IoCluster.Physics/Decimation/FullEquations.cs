using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Decimation;

/// <summary>The unknown functions at one time.</summary>
/// <param name="C">The correlations.</param>
/// <param name="F">The integrated response.</param>
/// <param name="K">The kernel f′(C), entry by entry.</param>
/// <param name="N">∫₀ᵗ M ds.</param>
/// <param name="Mu">The diagonal matrix that keeps each copy on its sphere.</param>
/// <param name="MuIntegrals">The two integrals in μ.</param>
internal readonly record struct Moment(Matrix2 C, Matrix2 F, Matrix2 K, Matrix2 N, Matrix2 Mu, Matrix2 MuIntegrals);

/// <summary>
/// The equations of the two copies before the accidental FDT is assumed. With R = −F′ and K = f′(C):
/// <code>
///   M  = A [ f″(C) ∘ (R A) ]
///   F′ = −1 − A μ F + ∫₀ᵗ M(t−s) F(s) ds                          F(0) = 0
///   C′ = −A μ C + ∫₀ᵗ M(t−s) C(s) ds + A K / T                    C(0) = 1
///   μ  = Diag[ T + ∫₀ᵗ M Cᵀ ds + ∫₀ᵗ A K Aᵀ Rᵀ ds + A K Cᵀ / T ]
/// </code>
/// </summary>
internal sealed class FullEquations(Mixture model, double temperature, double gamma)
{
    /// <summary>The equations of the paper, for the pure p-spin.</summary>
    public FullEquations(int p, double temperature, double gamma)
        : this(Mixture.Pure(p), temperature, gamma)
    {
    }

    public Mixture Model => model;

    /// <summary>Whether the model is the paper's, with one term of weight 1.</summary>
    public bool IsPure { get; } = model.Terms.Count == 1 && model.Terms[0].Weight == 1;

    public double Temperature => temperature;

    public double Gamma => gamma;

    public Matrix2 A { get; } = Matrix2.Mobility(gamma);

    /// <summary>|A| = √(1 + γ²).</summary>
    public double Drift { get; } = double.Hypot(1, gamma);

    /// <summary>μ in equilibrium. The integration does not use it; the self-check does.</summary>
    public double EquilibriumMu { get; } = temperature + (model.Derivative(1) / temperature);

    /// <summary>The rate of the fastest motion, |A| μ.</summary>
    public double FastestRate => Drift * EquilibriumMu;

    public Moment Start
    {
        get
        {
            Matrix2 kernel = model.Derivative(1) * Matrix2.Identity;
            Matrix2 mu = Mu(integrals: default, kernel, c: Matrix2.Identity);
            return new Moment(C: Matrix2.Identity, F: default, K: kernel, N: default, Mu: mu, MuIntegrals: default);
        }
    }

    /// <summary>C′ without the memory integral.</summary>
    public Matrix2 LocalSlopeOfC(in Moment now) => A * ((1 / temperature * now.K) - (now.Mu * now.C));

    /// <summary>F′ without the memory integral.</summary>
    public Matrix2 LocalSlopeOfF(in Moment now) => (-1 * Matrix2.Identity) - (A * (now.Mu * now.F));

    /// <summary>
    /// Everything that follows from C and F one step after <paramref name="before"/>, by the trapezoid rule.
    /// </summary>
    public Moment Next(in Moment before, Matrix2 c, Matrix2 f)
    {
        // f″ is taken as the secant of K. Only then does the sum for N telescope as the integral does, and keep the
        // plateau in its place.
        (Matrix2 kernel, Matrix2 secant) = WithSecant(order: 1, before.C, c);
        Matrix2 response = (before.F - f) * A; // ∫ R A ds over the step
        Matrix2 memory = A * Matrix2.Entrywise(secant, response); // ∫ M ds over the step
        Matrix2 ofMemory = memory * (before.C + c).Transposed; // 2 ∫ M Cᵀ ds over the step
        Matrix2 ofNoise = A * (before.K + kernel) * response.Transposed; // 2 ∫ A K Aᵀ Rᵀ ds over the step
        Matrix2 integrals = before.MuIntegrals + (0.5 * (ofMemory + ofNoise));
        return new(c, f, kernel, before.N + memory, Mu(integrals, kernel, c), integrals);
    }

    /// <summary>
    /// The change of the energy per spin, E_a = −Σ_b [ ∫₀ᵗ f′(C) ∘ (R A) ds + f(C)/T ]_ab, over a step. It is the mean
    /// of the two copies, and f′ is the secant of f.
    /// </summary>
    public double EnergyChange(in Moment before, Matrix2 c, Matrix2 f)
    {
        Matrix2 secant = WithSecant(order: 0, before.C, c).Secant;
        Matrix2 response = (before.F - f) * A;
        Matrix2 change = Matrix2.Entrywise(secant, response + (1 / temperature * (c - before.C)));
        return -(change.M11 + change.M12 + change.M21 + change.M22) / 2;
    }

    /// <summary>The energy per spin of a pure model, where it follows from μ: (T − μ)/p.</summary>
    public double PureEnergy(Matrix2 mu) => (temperature - ((mu.M11 + mu.M22) / 2)) / model.Terms[0].Power;

    /// <summary>How far the accidental FDT is from true: the largest entry of F A − (C − 1)/T.</summary>
    public double FdtResidual(Matrix2 c, Matrix2 f) => ((f * A) - (1 / temperature * (c - Matrix2.Identity))).Size;

    /// <summary>
    /// g(c₁) and the secant (g(c₁) − g(c₀))/(c₁ − c₀), entry by entry, where g is f at order 0 and f′ at order 1. The
    /// secant of cⁿ is Σ c₁^i c₀^(n−1−i), which needs no subtraction.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Matrix2 Value, Matrix2 Secant) WithSecant(int order, Matrix2 c0, Matrix2 c1)
    {
        Matrix2 value = default;
        Matrix2 secant = default;
        foreach ((int p, double weight) in model.TermSpan)
        {
            double factor = order == 0 ? weight / 2 : weight * p / 2;
            Matrix2 power = new(factor, factor, factor, factor);
            Matrix2 sum = default;
            for (int i = order; i < p; i++)
            {
                sum = Matrix2.Entrywise(sum, c0) + power;
                power = Matrix2.Entrywise(power, c1);
            }

            value += power;
            secant += sum;
        }

        return (value, secant);
    }

    private Matrix2 Mu(Matrix2 integrals, Matrix2 kernel, Matrix2 c) =>
        ((temperature * Matrix2.Identity) + integrals + (1 / temperature * (A * kernel * c.Transposed))).Diagonal;
}
