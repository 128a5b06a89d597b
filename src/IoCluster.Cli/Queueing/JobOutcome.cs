using IoCluster.Sweeps.Queueing;

namespace IoCluster.Cli.Queueing;

/// <summary>The ways in which a <see cref="QueuedJob"/> can end.</summary>
internal enum JobEnd
{
    Finished,
    Failed,

    /// <summary>The queue or a signal has stopped it, and it has work left.</summary>
    Stopped,

    /// <summary>It could not begin, because another process is running a sweep in its folder.</summary>
    FolderInUse,
}

/// <summary>How a <see cref="QueuedJob"/> has ended.</summary>
/// <param name="End">The way in which it ended.</param>
/// <param name="Reason">Why it failed, or who has its folder.</param>
internal sealed record JobOutcome(JobEnd End, string? Reason = null)
{
    public bool LeavesWork => End is JobEnd.Stopped or JobEnd.FolderInUse;

    /// <summary>What the queue's folder says of the entry with this ticket.</summary>
    public EntryState ToState(Guid ticket) => End switch
    {
        JobEnd.Finished => new EntryState(ticket, EntryState.Finished),
        JobEnd.Failed => new EntryState(ticket, EntryState.Failed, Reason),
        _ => new EntryState(ticket, EntryState.Waiting, Reason),
    };
}
