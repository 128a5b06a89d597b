namespace IoCluster.Sweeps.Solvers;

/// <summary>What a solver may ask and tell the thread on which it computes a run.</summary>
internal interface IRunHost
{
    /// <summary>
    /// True when it is time to save. The solver should then return the run as soon as it has made any progress. The
    /// run is saved, and the solver is called again to carry it on.
    /// </summary>
    bool ShouldSave { get; }

    /// <summary>
    /// Call it at least once a second during long work. It keeps the lease, and throws an OperationCanceledException
    /// when the run is no longer wanted.
    /// </summary>
    void Pulse();

    /// <summary>Tells those who watch how much of a long run is done, from 0 to 1. No result depends on it.</summary>
    void Show(double share)
    {
    }
}
