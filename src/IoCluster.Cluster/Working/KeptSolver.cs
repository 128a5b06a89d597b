using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Working;

/// <summary>The solver that one thread used last, with its tables and buffers. The next task mostly needs it.</summary>
internal sealed class KeptSolver
{
    private (string Key, SolverKind Kind, Solver Solver)? _last;

    public (SolverKind Kind, Solver Solver) For(Identity identity, Catalog catalog)
    {
        if (_last?.Key != identity.Key)
        {
            SolverSetup setup = identity.SetupIn(catalog)
                ?? throw new InvalidOperationException($"No solver {identity.Key}.");
            _last = (identity.Key, setup.Kind, setup.CreateSolver());
        }

        return (_last.Value.Kind, _last.Value.Solver);
    }

    public void Discard() => _last = null;
}
