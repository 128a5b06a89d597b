using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>A time at which C₁₁ passes the threshold, and how far that can be trusted.</summary>
/// <param name="Time">When.</param>
/// <param name="Error">The absolute error that finer panels would reduce. It is infinite if C₁₁ only grazes the threshold.</param>
/// <param name="Rounding">The absolute error that they would not.</param>
internal readonly record struct Crossing(double Time, double Error, double Rounding)
{
    /// <summary>A turning point that is nearer the threshold than this many errors may lie on its other side.</summary>
    private const double Margin = 4;

    public static Crossing None => new(double.NaN, 0, 0);

    public bool Found => !double.IsNaN(Time);

    /// <summary>The crossing at x in this panel.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static unsafe Crossing At(in ReducedEquation equation, Panel* panel, double x, double threshold)
    {
        Series derivative = panel->G.E11.Derivative();
        double time = panel->Time(x);
        double slope = Math.Abs(derivative.At(x));
        double error = ErrorInC(panel, time);
        double rounding = RoundingInC(equation, panel, threshold);

        // Past the crossing C₁₁ goes on by about slope²/(2·curvature) before it can turn.
        double depth = slope * slope / (2 * Math.Abs(derivative.Derivative().At(x)));
        double perC = panel->Width / (2 * slope);

        // T and T_d are each known to half a unit in the last place, and beyond the plateau times go like ε^−1.77.
        double input = equation.Epsilon > 0 && threshold < equation.Shift ? 4e-16 * time / equation.Epsilon : 0;
        return new Crossing(
            time,
            depth > Margin * error ? (error * perC) + (panel->Drift * time) : double.PositiveInfinity,
            depth > Margin * rounding ? (rounding * perC) + input : double.PositiveInfinity);
    }

    /// <summary>Whether C₁₁ turns at x so near the threshold that it may or may not cross it.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static unsafe bool Grazes(in ReducedEquation equation, Panel* panel, double x, double threshold) =>
        Math.Abs(panel->G.E11.At(x) - (threshold - equation.Shift))
        <= Margin * (ErrorInC(panel, panel->Time(x)) + RoundingInC(equation, panel, threshold));

    /// <summary>
    /// The error of C₁₁ at a time in this panel has three parts: the panel's own, the drift that all panels hand on, and what
    /// the response function carries over from the errors within recent panels.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static unsafe double ErrorInC(Panel* panel, double time)
    {
        double error = (Accuracy.ErrorPerTail * panel->Tail) + (panel->Drift * panel->Spread);
        for (Panel* earlier = panel->Previous; earlier != null && earlier->End > time / 4; earlier = earlier->Previous)
        {
            double distance = 1 + (2 * (time - earlier->End) / earlier->Width);
            error += Accuracy.ErrorPerTail * earlier->Tail * 0.1 / (distance * distance * distance * distance);
        }

        return error;
    }

    /// <summary>The panel's noise, and the shift of C₁₁ near a plateau when T and the threshold change in their last place.</summary>
    [MethodImpl(AggressiveInlining)]
    private static unsafe double RoundingInC(in ReducedEquation equation, Panel* panel, double threshold)
    {
        double drop = 1 - equation.Shift;
        double stiffness = Math.Sqrt(Math.Abs(equation.Epsilon)) + (Math.Abs(threshold - equation.Shift) / drop);
        return panel->Noise + (2e-16 * threshold * (1 + (2 * drop / stiffness)));
    }
}
