using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>The solvers of the tool.</summary>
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
