using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The faint, fast swing that rides on a slow decay. Panels that are too wide for it damp it away, and later tails then
/// show no trace of it. At p = 2 the kernel is linear in every entry, which gives the Laplace transform of C a branch
/// point at −(μ + 2)(1 − iγ), and at large γ the swing fades only like t^−3/2. What the panels lose is then counted
/// from its known height. At p ≥ 3 it dies out exponentially, within some tens of periods, and a margin covers it.
/// </summary>
internal static unsafe class Swing
{
    /// <summary>
    /// Radau's method errs by 7! 8!/(15! 16!) θ¹⁶ in a step of θ radians. This is twice that, as a margin.
    /// </summary>
    private const double StepError = 1.5e-17;

    /// <summary>A swing that comes out in the opposite phase is off by twice its height.</summary>
    private const double MostLost = 2;

    /// <summary>
    /// The rate at which the other terms of a mixture damp the swing, per radian and per unit of their share of f′(1).
    /// Measured rates are 1 to 20 times this.
    /// </summary>
    private const double MixedDamping = 0.01;

    /// <summary>Its angular frequency, or 0 if there is none.</summary>
    public static double FrequencyOf(in ReducedEquation equation)
    {
        // Temperatures and rates are in units of the root of the weight of q². Further from T = 1 the fast swing is not
        // faint beside the slow motion, and the tails of the panels follow it.
        double unit = Math.Sqrt(equation.LinearWeight);
        bool isFaint = equation.Temperature > 0.5 * unit && equation.Temperature < 2 * unit;
        bool swings = equation.Coupling.Fastest >= 1;
        return isFaint && swings ? (equation.Mu + (2 * unit)) * equation.Coupling.Fastest : 0;
    }

    /// <summary>
    /// Its amplitude in C. That follows from C′ = −T e^(−aμt) I₁(2at)/t, for each eigenvalue a of A, at large |a| t. In
    /// its first few periods it is not yet apart from the rest of the motion, and counts as 0.
    /// </summary>
    public static double Height(in ReducedEquation equation, double time)
    {
        double unit = Math.Sqrt(equation.LinearWeight);
        double rate = equation.Mu + (2 * unit);
        double otherShare = 1 - (equation.LinearWeight / equation.Model.Derivative(1));
        double sum = 0;
        foreach (double mode in equation.Coupling.Modes)
        {
            double gamma = mode * equation.Gamma;
            double turned = unit * time * Math.Sqrt(1 + (gamma * gamma));
            double fading = Math.Exp(-rate * time * (1 + (MixedDamping * otherShare * Math.Abs(gamma))));
            sum += turned < 4 ? 0 : fading / (turned * Math.Sqrt(4 * Math.PI * turned));
        }

        return 2 * sum * equation.Temperature / (rate * equation.Copies);
    }

    /// <summary>
    /// The relative shift of the swing's complex frequency that this panel causes. The swing feeds on its own past, so
    /// a step's error counts as much as the swing is high there, and then acts for all time.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static double Detuning(in ReducedEquation equation, double width, double end)
    {
        if (equation.SwingFrequency == 0)
        {
            return 0;
        }

        // The step errs by its angle to the 16th power, and the swing has faded like its phase to the power −3/2.
        double step = equation.SwingFrequency * width;
        double fourth = step * step * step * step;
        double phase = Math.Max(1, equation.SwingFrequency * end);
        return StepError * fourth * fourth * fourth * fourth / (phase * Math.Sqrt(phase));
    }

    /// <summary>The error of C at a time in this panel, from what all panels up to it have done to the swing.</summary>
    [MethodImpl(AggressiveInlining)]
    public static double Lost(in ReducedEquation equation, Panel* panel, double time)
    {
        if (equation.SwingFrequency == 0)
        {
            return 0;
        }

        double share = Math.Min(MostLost, panel->Detuning * equation.SwingFrequency * time);
        return share * equation.SwingHeight(time);
    }
}
