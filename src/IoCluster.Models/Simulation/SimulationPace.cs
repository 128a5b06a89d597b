using System.Diagnostics;
using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Solvers;
using MathNet.Numerics.Statistics;

namespace IoCluster.Models;

/// <summary>How long the steps of a simulation take on this machine. Each size is timed once.</summary>
internal sealed class SimulationPace
{
    /// <summary>Drawing the couplings takes about as long as this many steps.</summary>
    private const double DrawingSteps = 50;

    private const int FewestStepsTimed = 3;

    /// <summary>A step costs the same at any T and γ, so this one is timed at T = 1 and γ = 0.</summary>
    private const double TimedStep = 0.05;

    /// <summary>
    /// The processor time spent on timing a size. The first gets more, since .NET optimises the code meanwhile.
    /// </summary>
    private static readonly TimeSpan FirstTiming = TimeSpan.FromSeconds(1), Timing = TimeSpan.FromSeconds(0.01);

    private readonly Dictionary<(string Powers, int N), double> _secondsPerStep = [];

    /// <summary>The time to draw the couplings and take so many steps.</summary>
    public double Seconds(Landscape landscape, double steps, IRunHost host)
    {
        if (!_secondsPerStep.TryGetValue((landscape.Name, landscape.N), out double pace))
        {
            TimeSpan timing = _secondsPerStep.Count == 0 ? FirstTiming : Timing;
            pace = TimeStep(landscape, timing, host);
            _secondsPerStep[(landscape.Name, landscape.N)] = pace;
        }

        return pace * (DrawingSteps + steps);
    }

    public Cost OfStart(Landscape landscape, double effort, IRunHost host)
    {
        Likely steps = Forecast.StartInSteps(landscape, effort);
        double most = Seconds(landscape, steps.Most, host);
        return new Cost(Seconds(landscape, steps.Least, host), most, most);
    }

    /// <summary>The time of a step. It is the median, since other programs hold up a few of the steps.</summary>
    private static double TimeStep(Landscape landscape, TimeSpan timing, IRunHost host)
    {
        TimeSpan end = Environment.CpuUsage.TotalTime + timing;
        var experiment = new Experiment(landscape with { Temperature = 1 }, Gamma: 0, TimedStep, StartKind.Tempered);
        using Sample sample = Sample.BeginAnywhere(new SampleKey(experiment, Seed: 0, Index: 0), host.Pulse);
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
