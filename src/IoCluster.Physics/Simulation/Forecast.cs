namespace IoCluster.Physics.Simulation;

/// <summary>The least and the most that a count can reasonably come to.</summary>
internal readonly record struct Likely(double Least, double Most);

/// <summary>
/// How long starts and samples will be, before any is run: from τ_α at infinite N, where that is a guide.
/// </summary>
internal static class Forecast
{
    /// <summary>From this multiple of T_d upwards, τ_α at any N is near that of infinite N.</summary>
    private const double Liquid = 1.1;

    /// <summary>A ladder of more rungs that ends below T_d is beyond those whose round trips were timed.</summary>
    private const int MostRungsKnown = 6;

    /// <summary>The forces that one step of a sample takes.</summary>
    private const double ForcesPerStep = 4;

    /// <summary>
    /// The work of a start, in steps of a sample. A round trip is a random walk on the ladder, so it grows as its
    /// square.
    /// </summary>
    public static Likely StartInSteps(Landscape landscape, double effort)
    {
        var ladder = new Ladder(landscape);
        int rungs = ladder.Count;
        bool isRugged = landscape.Temperature < landscape.Model.DynamicalTemperature && rungs > MostRungsKnown;
        double sweeps = TemperedStart.SweepsAfter(landscape, trial: 6.0 * rungs * rungs, effort);
        double least = sweeps * rungs * ladder.LeapfrogSteps / ForcesPerStep;
        return new Likely(least, isRugged ? double.PositiveInfinity : 3 * least);
    }

    /// <summary>The steps of a sample, on average.</summary>
    public static Likely Steps(Experiment experiment, double threshold, double timeLimit)
    {
        Likely tau = TauAlpha(experiment, threshold);
        Schedule schedule = experiment.Schedule;
        int horizons = experiment.HorizonsWithin(timeLimit);
        double lastHorizon = horizons == 0 ? 1 : schedule.Steps(horizons - 1);
        if (experiment.Escape is not null)
        {
            double Escape(double time) => Math.Max(lastHorizon, schedule.StepsWithin(Math.Min(time, timeLimit)));
            return new Likely(Escape(tau.Least / 2), Escape(tau.Most));
        }

        // Horizons double, so the first that is long enough is up to twice as long as it need be.
        double Decay(double time) => Math.Min(lastHorizon, Math.Max(
            schedule.Steps(0), DecayReading.RelaxationsPerHorizon(experiment.Start) * time / schedule.TimeStep));
        return new Likely(Decay(tau.Least), Decay(2 * tau.Most));
    }

    private static Likely TauAlpha(Experiment experiment, double threshold)
    {
        (_, int n, double temperature, _) = experiment.Landscape;
        Mixture model = experiment.Landscape.EffectiveModel;
        var solver = new PSpinSolver(new PSpinOptions { Threshold = threshold, Tolerance = 1e-4 });
        double InfiniteN(double at) => solver.Solve(model, at, experiment.Gamma).TauAlpha;

        double own = InfiniteN(temperature);
        double liquid = InfiniteN(Math.Max(temperature, Liquid * model.DynamicalTemperature));

        // An odd term of weight w leaves the mean C₁₁ of a small system on a plateau near 2w/(N T²), which may be above
        // the threshold.
        double oddWeight = model.Terms.Where(term => term.Power % 2 == 1).Sum(term => term.Weight);
        bool mayLevelOff = experiment.Escape is null && threshold < 2.5 * oddWeight / (n * temperature * temperature);
        double most = double.IsFinite(own) && !mayLevelOff ? own : double.PositiveInfinity;
        return new Likely(double.IsFinite(liquid) ? 0.7 * liquid : 0, most);
    }
}
