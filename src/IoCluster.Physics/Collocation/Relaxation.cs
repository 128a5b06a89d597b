using System.Runtime.CompilerServices;
using static System.FormattableString;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Finds a point's relaxation times: marches until they are known, and again on finer panels if they are not good enough.
/// </summary>
internal static unsafe class Relaxation
{
    /// <summary>One panel for each doubling of time gives about this anyway, and the peak of C₁₂ needs it.</summary>
    private const double Loosest = 1e-6;

    /// <summary>Below this the tails of the panels are rounding noise.</summary>
    private const double Tightest = 1e-15;

    [MethodImpl(AggressiveOptimization)]
    public static PSpinResult Solve(March march, in ReducedEquation equation, PSpinOptions options, Action? pulse) =>
        Solve(march, equation, options, Math.Min(options.Tolerance, Loosest), pulse);

    /// <summary>The same, starting from the panels that would suit the tolerance <paramref name="aim"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static PSpinResult Solve(March march, in ReducedEquation equation, PSpinOptions options, double aim, Action? pulse)
    {
        Findings found = Follow(march, equation, options, aim, pulse);
        double reached = march.Time;
        if (found.NeedsFirst && reached < options.TimeLimit && aim < Loosest)
        {
            // The work limit came first. Coarser panels get further, and an inexact value is better than none.
            return Report(equation, options, Follow(march, equation, options, Loosest, pulse), Math.Max(reached, march.Time));
        }

        while (aim > Tightest && Shortfall(found, options) is > 1 and var shortfall)
        {
            aim = Math.Max(Tightest, aim / Math.Clamp(2 * shortfall, 4, 1000));
            Findings finer = Follow(march, equation, options, aim, pulse);
            if (finer.NeedsMore && march.Time < options.TimeLimit)
            {
                break;
            }

            (found, reached) = (finer, march.Time);
        }

        return Report(equation, options, found, reached);
    }

    [MethodImpl(AggressiveOptimization)]
    private static Findings Follow(March march, in ReducedEquation equation, PSpinOptions options, double aim, Action? pulse)
    {
        march.Start(equation, new Accuracy(aim), pulse);
        march.Last->Findings = new Findings(equation, options.Threshold, aim, options.UntilDecay);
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
    private static double Shortfall(in Findings found, PSpinOptions options)
    {
        static double Of(Crossing crossing, double tolerance) => !crossing.Found || double.IsInfinity(crossing.Rounding)
            ? 0
            : crossing.Error / Math.Max((tolerance * crossing.Time) - crossing.Rounding, crossing.Rounding / 10);

        double first = Of(First(found), options.Tolerance);
        return options.UntilDecay && !found.NeedsLast
            ? Math.Max(first, Of(Last(found), Findings.DecaySlack * options.Tolerance))
            : first;
    }

    private static Crossing First(in Findings found) =>
        found.FirstGraze <= found.First.Time ? found.First with { Error = double.PositiveInfinity } : found.First;

    private static Crossing Last(in Findings found) =>
        found.LastGraze >= found.Last.Time ? found.Last with { Error = double.PositiveInfinity } : found.Last;

    [MethodImpl(AggressiveOptimization)]
    private static PSpinResult Report(in ReducedEquation equation, PSpinOptions options, in Findings found, double reached)
    {
        bool frozen = equation.Plateau >= options.Threshold;
        (Crossing first, Crossing last) = (First(found), Last(found));
        bool hasFirst = first.Time <= options.TimeLimit;
        bool hasPeak = !found.NeedsPeak && !(found.PeakTime > options.TimeLimit);
        bool hasLast = options.UntilDecay && !found.NeedsLast && last.Time <= options.TimeLimit;
        bool hasIntegral = hasLast && !found.NeedsDecay;
        double decayTolerance = Findings.DecaySlack * options.Tolerance;
        (Status status, string message) =
            frozen ? (Status.Frozen, "")
            : !hasFirst ? (Status.Unfinished, Stopped(options, reached, "C11 fell to the threshold"))
            : options.UntilDecay && !hasIntegral ? (Status.Unfinished, Stopped(options, reached, "C11 had decayed"))
            : !first.IsWithin(options.Tolerance) ? (Status.Inexact, Inexact("tau_alpha", first))
            : hasLast && !last.IsWithin(decayTolerance) ? (Status.Inexact, Inexact("tau_last", last))
            : hasIntegral && equation.RoundingOfLongTimes > decayTolerance
                ? (Status.Inexact, Inexact("tau_int", new Crossing(1, 0, equation.RoundingOfLongTimes)))
            : (Status.Ok, "");
        return new PSpinResult
        {
            Status = status,
            TauAlpha = frozen ? double.PositiveInfinity : hasFirst ? first.Time : double.NaN,
            TauAlphaError = hasFirst ? first.Error + first.Rounding : double.NaN,
            Plateau = equation.Plateau,
            C12Peak = hasPeak ? found.Peak : double.NaN,
            PeakTime = hasPeak ? found.PeakTime : double.NaN,
            TauLast = options.UntilDecay && frozen ? double.PositiveInfinity : hasLast ? last.Time : double.NaN,
            TauIntegrated = options.UntilDecay && equation.Epsilon <= 0 ? double.PositiveInfinity
                : hasIntegral ? equation.IntegratedTime(found.KernelIntegral)
                : double.NaN,
            Message = hasPeak || message.Length > 0 ? message : Stopped(options, reached, "the peak of C12 was certain"),
        };
    }

    private static string Stopped(PSpinOptions options, double reached, string goal) => reached >= options.TimeLimit
        ? Invariant($"the time limit came at t = {options.TimeLimit:G6}, before {goal}")
        : Invariant($"the work limit came at t = {reached:G6}, before {goal}");

    private static string Inexact(string name, Crossing crossing)
    {
        double error = (crossing.Error + crossing.Rounding) / crossing.Time;
        return double.IsInfinity(error) ? $"C11 levels off within its own error of the threshold, so {name} may be far off"
            : crossing.Rounding > crossing.Error ? Invariant($"rounding limits {name} to a relative error of {error:0.#e+0}")
            : Invariant($"the finest panels within the work limit give {name} to a relative error of {error:0.#e+0}");
    }
}
