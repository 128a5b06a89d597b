using IoCluster.Cluster.Journals;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cluster;

/// <summary>
/// A sweep's folder and journal, for reading. Each call sees them as they are then, whether or not the sweep runs.
/// </summary>
internal sealed class StoredSweep(Catalog catalog, SweepFolder folder, Journal journal)
{
    public SweepFolder Folder => folder;

    public IJournalReader Journal => journal;

    /// <summary>The sweep as it was last asked for, before any refinement.</summary>
    public Sweep ReadFirstRound() => folder.ReadFirstRound(catalog);

    /// <summary>The same, in the latest round of its refinement.</summary>
    public Sweep ReadSweep() => folder.ReadSweep(catalog);

    public SweepTable ReadTable(CancellationToken cancellation) => new(ReadSweep(), journal, cancellation: cancellation);

    /// <summary>A running coordinator's own word, and otherwise what the journal shows.</summary>
    /// <param name="outdated">Is told of the points that a sweep at rest lacks because of corrections.</param>
    /// <param name="cancellation">Breaks the reading off.</param>
    public SweepStatus ReadStatus(Action<IReadOnlyList<Outdated>> outdated, CancellationToken cancellation)
    {
        bool running = journal.IsLocked();
        SweepStatus? posted = SweepStatus.Read(folder.StatusFile);

        // A standby that took over elsewhere writes its own folder, and leaves the last word of this one's coordinator here.
        posted = running && !journal.IsLockedBy(posted?.Coordinator) ? null : posted;
        if (running && posted is { State: SweepStatus.Running, Parts: > 0 })
        {
            return posted;
        }

        var course = new Course(ReadFirstRound(), journal);
        course.CatchUp(cancellation: cancellation);
        outdated(running ? [] : course.Replay.Outdated());
        SweepStatus status = course.Status(posted);
        return running ? status with { Coordinator = posted?.Coordinator } : status.AtRest();
    }
}
