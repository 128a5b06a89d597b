using System.Numerics;

namespace IoCluster.Physics.Oscillator;

/// <summary>
/// Two coupled copies in V = kx²/2. The coupling only turns them round the well, and no decay gets faster.
/// </summary>
internal sealed record HarmonicPair(double Stiffness, double Temperature, double Gamma)
{
    /// <summary>2kγ².</summary>
    public double EntropyProduction => 2 * Stiffness * Gamma * Gamma;

    /// <summary>The largest entry of F A − (C(t) − C(0))/T, over times from 2⁻²⁰/k to 32/k.</summary>
    public double FdtResidual => Enumerable.Range(-20, 26).Max(power => ResidualAt(Math.ScaleB(1 / Stiffness, power)));

    /// <summary>The eigenvalue k (n₁ + n₂ + iγ (n₁ − n₂)) of minus the Fokker–Planck operator.</summary>
    public Complex Rate(int n1, int n2) => Stiffness * new Complex(n1 + n2, Gamma * (n1 - n2));

    /// <summary>C(t) = (T/k) exp(−k A t).</summary>
    public Matrix2 Correlation(double t)
    {
        double amplitude = Temperature / Stiffness * Math.Exp(-Stiffness * t);

        // At a very late time the angle can overflow, and its sine would be NaN.
        (double sin, double cos) = amplitude == 0 ? (0, 0) : Math.SinCos(Stiffness * Gamma * t);
        return amplitude * new Matrix2(cos, sin, -sin, cos);
    }

    /// <summary>
    /// F(t) = −∫₀ᵗ R ds, where R′ = −k A R and R(0) = 1. It is integrated without the help of C, so that the accidental
    /// FDT is a test: by a series up to a short time, and then by F(2t) = F(t) + R(t) F(t).
    /// </summary>
    public Matrix2 IntegratedResponse(double t)
    {
        // So many terms reach rounding, since the short time keeps the argument of the series below 1/2.
        const int Terms = 16;

        // R has fallen below rounding by t = 50/k, and F no longer changes.
        t = Math.Min(t, 50 / Stiffness);
        Matrix2 generator = -Stiffness * Matrix2.Mobility(Gamma);
        int doublings = t == 0 ? 0 : Math.Max(0, Math.ILogB(t * generator.Size) + 3);
        double shortTime = Math.ScaleB(t, -doublings);
        Matrix2 term = Matrix2.Identity;
        Matrix2 response = default;
        Matrix2 integral = default;
        for (int order = 1; order <= Terms; order++)
        {
            response += term;
            integral -= shortTime / order * term;
            term = shortTime / order * (generator * term);
        }

        for (int i = 0; i < doublings; i++)
        {
            integral += response * integral;
            response *= response;
        }

        return integral;
    }

    private double ResidualAt(double time)
    {
        Matrix2 fromResponse = IntegratedResponse(time) * Matrix2.Mobility(Gamma);
        Matrix2 fromCorrelation = 1 / Temperature * (Correlation(time) - Correlation(0));
        return (fromResponse - fromCorrelation).Size;
    }
}
