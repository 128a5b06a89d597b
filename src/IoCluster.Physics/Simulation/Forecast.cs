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

    /// <summary>
    /// Round trips were not timed on ladders that have more rungs than this and end below T_d, so those get no upper
    /// bound.
    /// </summary>
    private const int MostRungsKnown = 6;

    /// <summary>The forces that one step of a sample takes.</summary>
    private const double ForcesPerStep = 4;

    /// <summary>
    /// A round trip is a random walk on the ladder, so the trial of a start takes at least about so many sweeps times
    /// the square of the rungs.
    /// </summary>
    private const double TrialPerRungsSquared = 6;

    /// <summary>Unless the landscape is rugged, a start takes up to so many times that least work.</summary>
    private const double StartSpread = 3;

    /// <summary>A small system may relax in this share of the time that infinite N takes.</summary>
    private const double QuickestShare = 0.7;

    /// <summary>
    /// An odd term of weight w leaves the mean C₁₁ of a small system on a plateau near 2w/(N T²). This is that 2, with
    /// a margin.
    /// </summary>
    private const double PlateauFactor = 2.5;

    /// <summary>The work of a start, in steps of a sample.</summary>
    public static Likely StartInSteps(Landscape landscape, double effort)
    {
        var ladder = new Ladder(landscape);
        int rungs = ladder.Count;
        bool isRugged = landscape.Temperature < landscape.Model.DynamicalTemperature && rungs > MostRungsKnown;
        double sweeps = TemperedStart.SweepsAfter(landscape, trial: TrialPerRungsSquared * rungs * rungs, effort);
        double least = sweeps * rungs * ladder.LeapfrogSteps / ForcesPerStep;
        return new Likely(least, isRugged ? double.PositiveInfinity : StartSpread * least);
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
        return new Likely(Decay(tau.Least), Decay(2 * tau.Most));

        double Decay(double time)
        {
            double needed = DecayReading.RelaxationsPerHorizon(experiment.Start) * time / schedule.TimeStep;
            return Math.Min(lastHorizon, Math.Max(schedule.Steps(0), needed));
        }
    }

    private static Likely TauAlpha(Experiment experiment, double threshold)
    {
        int n = experiment.Landscape.N;
        double temperature = experiment.Landscape.Temperature;
        Mixture model = experiment.Landscape.EffectiveModel;
        var solver = new PSpinSolver(new PSpinOptions { Threshold = threshold, Tolerance = 1e-4 });
        double InfiniteN(double at) => solver.Solve(model, at, experiment.Gamma).TauAlpha;

        double own = InfiniteN(temperature);
        double liquid = InfiniteN(Math.Max(temperature, Liquid * model.DynamicalTemperature));

        double oddWeight = model.Terms.Where(term => term.Power % 2 == 1).Sum(term => term.Weight);
        double plateau = PlateauFactor * oddWeight / (n * temperature * temperature);
        bool mayLevelOff = experiment.Escape is null && threshold < plateau;
        double least = double.IsFinite(liquid) ? QuickestShare * liquid : 0;
        double most = double.IsFinite(own) && !mayLevelOff ? own : double.PositiveInfinity;
        return new Likely(least, most);
    }
}
