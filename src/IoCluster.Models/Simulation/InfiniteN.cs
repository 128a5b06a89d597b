using IoCluster.Physics;
using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>
/// What the simulation tends to, by collocation. Below T_s there is nothing, since that equation is then not the
/// model's.
/// </summary>
internal sealed class InfiniteN(SimulationOptions options) : ILimit
{
    /// <summary>Far finer than a picture shows.</summary>
    private const double Tolerance = 1e-5;

    private readonly PSpinSolver _solver =
        new(new PSpinOptions { Threshold = options.Threshold, Tolerance = Tolerance });

    public string Axis => "N";

    public double ValueAt(double[] point, string column)
    {
        Experiment experiment = options.ExperimentAt(point);
        (Mixture model, _, double temperature, _) = experiment.Landscape;
        PSpinResult At(double gamma) => _solver.Solve(model, temperature, gamma);
        if (!HasLimit(experiment.Landscape))
        {
            return double.NaN;
        }

        // At infinite N every sample follows the mean curve, so its first passage is τ_α.
        return column switch
        {
            Standard.TauAlpha or SimulationTables.TauEscape => At(experiment.Gamma).TauAlpha,
            Baseline.Speedup => Baseline.Ratio(At(0).TauAlpha, At(experiment.Gamma).TauAlpha),
            "c12_peak" => At(experiment.Gamma).C12Peak,
            "t_peak" => At(experiment.Gamma).PeakTime,
            "energy" => -model.Value(1) / temperature,
            _ => double.NaN,
        };
    }

    public IReadOnlyList<double[]> Curves(double[] point, IReadOnlyList<double> times)
    {
        Experiment experiment = options.ExperimentAt(point);
        Landscape landscape = experiment.Landscape;
        if (!HasLimit(landscape) || times.Count == 0)
        {
            return [];
        }

        IReadOnlyList<Correlation> curves =
            _solver.Curves(landscape.Model, landscape.Temperature, experiment.Gamma, times);
        return [.. curves.Select(c => new[] { c.Time, c.C11, c.C12, c.C21 })];
    }

    private static bool HasLimit(Landscape landscape) =>
        landscape.Temperature > landscape.Model.StaticTemperature;
}
