namespace IoCluster.Physics.Decimation;

/// <summary>The unknown functions at one time.</summary>
/// <param name="C">The correlations.</param>
/// <param name="F">The integrated response.</param>
/// <param name="K">The kernel (p/2) C_ab^(p−1).</param>
/// <param name="N">∫₀ᵗ M ds.</param>
/// <param name="Mu">The diagonal matrix that keeps each copy on its sphere.</param>
/// <param name="MuIntegrals">The two integrals in μ.</param>
internal readonly record struct Moment(Matrix2 C, Matrix2 F, Matrix2 K, Matrix2 N, Matrix2 Mu, Matrix2 MuIntegrals);

/// <summary>
/// The equations of the two copies before the accidental FDT is assumed. With R = −F′ and f″(c) = p(p−1)c^(p−2)/2:
/// <code>
///   M  = A [ f″(C) ∘ (R A) ]
///   F′ = −1 − A μ F + ∫₀ᵗ M(t−s) F(s) ds                          F(0) = 0
///   C′ = −A μ C + ∫₀ᵗ M(t−s) C(s) ds + A K / T                    C(0) = 1
///   μ  = Diag[ T + ∫₀ᵗ M Cᵀ ds + ∫₀ᵗ A K Aᵀ Rᵀ ds + A K Cᵀ / T ]
/// </code>
/// </summary>
internal sealed class FullEquations(int p, double temperature, double gamma)
{
    public int P => p;

    public double Temperature => temperature;

    public double Gamma => gamma;

    public Matrix2 A { get; } = Matrix2.Mobility(gamma);

    /// <summary>|A| = √(1 + γ²).</summary>
    public double Drift { get; } = double.Hypot(1, gamma);

    /// <summary>μ in equilibrium. The integration does not use it; the self-check does.</summary>
    public double EquilibriumMu { get; } = temperature + (p / (2 * temperature));

    /// <summary>The rate of the fastest motion, |A| μ.</summary>
    public double FastestRate => Drift * EquilibriumMu;

    public Moment Start
    {
        get
        {
            Matrix2 kernel = p / 2.0 * Matrix2.Identity;
            return new(Matrix2.Identity, default, kernel, default, Mu(default, kernel, Matrix2.Identity), default);
        }
    }

    /// <summary>C′ without the memory integral.</summary>
    public Matrix2 LocalSlopeOfC(in Moment now) => A * ((1 / temperature * now.K) - (now.Mu * now.C));

    /// <summary>F′ without the memory integral.</summary>
    public Matrix2 LocalSlopeOfF(in Moment now) => (-1 * Matrix2.Identity) - (A * (now.Mu * now.F));

    /// <summary>Everything that follows from C and F one step after <paramref name="before"/>, by the trapezoid rule.</summary>
    public Moment Next(in Moment before, Matrix2 c, Matrix2 f)
    {
        // f″ is taken as the secant (K(c₁) − K(c₀)) / (c₁ − c₀) = (p/2) Σ c₁^i c₀^(p−2−i). Only then does the sum for N
        // telescope as the integral does, and keep the plateau in its place.
        Matrix2 power = new(p / 2.0, p / 2.0, p / 2.0, p / 2.0);
        Matrix2 secant = default;
        for (int i = 1; i < p; i++)
        {
            secant = Matrix2.Entrywise(secant, before.C) + power;
            power = Matrix2.Entrywise(power, c);
        }

        Matrix2 response = (before.F - f) * A; // ∫ R A ds over the step
        Matrix2 memory = A * Matrix2.Entrywise(secant, response); // ∫ M ds over the step
        Matrix2 integrals = before.MuIntegrals
            + (0.5 * ((memory * (before.C + c).Transposed) + (A * (before.K + power) * response.Transposed)));
        return new(c, f, power, before.N + memory, Mu(integrals, power, c), integrals);
    }

    /// <summary>The energy per spin, (T − μ)/p.</summary>
    public double Energy(Matrix2 mu) => (temperature - ((mu.M11 + mu.M22) / 2)) / p;

    /// <summary>How far the accidental FDT is from true: the largest entry of F A − (C − 1)/T.</summary>
    public double FdtResidual(Matrix2 c, Matrix2 f) => ((f * A) - (1 / temperature * (c - Matrix2.Identity))).Size;

    private Matrix2 Mu(Matrix2 integrals, Matrix2 kernel, Matrix2 c) =>
        ((temperature * Matrix2.Identity) + integrals + (1 / temperature * (A * kernel * c.Transposed))).Diagonal;
}
