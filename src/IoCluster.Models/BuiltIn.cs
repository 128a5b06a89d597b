using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>
/// The solvers of the tool. A new solver needs a line here. <see cref="OscillatorSolver"/> is the simplest that
/// computes rows, and <see cref="BarrierSolver"/> the simplest that computes runs.
/// </summary>
internal static class BuiltIn
{
    public static Catalog Catalog { get; } = new(
    [
        CollocationSolver.Kind,
        DecimationSolver.Kind,
        SimulationSolver.Kind,
        QuenchSolver.Kind,
        SimulatedQuenchSolver.Kind,
        BarrierSolver.Kind,
        OscillatorSolver.Kind,
    ]);
}
