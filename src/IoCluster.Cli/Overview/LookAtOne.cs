using IoCluster.Cli.Display;
using IoCluster.Cluster;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Overview;

/// <summary>One sweep: how far it is, what it computes, and its workers.</summary>
internal sealed class LookAtOne(Catalog catalog, StoredSweep stored, SweepStatus status) : Look
{
    public override IReadOnlyList<string> States => [status.State];

    public override string Text() => StatusText.Report(status, stored.Folder, RequestText.Of(catalog, stored));

    public override string Json(bool indented) => Format(status.ToNode(), indented);
}
