using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Working;

/// <summary>What a task asks a worker to compute: rows or runs, at points that are named by their numbers.</summary>
internal abstract record Work
{
    /// <summary>The number of rows or runs.</summary>
    public abstract int Count { get; }

    /// <summary>Computes them in order. Those that it does not get to are left out of the block, and are handed out again.</summary>
    public abstract Block Compute(Bench bench, ITaskHost host);

    /// <summary>The block of a task that was stopped before it began.</summary>
    public abstract Block Nothing(BlockHead head);

    /// <summary>A block which says that the one at this place has failed.</summary>
    public abstract Block Fail(BlockHead head, int place, string why);
}

/// <summary>What a thread needs to compute a task.</summary>
/// <param name="Solver">Its solver.</param>
/// <param name="Points">The points that the task's numbers refer to.</param>
/// <param name="Frame">What their values stand for.</param>
/// <param name="Head">The head of the blocks that it makes.</param>
internal sealed record Bench(Solver Solver, TypedPoints Points, Frame Frame, BlockHead Head)
{
    /// <summary>A bench for work that this program does itself.</summary>
    public static Bench For(Sweep sweep, string worker)
    {
        PointSet points = sweep.Points;
        var head = new BlockHead(Identity.Of(sweep.Setup), points.Typed.Hash, ProgramVersion.Text, worker);
        return new Bench(sweep.Setup.CreateSolver(), points.Typed, points.Frame, head);
    }

    public double[] PointAt(long index) => Points.PointAt(index, Frame);
}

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
