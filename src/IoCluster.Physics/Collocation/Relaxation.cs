using System.Runtime.CompilerServices;
using static System.FormattableString;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Finds a point's relaxation times: marches until they are known, and again on finer panels if they are not good
/// enough.
/// </summary>
internal static unsafe class Relaxation
{
    /// <summary>One panel for each doubling of time gives about this anyway, and the peak of C₁₂ needs it.</summary>
    private const double Loosest = 1e-6;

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
            if (finer.NeedsMore && march.Time < options.TimeLimit)
            {
                break;
            }

            found = finer;
            reached = march.Time;
        }

        return Report(equation, options, found, reached);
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

        double aim = Math.Max(tightest, accuracy.Tolerance / Math.Clamp(2 * shortfall, 4, 1000));
        return aim < accuracy.Tolerance ? accuracy with { Tolerance = aim } : null;
    }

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
        static double Of(Crossing crossing, double tolerance) => !crossing.Found || double.IsInfinity(crossing.Rounding)
            ? 0
            : crossing.Error / Math.Max((tolerance * crossing.Time) - crossing.Rounding, crossing.Rounding / 10);

        double shortfall = Of(First(found), options.Tolerance);
        double decayTolerance = Findings.DecaySlack * options.Tolerance;
        if (options.UntilDecay && !found.NeedsLast)
        {
            shortfall = Math.Max(shortfall, Of(Last(found), decayTolerance));
        }

        if (options.UntilDecay && !found.NeedsDecay)
        {
            shortfall = Math.Max(shortfall, Of(found.Integral.Errors(equation), decayTolerance));
        }

        return shortfall;
    }

    private static Crossing First(in Findings found) =>
        found.FirstGraze <= found.First.Time ? found.First with { Error = double.PositiveInfinity } : found.First;

    private static Crossing Last(in Findings found) =>
        found.LastGraze >= found.Last.Time ? found.Last with { Error = double.PositiveInfinity } : found.Last;

    [MethodImpl(AggressiveOptimization)]
    private static PSpinResult Report(
        in ReducedEquation equation, PSpinOptions options, in Findings found, double reached)
    {
        bool frozen = equation.Plateau >= options.Threshold;
        Crossing first = First(found);
        Crossing last = Last(found);
        Crossing integral = options.UntilDecay ? found.Integral.Errors(equation) : Crossing.None;
        bool hasFirst = first.Time <= options.TimeLimit;
        bool hasPeak = !found.NeedsPeak && !(found.PeakTime > options.TimeLimit);
        bool hasLast = options.UntilDecay && !found.NeedsLast && last.Time <= options.TimeLimit;
        bool hasIntegral = hasLast && !found.NeedsDecay;
        double decayTolerance = Findings.DecaySlack * options.Tolerance;
        (Status status, string message) = Verdict();
        if (!hasPeak && message.Length == 0)
        {
            message = Stopped(options, reached, "the peak of C12 was certain");
        }

        double integrated = hasIntegral ? found.Integral.Time(equation) : double.NaN;
        return new PSpinResult
        {
            Status = Planting.StatusAt(equation.Model, equation.Temperature, status),
            TauAlpha = Reported(isInfinite: frozen, isKnown: hasFirst, first.Time),
            TauAlphaError = hasFirst ? first.Error + first.Rounding : double.NaN,
            Plateau = equation.Plateau,
            C12Peak = hasPeak && equation.Copies == 2 ? found.Peak : double.NaN,
            PeakTime = hasPeak ? found.PeakTime : double.NaN,
            TauLast = Reported(isInfinite: options.UntilDecay && frozen, isKnown: hasLast, last.Time),
            TauIntegrated = options.UntilDecay && equation.Epsilon <= 0 ? double.PositiveInfinity : integrated,
            Message = Planting.MessageAt(equation.Model, equation.Temperature, message),
        };

        (Status Status, string Message) Verdict()
        {
            if (frozen)
            {
                return (Status.Frozen, "");
            }

            if (!hasFirst)
            {
                return (Status.Unfinished, Stopped(options, reached, "C11 fell to the threshold"));
            }

            if (options.UntilDecay && !hasIntegral)
            {
                return (Status.Unfinished, Stopped(options, reached, "C11 had decayed"));
            }

            if (!first.IsWithin(options.Tolerance))
            {
                return (Status.Inexact, Inexact("tau_alpha", first));
            }

            if (hasLast && !last.IsWithin(decayTolerance))
            {
                return (Status.Inexact, Inexact("tau_last", last));
            }

            if (hasIntegral && !integral.IsWithin(decayTolerance))
            {
                return (Status.Inexact, Inexact("tau_int", integral));
            }

            return (Status.Ok, "");
        }
    }

    /// <summary>A time as a row shows it: infinite if it never comes, and NaN if it was not reached.</summary>
    private static double Reported(bool isInfinite, bool isKnown, double time)
    {
        if (isInfinite)
        {
            return double.PositiveInfinity;
        }

        return isKnown ? time : double.NaN;
    }

    private static string Stopped(PSpinOptions options, double reached, string goal) => reached >= options.TimeLimit
        ? Invariant($"the time limit came at t = {options.TimeLimit:G6}, before {goal}")
        : Invariant($"the work limit came at t = {reached:G6}, before {goal}");

    private static string Inexact(string name, Crossing crossing)
    {
        double error = (crossing.Error + crossing.Rounding) / crossing.Time;
        if (double.IsInfinity(error))
        {
            return $"C11 levels off within its own error of the threshold, so {name} may be far off";
        }

        return crossing.Rounding > crossing.Error
            ? Invariant($"rounding limits {name} to a relative error of {error:0.#e+0}")
            : Invariant($"the finest panels within the work limit give {name} to a relative error of {error:0.#e+0}");
    }
}
