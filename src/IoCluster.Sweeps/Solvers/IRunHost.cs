namespace IoCluster.Sweeps.Solvers;

/// <summary>A solver's line to the thread that computes a run.</summary>
internal interface IRunHost
{
    /// <summary>
    /// True when the solver should return the run as far as it has got, with more progress than it started from. It is
    /// then saved, and the solver is called again with it.
    /// </summary>
    bool ShouldSave { get; }

    /// <summary>
    /// Call it at least once a second during long work. It keeps the lease, and throws an OperationCanceledException
    /// when the run is no longer wanted.
    /// </summary>
    void Pulse();

    /// <summary>Tells those who watch how much of a long run is done, from 0 to 1. Nothing depends on it.</summary>
    void Show(double share)
    {
    }
}
