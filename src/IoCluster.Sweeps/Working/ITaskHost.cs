using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Working;

/// <summary>A task's line to the worker that holds it.</summary>
internal interface ITaskHost : IRunHost
{
    /// <summary>True once the task is no longer wanted. It is to end with what it has.</summary>
    bool IsStopped { get; }

    /// <summary>True if the task has lasted long enough, and should begin no further row or run.</summary>
    bool ShouldEnd { get; }

    /// <summary>The task turns to the row or run at this place.</summary>
    void Begin(int place);

    /// <summary>Sends a block with a state that the task goes on from.</summary>
    void Save(Block block);
}
