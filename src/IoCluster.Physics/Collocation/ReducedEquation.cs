using System.Numerics;
using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The equation of two coupled p-spin copies at infinite N:
/// <code>
///   A⁻¹ C′(t) + T C(t) + (1/T) ∫₀ᵗ K(t−s) C′(s) ds = 0,    C(0) = 1,    K_ab = (p/2) C_ab^(p−1),    A = [[1, −γ], [γ, 1]].
/// </code>
/// On a plateau its terms nearly cancel, and rounding would swamp what is left. So it is solved for G = C − q·1, where q is
/// the plateau at or below T_d and the critical plateau above. With K_q = (p/2) q^(p−1) and S = T² + K_q it reads
/// <code>
///   (T/S) A⁻¹ G′ + G + Drive·1 + ∫₀ᵗ k(t−s) G′(s) ds = 0,    k = (K − K_q·1)/S,    Drive = (T² q − K_q (1 − q))/S.
/// </code>
/// </summary>
internal readonly struct ReducedEquation
{
    /// <summary>
    /// Where C <see cref="CanRevive"/>, a quiet must last until this multiple of its start. The first beat is the
    /// longest, and its top comes at 1.34 times the time of its node.
    /// </summary>
    public const double LongestBeat = 1.6;

    private readonly double _kernelAtShift;
    private readonly double _norm;
    private readonly double _amplitude;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReducedEquation(Mixture model, double temperature, double gamma)
    {
        (Model, Temperature, Gamma) = (model, temperature, gamma);
        P = model.TermSpan[^1].Power;
        Epsilon = model.Epsilon(temperature);
        Plateau = model.Plateau(temperature);
        Shift = Epsilon > 0 ? model.CriticalPlateau : Plateau;
        double critical = model.DynamicalTemperature;
        _kernelAtShift = model.Derivative(Shift);
        _norm = (temperature * temperature) + _kernelAtShift;
        _amplitude = 1 / (2 * _norm);

        // K_q (1 − q) is T_d² q on the critical plateau, and T² q on a true one.
        Drive = Epsilon > 0 ? Shift * (temperature - critical) * (temperature + critical) / _norm : 0;
        Friction = temperature / (_norm * (1 + (gamma * gamma)));
        Stiffness = Math.Abs(1 - (model.Derivative(Shift, order: 2) * (1 - Shift) / _norm));
        KernelPerTemperature = _kernelAtShift / (temperature * temperature);
        Mu = temperature + (model.Derivative(1) / temperature);

        // Further from T = 1 the fast swing is not faint beside the slow motion, and the tails of the panels follow it.
        bool hasFaintSwing = P == 2 && temperature is > 0.5 and < 2 && Math.Abs(gamma) >= 1;
        SwingFrequency = hasFaintSwing ? (Mu + 2) * Math.Abs(gamma) : 0;
    }

    public Mixture Model { get; }

    public int P { get; }

    public double Temperature { get; }

    public double Gamma { get; }

    public double Epsilon { get; }

    /// <summary>The limit of C₁₁.</summary>
    public double Plateau { get; }

    /// <summary>q.</summary>
    public double Shift { get; }

    public double Drive { get; }

    /// <summary>(T/S) A⁻¹ = Friction · [[1, γ], [−γ, 1]].</summary>
    public double Friction { get; }

    /// <summary>The force that pulls a small, slow G₁₁ back to 0, per unit of G₁₁. It vanishes at T_d.</summary>
    public double Stiffness { get; }

    /// <summary>K_q/T².</summary>
    public double KernelPerTemperature { get; }

    /// <summary>μ = T + p/(2T). At first C moves at the rates μ (1 ± iγ).</summary>
    public double Mu { get; }

    /// <summary>The angular frequency of the faint, lasting <see cref="Swing"/>, or 0 if there is none.</summary>
    public double SwingFrequency { get; }

    /// <summary>The shortest time scale, 1/(μ √(1+γ²)).</summary>
    public double FirstLength => 1 / (Mu * Math.Sqrt(1 + (Gamma * Gamma)));

    /// <summary>
    /// The relative error of times beyond the critical plateau, which go like ε^−1.77, because T and T_d are each known only
    /// to half a unit in the last place.
    /// </summary>
    public double RoundingOfLongTimes => Epsilon > 0 ? 4e-16 / Epsilon : 0;

    /// <summary>
    /// The amplitude of that swing in C. It follows from C′ = −T e^(−aμt) I₁(2at)/t, with a = 1 − iγ, at large |a| t.
    /// In its first few periods it is not yet apart from the rest of the motion, and counts as 0.
    /// </summary>
    public double SwingHeight(double time)
    {
        double turned = time * Math.Sqrt(1 + (Gamma * Gamma));
        double height =
            Temperature * Math.Exp(-(Mu + 2) * time) / ((Mu + 2) * turned * Math.Sqrt(4 * Math.PI * turned));
        return turned < 4 ? 0 : height;
    }

    /// <summary>
    /// Whether C can all but come to rest, and then swing up again to this level. Where the kernel is linear about the
    /// limit, C is a band of frequencies, whose edges beat like 2J₁(x)/x. That takes weak damping, and a T far from
    /// T_d, where neither edge outweighs the other. The first and highest revival is 0.133 of the whole drop.
    /// </summary>
    public bool CanRevive(double level)
    {
        bool hasTwoEdges = Epsilon < -0.3 || (P == 2 && Epsilon > 0.5);
        return hasTwoEdges && Math.Abs(Gamma) >= 4 && level - Plateau < 0.2 * (1 - Plateau);
    }

    /// <summary>k and its derivative dk/dG, entry by entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Kernel<T>(T g11, T c12, T c21, out T k11, out T k12, out T k21, out T slope11, out T slope12, out T slope21)
        where T : unmanaged, IRegister<T>
    {
        k11 = k12 = k21 = slope11 = slope12 = slope21 = 0;
        foreach ((int p, double weight) in Model.TermSpan)
        {
            // Powers up to n = p − 2 by squaring. On the diagonal, excess = C₁₁ⁿ − qⁿ is formed without a subtraction.
            int n = p - 2;
            T c11 = g11 + Shift, excess = n == 0 ? 0 : g11, power12 = n == 0 ? 1 : c12, power21 = n == 0 ? 1 : c21;
            double shiftPower = n == 0 ? 1 : Shift;
            for (int bit = BitOperations.Log2((uint)n) - 1; bit >= 0; bit--)
            {
                (excess, power12, power21) = (excess * (excess + (2 * shiftPower)), power12 * power12, power21 * power21);
                shiftPower *= shiftPower;
                if (((n >> bit) & 1) == 1)
                {
                    (excess, power12, power21) = ((excess * c11) + (shiftPower * g11), power12 * c12, power21 * c21);
                    shiftPower *= Shift;
                }
            }

            T amplitude = p * weight * _amplitude, slope = (p - 1) * p * weight * _amplitude;
            k11 += amplitude * ((excess * c11) + (shiftPower * g11));
            k12 += amplitude * power12 * c12;
            k21 += amplitude * power21 * c21;
            slope11 += slope * (excess + shiftPower);
            slope12 += slope * power12;
            slope21 += slope * power21;
        }
    }

    /// <summary>A change in K from the same in k.</summary>
    public double KernelChange(double change) => change * _norm;

    /// <summary>K₁₁ from k₁₁.</summary>
    public double FullKernel(double kernel) => (kernel * _norm) + _kernelAtShift;

    /// <summary>
    /// ∫₀^∞ C₁₁ dt above T_d, by the sum rule ∫C = (A⁻¹ + ∫K / T) / T. K dies out p − 1 times as fast as C, and the swings of C,
    /// which nearly cancel, are summed exactly. At p = 2, where K is C, the rule needs no integral.
    /// </summary>
    public double IntegratedTime(double kernelIntegral) => P == 2
        ? Temperature / ((Temperature - 1) * (Temperature + 1) * (1 + (Gamma * Gamma)))
        : ((1 / (1 + (Gamma * Gamma))) + (kernelIntegral / Temperature)) / Temperature;
}
