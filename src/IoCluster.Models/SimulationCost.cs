using System.Diagnostics;
using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>What a sample will cost: the steps and sweeps of <see cref="Forecast"/>, at the pace of this machine.</summary>
internal static class SimulationCost
{
    /// <summary>Short, so that a dry run gets to time many points.</summary>
    private static readonly TimeSpan Timing = TimeSpan.FromMilliseconds(4);

    /// <param name="options">The settings.</param>
    /// <param name="request">The sample, with the goal that it is known to have, and as far as it has got.</param>
    /// <param name="host">The host of the timing.</param>
    public static RunCost Foresee(SimulationOptions options, RunRequest request, IRunHost host)
    {
        SampleKey key = options.SampleOf(request);
        (double drawing, double step) = Time(key, host);

        long reached = request.From?.Progress ?? 0;
        double RunTo(double steps) => drawing + (step * (Math.Max(steps, reached + 1) - reached));
        Likely steps = Forecast.Steps(key.Experiment, options.Threshold, options.TimeLimit);
        double known = options.TimesEscapes ? 0 : request.Goal;
        double limit = key.Experiment.Schedule.StepsWithin(options.TimeLimit);
        var run = new Cost(RunTo(Math.Max(known, steps.Least)), RunTo(Math.Max(known, steps.Most)), RunTo(limit));

        Likely start = Forecast.StartInSteps(key.Experiment.Landscape, options.Effort);
        double longestStart = drawing + (step * start.Most);
        return new RunCost(new Cost(drawing + (step * start.Least), longestStart, longestStart), run);
    }

    /// <summary>The seconds to draw the couplings and to take a step. A planted sample has the pace of any other.</summary>
    private static (double Drawing, double Step) Time(SampleKey key, IRunHost host)
    {
        var clock = Stopwatch.StartNew();
        Experiment planted = key.Experiment with { Start = StartKind.Planted };
        using Sample sample = Sample.Begin(key with { Experiment = planted }, [], [], host.Pulse);
        double drawing = clock.Elapsed.TotalSeconds;

        clock.Restart();
        do
        {
            sample.Advance();
        }
        while (clock.Elapsed < Timing);

        return (drawing, clock.Elapsed.TotalSeconds / sample.Steps);
    }
}
