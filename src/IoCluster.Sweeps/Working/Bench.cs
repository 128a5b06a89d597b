using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Working;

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
