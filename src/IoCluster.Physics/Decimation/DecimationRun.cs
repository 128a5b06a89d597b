using IoCluster.Physics.Collocation;

namespace IoCluster.Physics.Decimation;

/// <summary>One integration on one grid, with no estimate of its error.</summary>
/// <param name="Status">Ok if it ran to its end, or else unstable or unfinished.</param>
/// <param name="Scheme">The integrator where it stopped.</param>
/// <param name="Readings">What was read on the way.</param>
/// <param name="HasCrossings">Whether it went far enough for the times that were asked for.</param>
/// <param name="HasPeak">Whether it went far enough to be sure of the peak of C₁₂.</param>
internal sealed record DecimationRun(
    Status Status, DecimationScheme Scheme, Readings Readings, bool HasCrossings = false, bool HasPeak = false)
{
    /// <summary>The part of τ_int that may be left in the tail.</summary>
    private const double Tail = 1e-7;

    /// <summary>
    /// Integrates until everything that the settings ask for is known. With the default settings it is the paper's
    /// scheme.
    /// </summary>
    /// <param name="equations">What to integrate.</param>
    /// <param name="settings">The grid, and how far to go.</param>
    /// <param name="pulse">Called after every step. It may throw to end the run.</param>
    /// <param name="coarsening">
    /// How many times fewer points than M the grid has. It is decimated at the same times.
    /// </param>
    public static DecimationRun Solve(
        FullEquations equations, DecimationSettings settings, Action? pulse = null, int coarsening = 1)
    {
        var scheme = new DecimationScheme(equations, settings.GridSize, coarsening);
        var readings = new Readings(settings.Threshold);
        double plateau = equations.Model.Plateau(equations.Temperature);
        bool ergodic = equations.Temperature > equations.Model.DynamicalTemperature;
        double limit = settings.LastTime(equations);
        bool canRevive = new ReducedEquation(equations.Model, equations.Temperature, equations.Gamma)
            .CanRevive(settings.Threshold);

        // From p = 5 a second hump of C₁₂ comes with the α-relaxation. A mixture can have one on its way down to a
        // plateau.
        bool canHumpAgain = equations.Model.Terms is not [var only] || (ergodic && only.Power >= 5);
        double pastHumps = plateau + ((1 - plateau) / Math.E);
        double loudUntil = 0;
        while (true)
        {
            readings.Add(scheme);
            if (canRevive && !IsQuiet())
            {
                loudUntil = scheme.Time;
            }

            if (CrossingsAreKnown() && PeakIsKnown())
            {
                return new(Status.Ok, scheme, readings, HasCrossings: true, HasPeak: true);
            }

            if (scheme.Time >= limit)
            {
                return new(Status.Unfinished, scheme, readings, CrossingsAreKnown(), PeakIsKnown());
            }

            if (!scheme.Advance())
            {
                return new(Status.Unstable, scheme, readings);
            }

            pulse?.Invoke();
        }

        // The amplitude of what is left of the decay, which C₁₁ and the cross correlations pass between them.
        double Envelope()
        {
            Matrix2 c = scheme.C();
            return double.Hypot(c.M11 - plateau, Math.Max(Math.Abs(c.M12), Math.Abs(c.M21)));
        }

        bool IsQuiet() => Envelope() < (settings.Threshold - plateau) / 2;

        bool CrossingsAreKnown() =>
            plateau >= settings.Threshold
            || (!double.IsNaN(readings.TauAlpha) && !settings.UntilDecay)
            || (!double.IsNaN(readings.TauAlpha) && IsQuiet() && scheme.Time >= ReducedEquation.LongestBeat * loudUntil
                && (!ergodic || Envelope() * scheme.Time < Tail * Math.Abs(readings.TauInt)));

        bool PeakIsKnown() =>
            equations.Gamma == 0
            || (!readings.Growing && (!canHumpAgain || readings.Lowest <= pastHumps) && NoSwingCanTopThePeak());

        // A peak above 1/2 is a swing of an oscillation, and for odd p the memory pushes the swings off centre, so
        // that one within the next period can be higher.
        bool NoSwingCanTopThePeak() =>
            Math.Abs(readings.Peak) <= 0.5 || Envelope() < Math.Abs(readings.Peak) / 2 || PeriodsSincePeak() > 1.25;

        double PeriodsSincePeak() =>
            (scheme.Time - readings.PeakTime) * equations.Temperature * equations.Drift / (2 * Math.PI);
    }
}
