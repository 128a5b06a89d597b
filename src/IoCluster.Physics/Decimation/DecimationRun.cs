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
    /// <summary>
    /// Integrates until everything that the settings ask for is known. With the default settings it is the paper's
    /// scheme.
    /// </summary>
    /// <param name="equations">What to integrate.</param>
    /// <param name="settings">The grid, and how far to go.</param>
    /// <param name="pulse">Called after every step. It may throw to end the integration.</param>
    /// <param name="coarsening">
    /// How many times fewer points than M the grid has. It is decimated at the same times.
    /// </param>
    public static DecimationRun Solve(
        FullEquations equations, DecimationSettings settings, Action? pulse = null, int coarsening = 1)
    {
        var scheme = new DecimationScheme(equations, settings.GridSize, coarsening);
        var readings = new Readings(settings.Threshold);
        var watch = new DecayWatch(equations, settings, scheme, readings);
        double limit = settings.LastTime(equations);
        while (true)
        {
            readings.Add(scheme);
            watch.NoteStep();
            if (watch.CrossingsAreKnown() && watch.PeakIsKnown())
            {
                return new(Status.Ok, scheme, readings, HasCrossings: true, HasPeak: true);
            }

            if (scheme.Time >= limit)
            {
                return new(Status.Unfinished, scheme, readings, watch.CrossingsAreKnown(), watch.PeakIsKnown());
            }

            if (!scheme.Advance())
            {
                return new(Status.Unstable, scheme, readings);
            }

            pulse?.Invoke();
        }
    }
}
