using System.Diagnostics;
using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Solvers;
using MathNet.Numerics.Statistics;

namespace IoCluster.Models;

/// <summary>What a sample will cost: the steps of <see cref="Forecast"/>, at the pace of this machine.</summary>
internal sealed class SimulationCost(SimulationOptions options)
{
    /// <summary>Drawing the couplings takes about as long as this many steps.</summary>
    private const double DrawingSteps = 50;

    private const int FewestStepsTimed = 3;

    /// <summary>
    /// The processor time for the first size, during which the runtime optimises the code, and for each other.
    /// </summary>
    private static readonly TimeSpan FirstTiming = TimeSpan.FromSeconds(1), Timing = TimeSpan.FromSeconds(0.01);

    private readonly Dictionary<(string Powers, int N), double> _secondsPerStep = [];

    /// <param name="request">The sample, with the goal that it is known to have, and as far as it has got.</param>
    /// <param name="host">The host of the timing.</param>
    public RunCost Foresee(RunRequest request, IRunHost host)
    {
        SampleKey key = options.SampleOf(request);
        Landscape landscape = key.Experiment.Landscape;
        (string, int) size = (string.Join('+', landscape.Powers), landscape.N);
        if (!_secondsPerStep.TryGetValue(size, out double pace))
        {
            pace = TimeStep(key, _secondsPerStep.Count == 0 ? FirstTiming : Timing, host);
            _secondsPerStep[size] = pace;
        }

        double Seconds(double steps) => pace * (DrawingSteps + steps);
        double RunTo(double steps) => Seconds(Math.Max(0, steps - (request.From?.Progress ?? 0)));

        // An escape's goal is the time limit, which few samples reach.
        double known = options.TimesEscapes ? 0 : request.Goal;
        double limit = key.Experiment.Schedule.StepsWithin(options.TimeLimit);
        Likely run = Forecast.Steps(key.Experiment, options.Threshold, options.TimeLimit);
        Likely start = Forecast.StartInSteps(landscape, options.Effort);
        return new RunCost(
            new Cost(Seconds(start.Least), Seconds(start.Most), Seconds(start.Most)),
            new Cost(RunTo(Math.Max(known, run.Least)), RunTo(Math.Max(known, run.Most)), RunTo(limit)));
    }

    /// <summary>The median time of a step, which the few that other programs hold up do not move.</summary>
    private static double TimeStep(SampleKey key, TimeSpan timing, IRunHost host)
    {
        TimeSpan end = Environment.CpuUsage.TotalTime + timing;
        using Sample sample = Sample.BeginAnywhere(key, host.Pulse);
        List<double> ticks = [];
        while (ticks.Count < FewestStepsTimed || Environment.CpuUsage.TotalTime < end)
        {
            long before = Stopwatch.GetTimestamp();
            sample.Advance();
            ticks.Add(Stopwatch.GetTimestamp() - before);
        }

        return ticks.Median() / Stopwatch.Frequency;
    }
}
