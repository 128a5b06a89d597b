using Akka.Configuration;
using Akka.Persistence;
using Akka.Persistence.Sql.Snapshot;

namespace IoCluster.Cluster.Journals;

/// <summary>
/// Akka.Persistence.Sql's snapshot store, which holds the newest state of each run. A state is stored under its sweep's
/// name, with the run's key in place of a sequence number, so that one statement replaces the state before it.
/// </summary>
/// <param name="config">Akka calls this, by the name in cluster-config/journal.conf.</param>
internal sealed class StateStore(Config config) : SqlSnapshotStore(config)
{
    public const string PluginId = "akka.persistence.snapshot-store.sql";

    /// <summary>
    /// Akka deletes a snapshot that it could not save. Here that would delete the last good state of the run.
    /// </summary>
    protected override Task DeleteAsync(SnapshotMetadata metadata, CancellationToken cancellationToken) =>
        Task.CompletedTask;
}
