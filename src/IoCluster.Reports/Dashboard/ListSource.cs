using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Reports.Dashboard;

/// <summary>All that the dashboard can do with a queue, or with a folder of folders. None of it writes.</summary>
/// <param name="Folder">Its folder.</param>
/// <param name="Read">Lists its sweeps as they are now.</param>
/// <param name="Open">Opens one of them.</param>
internal sealed record ListSource(string Folder, Func<IReadOnlyList<ListLine>> Read, Func<ListLine, SweepSource> Open);

/// <summary>A sweep in a list.</summary>
/// <param name="Folder">Its folder, which is empty or missing until it begins.</param>
/// <param name="State">That of a sweep, "waiting" or "failed" in a queue, or "unreadable".</param>
/// <param name="Priority">Its priority, if it is in a queue.</param>
/// <param name="Reason">Why it waits, has failed or cannot be read.</param>
/// <param name="Status">How far it is, if that could be read.</param>
internal sealed record ListLine(string Folder, string State, int? Priority, string? Reason, SweepStatus? Status);
