using System.Runtime.CompilerServices;
using static System.FormattableString;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>Turns what a march has found into a result: its values, its status and its message.</summary>
internal static class Verdict
{
    [MethodImpl(AggressiveOptimization)]
    public static PSpinResult ResultOf(
        in ReducedEquation equation, PSpinOptions options, in Findings found, double reached)
    {
        bool frozen = equation.Plateau >= options.Threshold;
        Crossing first = found.First;
        Crossing last = found.Last;
        Crossing integral = options.UntilDecay ? found.Integral.Errors(equation) : Crossing.None;
        bool hasFirst = first.Time <= options.TimeLimit;
        bool isPeakTooLate = found.PeakTime > options.TimeLimit;
        bool hasPeak = !found.NeedsPeak && !isPeakTooLate;
        bool hasLast = options.UntilDecay && !found.NeedsLast && last.Time <= options.TimeLimit;
        bool hasIntegral = hasLast && !found.NeedsDecay;
        double decayTolerance = Findings.DecaySlack * options.Tolerance;
        (Status status, string message) = Judge();
        if (!hasPeak && message.Length == 0)
        {
            message = Stopped(options, reached, "the peak of C12 was certain");
        }

        double integrated = hasIntegral ? found.Integral.Time(equation) : double.NaN;
        bool neverDecays = options.UntilDecay && equation.Epsilon <= 0;
        bool hasPeakOfPair = hasPeak && equation.Copies == 2;
        return new PSpinResult
        {
            Status = Planting.StatusAt(equation.Model, equation.Temperature, status),
            TauAlpha = Reported(isInfinite: frozen, isKnown: hasFirst, first.Time),
            TauAlphaError = hasFirst ? first.Error + first.Rounding : double.NaN,
            Plateau = equation.Plateau,
            C12Peak = hasPeakOfPair ? found.Peak : double.NaN,
            PeakTime = hasPeak ? found.PeakTime : double.NaN,
            TauLast = Reported(isInfinite: options.UntilDecay && frozen, isKnown: hasLast, last.Time),
            TauIntegrated = neverDecays ? double.PositiveInfinity : integrated,
            Message = Planting.MessageAt(equation.Model, equation.Temperature, message),
        };

        (Status Status, string Message) Judge()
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

    private static string Stopped(PSpinOptions options, double reached, string goal)
    {
        string limit = reached >= options.TimeLimit ? "time" : "work";
        double time = Math.Min(reached, options.TimeLimit);
        return Invariant($"the {limit} limit came at t = {time:G6}, before {goal}");
    }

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
