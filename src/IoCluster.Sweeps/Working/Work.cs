using IoCluster.Sweeps.Storage;
using MessagePack;

namespace IoCluster.Sweeps.Working;

/// <summary>What a task asks a worker to compute: rows or runs, at points that are named by their numbers.</summary>
[Union(0, typeof(RowWork))]
[Union(1, typeof(RunWork))]
internal abstract record Work
{
    /// <summary>The number of rows or runs.</summary>
    [IgnoreMember]
    public abstract int Count { get; }

    /// <summary>
    /// Computes them in order. Those that it does not get to are left out of the block, and are handed out again.
    /// </summary>
    public abstract Block Compute(Bench bench, ITaskHost host);

    /// <summary>The block of a task that was stopped before it began.</summary>
    public abstract Block Nothing(BlockHead head);

    /// <summary>A block which says that the one at this place has failed.</summary>
    public abstract Block Fail(BlockHead head, int place, string why);
}
