using System.Text.Json.Nodes;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cli.Overview;

/// <summary>What an overview says of one sweep.</summary>
/// <param name="Sweep">The sweep.</param>
/// <param name="Solver">Its model and method, if they could be read.</param>
/// <param name="Status">How far it is, if that could be read.</param>
/// <param name="Error">Otherwise, why not.</param>
internal sealed record SweepLine(ListedSweep Sweep, string? Solver, SweepStatus? Status, string? Error = null)
{
    public const string Unreadable = "unreadable";

    /// <summary>Whether a correction has made some of its stored results invalid.</summary>
    public bool HasOutdated { get; init; }

    /// <summary>Its priority, if it is in a queue.</summary>
    public int? Priority => Sweep.Queued?.Entry?.Priority;

    /// <summary>Only the queue knows what waits or was refused. Only the journal knows what is finished.</summary>
    public string State
    {
        get
        {
            string own = Status?.State ?? Unreadable;
            if (Sweep.Queued is not { Entry: not null } queued || queued.State == EntryState.Finished)
            {
                return own;
            }

            bool runsWithoutQueue = own == SweepStatus.Running && queued.Reason == QueueFolder.NoQueueRuns;
            return runsWithoutQueue ? own : queued.State;
        }
    }

    /// <summary>Why its queue lets it wait, or has given it up.</summary>
    public string? Reason => State is EntryState.Waiting or EntryState.Failed ? Sweep.Queued?.Reason : null;

    /// <summary>The object of a single sweep's <c>--json</c>, with more keys. Unknown counts are left out.</summary>
    public JsonObject ToJson()
    {
        JsonObject json = Status?.ToNode() ?? [];
        json.Insert(0, "folder", Sweep.Folder.Path);
        json["state"] = State;
        json["priority"] = Priority;
        json["reason"] = Reason;
        json["error"] = Error;
        return json;
    }
}
