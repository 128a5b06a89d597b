using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>A time at which C₁₁ passes the threshold, and how far that can be trusted.</summary>
/// <param name="Time">When.</param>
/// <param name="Error">
/// The absolute error that finer panels would reduce. It is infinite if C₁₁ only grazes the threshold.
/// </param>
/// <param name="Rounding">The absolute error that they would not.</param>
internal readonly record struct Crossing(double Time, double Error, double Rounding)
{
    /// <summary>A turning point that is nearer the threshold than this many errors may lie on its other side.</summary>
    public const double Margin = 4;

    /// <summary>Panels that end before this share of a time are so narrow that C is smooth at their lag.</summary>
    public const double Reach = 1.0 / 32;

    /// <summary>The relative error of a threshold that is rounded in its last place.</summary>
    private const double ThresholdRounding = 2e-16;

    public static Crossing None => new(double.NaN, 0, 0);

    public bool Found => !double.IsNaN(Time);

    public bool IsWithin(double tolerance) => Error + Rounding <= tolerance * Time;

    /// <summary>The crossing at x in this panel, where the <see cref="LocalError"/> is known.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static unsafe Crossing At(
        in ReducedEquation equation, Panel* panel, double x, double threshold, double localError)
    {
        Series derivative = panel->G.E11.Series.Derivative();
        double time = panel->Time(x);
        double slope = Math.Abs(derivative.At(x));
        double margin = Accuracy.PlateauMargin(equation, threshold);
        double error = margin * ErrorInC(equation, panel, time, localError);
        double rounding = RoundingInC(equation, panel, threshold, pace: slope * 2 * time / panel->Width);

        // Past the crossing C₁₁ goes on by about slope²/(2·curvature) before it can turn.
        double depth = slope * slope / (2 * Math.Abs(derivative.Derivative().At(x)));

        // An error in C shifts the time by that error over the slope, unless it is large enough to undo the crossing.
        double timePerC = panel->Width / (2 * slope);
        double timeError = (error * timePerC) + (margin * panel->Drift * time);
        double timeRounding = (rounding * timePerC) + (Lingering.RoundingOfTimes(equation, threshold) * time);
        return new Crossing(
            time,
            Error: depth > Margin * error ? timeError : double.PositiveInfinity,
            Rounding: depth > Margin * rounding ? timeRounding : double.PositiveInfinity);
    }

    /// <summary>Whether C₁₁ turns at x so near the threshold that it may or may not cross it.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static unsafe bool Grazes(in ReducedEquation equation, Panel* panel, double x, double threshold)
    {
        double miss = Math.Abs(panel->G.E11.Series.At(x) - (threshold - equation.Shift));
        double time = panel->Time(x);
        double margin = Accuracy.PlateauMargin(equation, threshold);
        double error = margin * ErrorInC(equation, panel, time, LocalError(panel, time));
        return miss <= Margin * (error + RoundingInC(equation, panel, threshold, pace: panel->Scale));
    }

    /// <summary>
    /// What the errors within panels do to C₁₁ at a time in this one. Beside the panel's own there are those of earlier
    /// panels. The response of C to a residual is like C′ at the lag, and a residual is orthogonal to smooth functions,
    /// so each counts as much as C is rough at its lag. This keeps a swing in the estimate after wide panels have
    /// smoothed it out of the solution. Each panel's share of the sum is left in its <see cref="Panel.Carried"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static unsafe double LocalError(Panel* panel, double time)
    {
        panel->Carried = Accuracy.ErrorPerTail * panel->Tail;
        double sum = panel->Carried;

        // The lag grows as the loop goes back in time, so the panel that holds it moves on from the very first.
        Panel* atLag = panel;
        while (atLag->Index > 0)
        {
            atLag = atLag->Previous;
        }

        for (Panel* earlier = panel->Previous; earlier->End > time * Reach; earlier = earlier->Previous)
        {
            double shortestLag = time - earlier->End;
            while (atLag->End < shortestLag)
            {
                atLag = atLag->Next;
            }

            double tailAtLag = TailAtLags(earlier->Width, atLag, longestLag: time - earlier->Start, panel);
            earlier->Carried = earlier->Tail * tailAtLag * Accuracy.CarriedPerTail(shortestLag / earlier->Width);
            sum += earlier->Carried;
        }

        return sum;
    }

    /// <summary>
    /// The panel to go back to when the <see cref="LocalError"/> just summed is more than is allowed. This panel may
    /// take half of that. The others share the rest by their width, and the earliest that takes more is to blame.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static unsafe Panel* Blame(Panel* panel, double time, double allowed)
    {
        if (panel->Carried >= allowed / 2)
        {
            return panel;
        }

        Panel* blamed = panel;
        for (Panel* earlier = panel->Previous; earlier->End > time * Reach; earlier = earlier->Previous)
        {
            double share = allowed / 2 * earlier->Width / panel->Start;
            if (earlier->Carried > share)
            {
                blamed = earlier;
            }
        }

        return blamed;
    }

    /// <summary>
    /// The largest tail that C would have on a panel of this width, among the panels from <paramref name="first"/>
    /// that begin before the longest lag.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static unsafe double TailAtLags(double width, Panel* first, double longestLag, Panel* newest)
    {
        double largest = 0;
        for (Panel* lag = first; lag->Start < longestLag; lag = lag->Next)
        {
            // A tail grows with the 8th power of the width, but cannot exceed the whole spread.
            double ratio = width / lag->Width;
            double fourth = ratio * ratio * ratio * ratio;
            largest = double.MaxNative(largest, double.MinNative(lag->Tail * fourth * fourth, lag->Spread));
            if (lag == newest)
            {
                break;
            }
        }

        return largest;
    }

    /// <summary>
    /// The error of C₁₁ at a time in this panel: from within panels, and from the drift that they all hand on. Where
    /// the panels still show the swing, their tails and <see cref="Swing.Lost"/> measure the same error, so only the
    /// larger counts.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static unsafe double ErrorInC(in ReducedEquation equation, Panel* panel, double time, double localError) =>
        Math.Max(localError, Swing.Lost(equation, panel, time)) + (panel->Drift * panel->Scale);

    /// <summary>
    /// The panel's noise, and the shift of C₁₁ near a plateau when T and the threshold change in their last place.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static unsafe double RoundingInC(
        in ReducedEquation equation, Panel* panel, double threshold, double pace) =>
        panel->Noise + (ThresholdRounding * threshold) + Lingering.RoundingOfLevel(equation, threshold, pace);
}
