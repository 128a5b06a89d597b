using IoCluster.Physics;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>Picks from a block, which may come from any earlier sweep, the parts that belong to this one.</summary>
internal static class SweepParts
{
    /// <summary>The parts, each with the number of its point.</summary>
    public static IEnumerable<(long Point, Part Part)> In(this Block block, Sweep sweep, Solver solver)
    {
        if (block.Identity.DifferenceFrom(sweep.Setup) is not null)
        {
            yield break;
        }

        foreach (Part part in block.Parts)
        {
            if (part.Index < solver.PartCount
                && (part.Status == Status.Failed || solver.IsWellFormed(part))
                && sweep.Points.IndexOf(part.Point) is >= 0 and var point)
            {
                yield return (point, part);
            }
        }
    }
}
