using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// What a relative tolerance asks of each panel, and the constants of the error estimate. The form of each term follows
/// from the method. Its constant was fitted to random points, with a margin, and the tests check it on others.
/// </summary>
/// <param name="Tolerance">The relative error wanted in a time.</param>
/// <param name="Floor">An absolute error in C that is too small to matter.</param>
internal readonly record struct Accuracy(double Tolerance, double Floor = 1e-30)
{
    /// <summary>The relative error that a panel hands on, per unit of <see cref="Panel.Roughness"/>.</summary>
    public const double DriftPerRoughness = 4;

    /// <summary>
    /// The error within a panel, per unit of its tail. It is this large where a faint swing is too fast for the panel.
    /// </summary>
    public const double ErrorPerTail = 1.5;

    /// <summary>The relative rounding error of a tested residual, which is a sum of some hundred terms.</summary>
    private const double Rounding = 4e-15;

    /// <summary>How wide the panels may be, however smooth they look.</summary>
    public SwingGuard Guard { get; init; }

    /// <summary>
    /// The largest roughness of one panel, at which it hands on a fifth of the tolerance. Few panels come near it,
    /// since halving one divides its roughness by 2¹⁴.
    /// </summary>
    public double Roughness => Tolerance / (5 * DriftPerRoughness);

    /// <summary>The relative error that Newton's method may leave while the time doubles.</summary>
    public double Newton => Tolerance / 20;

    /// <summary>
    /// The error that a panel causes later, per unit of its tail and of the tail of C at the lag. It grows with the
    /// lag: a swing feeds back on itself through the kernel, so an error in it fades more slowly than the swing does.
    /// </summary>
    /// <param name="widths">The lag from the panel's end, in units of its width.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double CarriedPerTail(double widths) => 4 + (300 * widths * widths / (widths + 6));

    /// <summary>
    /// The factor by which the estimate is widened for a threshold just above a plateau at p ≥ 3. A faint swing still
    /// rides on the approach to it, and where the approach is about to overshoot, C₁₁ falls faster than its earlier
    /// errors fade. Without the factor, one random point in a few thousand there is outside its error, by up to 9
    /// times.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double PlateauMargin(in ReducedEquation equation, double threshold)
    {
        bool maySwing = equation.P > 2 && equation.Coupling.Fastest >= 0.5;
        return maySwing && Lingering.IsJustAboveSlowLevel(equation, threshold) ? 32 : 1;
    }

    /// <summary>
    /// By what factor a slow G₁₁ magnifies a rounding error in the force on it, C₁₁ T²/S − (1 − C₁₁) K₁₁/S. G₁₁ gives
    /// way until either the stiffness of that force or the memory of its own motion balances the error.
    /// </summary>
    /// <param name="equation">The equation.</param>
    /// <param name="g">G₁₁.</param>
    /// <param name="k">k₁₁.</param>
    /// <param name="slope">dk₁₁/dG₁₁.</param>
    /// <param name="motion">About how far G moves while the time grows 25-fold.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Give(in ReducedEquation equation, double g, double k, double slope, double motion)
    {
        double drop = Math.Abs(1 - equation.Shift - g);
        double strength = double.MaxNative(1 + k, equation.Friction * equation.Temperature);
        double stiffness = Math.Abs(1 + k - (drop * slope));
        double reach = drop + motion;

        // The last term only prevents 0/0.
        double resistance = (stiffness * reach) + (strength * motion) + 1e-300;
        return double.MaxNative(1, strength) * reach / resistance;
    }

    /// <summary>What rounding does to a G of this size, on the panel of this width and index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Noise(in ReducedEquation equation, double width, int index, double size, double give)
    {
        // Rounding makes a force in proportion to G, which grows with the number of cells in the memory integral.
        double force = Rounding * size * (1 + (index / 16.0));

        // At large γ, G₁₂ follows the derivative of G₁₁, whose rounding a narrow panel magnifies.
        double magnified = 4 * equation.CrossFriction / (width + equation.LeastFriction);
        return force * (1 + give + magnified);
    }
}
