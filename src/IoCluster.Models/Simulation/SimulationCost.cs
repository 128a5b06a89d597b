using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>What a sample will cost: the steps of <see cref="Forecast"/>, at the pace of this machine.</summary>
internal sealed class SimulationCost(SimulationOptions options)
{
    private readonly SimulationPace _pace = new();

    /// <param name="request">The sample, with the goal that it is known to have, and as far as it has got.</param>
    /// <param name="host">The host of the timing.</param>
    public RunCost Foresee(RunRequest request, IRunHost host)
    {
        Experiment experiment = options.ExperimentAt(request.Point);
        Landscape landscape = experiment.Landscape;
        double SecondsUpTo(double steps) => _pace.Seconds(landscape, Math.Max(0, steps - request.ProgressSoFar), host);

        // A sample goes at least to its present goal. But an escape's goal is the time limit, which few samples reach.
        double certainSteps = options.TimesEscapes ? 0 : request.Goal;
        double stepsAtLimit = experiment.Schedule.StepsWithin(options.TimeLimit);
        Likely likelySteps = Forecast.Steps(experiment, options.Threshold, options.TimeLimit);

        Cost start = _pace.OfStart(landscape, options.Effort, host);
        double least = SecondsUpTo(Math.Max(certainSteps, likelySteps.Least));
        double most = SecondsUpTo(Math.Max(certainSteps, likelySteps.Most));
        return new RunCost(start, new Cost(least, most, SecondsUpTo(stepsAtLimit)));
    }
}
