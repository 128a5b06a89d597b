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
        bool isRugged = landscape.Temperature < PSpin.DynamicalTemperature(landscape.P) && rungs > MostRungsKnown;
        double sweeps = TemperedStart.SweepsAfter(landscape.P, trial: 6.0 * rungs * rungs, effort);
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
        (int p, int n, double temperature, _) = experiment.Landscape;
        var solver = new PSpinSolver(new PSpinOptions { Threshold = threshold, Tolerance = 1e-4 });
        double speed = Math.Sqrt(experiment.Landscape.Strength);
        double InfiniteN(double at) => solver.Solve(p, Math.Min(at, 1000), experiment.Gamma).TauAlpha / speed;

        double effective = temperature / speed;
        double own = InfiniteN(effective);
        double liquid = InfiniteN(Math.Max(effective, Liquid * PSpin.DynamicalTemperature(p)));

        // At odd p the mean C₁₁ of a small system ends on a plateau near 2/(N T²), and may never reach the threshold.
        bool mayLevelOff = experiment.Escape is null && p % 2 == 1 && threshold < 2.5 / (n * effective * effective);
        double most = double.IsFinite(own) && !mayLevelOff ? own : double.PositiveInfinity;
        return new Likely(double.IsFinite(liquid) ? 0.7 * liquid : 0, most);
    }
}
