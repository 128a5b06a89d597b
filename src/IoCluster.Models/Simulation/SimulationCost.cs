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
        double RunTo(double steps) =>
            _pace.Seconds(landscape, Math.Max(0, steps - (request.From?.Progress ?? 0)), host);

        // An escape's goal is the time limit, which few samples reach.
        double known = options.TimesEscapes ? 0 : request.Goal;
        double limit = experiment.Schedule.StepsWithin(options.TimeLimit);
        Likely run = Forecast.Steps(experiment, options.Threshold, options.TimeLimit);
        return new RunCost(
            _pace.OfStart(landscape, options.Effort, host),
            new Cost(RunTo(Math.Max(known, run.Least)), RunTo(Math.Max(known, run.Most)), RunTo(limit)));
    }
}
