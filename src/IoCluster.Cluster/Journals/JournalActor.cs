using Akka.Actor;
using Akka.Persistence;
using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Journals;

/// <summary>An actor that writes a sweep's journal and its snapshot store, one commit at a time.</summary>
internal abstract class JournalActor(Journal journal) : UntypedPersistentActor
{
    /// <summary>The commit that is under way, or the recovery before the first.</summary>
    private Stalls.Step _underWay = journal.Stalls.Begin();

    public sealed override string PersistenceId => journal.PersistenceId;

    /// <summary>
    /// Only the last sequence number is recovered. The records are read by <see cref="Journals.Journal"/>.
    /// </summary>
    public sealed override Recovery Recovery => new(SnapshotSelectionCriteria.None, long.MaxValue, replayMax: 0);

    /// <summary>Stores a commit and concludes it. Until then no other message is handled.</summary>
    protected void Store(Commit commit)
    {
        _underWay.Dispose();
        _underWay = journal.Stalls.Begin();
        try
        {
            journal.CheckBeforeCommit();
        }
        catch (Exception loss) when (loss is JournalException or IOException or UnauthorizedAccessException)
        {
            Stop(loss);
            return;
        }

        if (commit.States.Count == 0)
        {
            Append(commit);
            return;
        }

        RunTask(async () =>
        {
            if (await SaveAsync(commit.States) is { } cause)
            {
                Stop(cause);
                return;
            }

            if (commit.Records.Count == 0)
            {
                journal.Compact();
            }

            Append(commit);
        });
    }

    protected override void OnReplaySuccess() => _underWay.Dispose();

    public sealed override void AroundPostStop()
    {
        _underWay.Dispose();
        base.AroundPostStop();
    }

    /// <summary>Something could not be stored, and this actor ends.</summary>
    protected abstract void OnFailure(Exception cause);

    protected sealed override void OnPersistFailure(Exception cause, object @event, long sequenceNr) =>
        OnFailure(cause);

    protected sealed override void OnPersistRejected(Exception cause, object @event, long sequenceNr) => Stop(cause);

    protected sealed override void OnRecoveryFailure(Exception reason, object? message = null) => OnFailure(reason);

    private void Stop(Exception cause)
    {
        OnFailure(cause);
        Context.Stop(Self);
    }

    /// <summary>Saves states in the snapshot store. Returns why that failed, if it did.</summary>
    private async Task<Exception?> SaveAsync(IReadOnlyList<SavedRun> states)
    {
        // The store starts with the first state, so a sweep of rows never pays for it.
        IActorRef store = Persistence.Instance.Apply(Context.System).SnapshotStoreFor(StateStore.PluginId);
        foreach (SavedRun state in states)
        {
            var key = new SnapshotMetadata(PersistenceId, SavedRun.KeyOf(state.Name), DateTime.UtcNow);
            var save = new SaveSnapshot(key, new Stored(RecordFormat.Encode(state)));
            if (await store.Ask<object>(save) is SaveSnapshotFailure failure)
            {
                return failure.Cause;
            }
        }

        return null;
    }

    private void Conclude(Commit commit)
    {
        _underWay.Dispose();
        commit.Conclude(new RecordId(LastSequenceNr));
    }

    private void Append(Commit commit)
    {
        int left = commit.Records.Count;
        if (left == 0)
        {
            Conclude(commit);
            return;
        }

        // Akka calls back once for each record, after all of them are written.
        PersistAll(commit.Records.Select(record => new Stored(record)), _ =>
        {
            left--;
            if (left == 0)
            {
                Conclude(commit);
            }
        });
    }
}
