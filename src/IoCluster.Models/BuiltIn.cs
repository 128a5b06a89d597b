using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>The solvers of the tool. A new one needs a line here. docs/architecture.md has two to copy.</summary>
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
