using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Finds a point's relaxation times: marches until they are known, and again on finer panels if they are not good
/// enough.
/// </summary>
internal static unsafe class Relaxation
{
    /// <summary>
    /// The loosest tolerance that is used. One panel for each doubling of time gives about this anyway, and the peak of
    /// C₁₂ needs it.
    /// </summary>
    public const double Loosest = 1e-6;

    /// <summary>Below this the tails of the panels are rounding noise.</summary>
    private const double Tightest = 1e-15;

    /// <summary>The factor by which the aim is loosened when it cannot be met within the work limit.</summary>
    private const double Retreat = 100;

    [MethodImpl(AggressiveOptimization)]
    public static PSpinResult Solve(March march, in ReducedEquation equation, PSpinOptions options, Action? pulse)
    {
        double aim = Math.Min(options.Tolerance, Loosest) / Accuracy.PlateauMargin(equation, options.Threshold);
        return Solve(march, equation, options, new Accuracy(aim), pulse);
    }

    /// <summary>The same, starting from the panels that would suit this accuracy.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static PSpinResult Solve(
        March march, in ReducedEquation equation, PSpinOptions options, Accuracy accuracy, Action? pulse)
    {
        Findings found = Follow(march, equation, options, accuracy, pulse);
        double reached = march.Time;
        double tightest = Tightest;
        while (found.NeedsFirst && reached < options.TimeLimit && accuracy.Tolerance < Loosest)
        {
            // The work limit came first. Coarser panels get further, and an inexact value is better than none.
            tightest = Math.Min(Loosest, Retreat * accuracy.Tolerance);
            accuracy = new Accuracy(tightest);
            found = Follow(march, equation, options, accuracy, pulse);
            reached = Math.Max(reached, march.Time);
        }

        while (Finer(equation, options, found, accuracy, tightest) is { } next)
        {
            accuracy = next;
            Findings finer = Follow(march, equation, options, accuracy, pulse);
            bool metWorkLimit = finer.NeedsMore && march.Time < options.TimeLimit;
            if (metWorkLimit)
            {
                break;
            }

            found = finer;
            reached = march.Time;
        }

        return Verdict.ResultOf(equation, options, found, reached);
    }

    /// <summary>
    /// What to ask of the panels next, or null if the times are good enough or cannot be made better.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private static Accuracy? Finer(
        in ReducedEquation equation, PSpinOptions options, in Findings found, in Accuracy accuracy, double tightest)
    {
        double shortfall = Shortfall(equation, found, options);
        if (!(shortfall > 1))
        {
            return null;
        }

        if (found.BlurredAt > 0)
        {
            SwingGuard guard = accuracy.Guard.Tightened(equation, found.BlurredAt);
            return guard.IsAffordable(equation) ? accuracy with { Guard = guard } : null;
        }

        // A march is costly, so the next one aims well beyond the shortfall. That is infinite after a graze.
        double factor = Math.Clamp(2 * shortfall, 4, 1000);
        double aim = Math.Max(tightest, accuracy.Tolerance / factor);
        return aim < accuracy.Tolerance ? accuracy with { Tolerance = aim } : null;
    }

    /// <summary>Marches from t = 0 until everything has been read, or the time limit or the work limit comes.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static Findings Follow(
        March march, in ReducedEquation equation, PSpinOptions options, in Accuracy accuracy, Action? pulse)
    {
        march.Start(equation, accuracy, pulse);
        march.Last->Findings = new Findings(equation, options.Threshold, accuracy.Tolerance, options.UntilDecay);
        while (march.Last->Findings.NeedsMore && march.Time < options.TimeLimit)
        {
            Panel* panel = march.Try();
            if (panel == null)
            {
                break;
            }

            // Each panel has its own copy of the findings, so that going back to an earlier one undoes later readings.
            panel->Findings = march.Last->Findings;
            Panel* tooCoarse = panel->Findings.Read(equation, panel);
            if (tooCoarse == null)
            {
                march.Accept(panel, panel->Findings.TailAllowedAhead(equation, panel));
            }
            else
            {
                march.Halve(tooCoarse);
            }
        }

        return march.Last->Findings;
    }

    /// <summary>By what factor the errors that finer panels can reduce are too large.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static double Shortfall(in ReducedEquation equation, in Findings found, PSpinOptions options)
    {
        double shortfall = Shortfall(found.First, options.Tolerance);
        double decayTolerance = Findings.DecaySlack * options.Tolerance;
        if (options.UntilDecay && !found.NeedsLast)
        {
            shortfall = Math.Max(shortfall, Shortfall(found.Last, decayTolerance));
        }

        if (options.UntilDecay && !found.NeedsDecay)
        {
            shortfall = Math.Max(shortfall, Shortfall(found.Integral.Errors(equation), decayTolerance));
        }

        return shortfall;
    }

    [MethodImpl(AggressiveInlining)]
    private static double Shortfall(Crossing crossing, double tolerance)
    {
        if (!crossing.Found || double.IsInfinity(crossing.Rounding))
        {
            return 0;
        }

        // Where rounding takes up the whole tolerance, an error of a tenth of the rounding is good enough.
        double room = Math.Max((tolerance * crossing.Time) - crossing.Rounding, crossing.Rounding / 10);
        return crossing.Error / room;
    }
}
