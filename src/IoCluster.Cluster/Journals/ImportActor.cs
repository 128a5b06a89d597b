using Akka.Actor;
using Akka.Persistence;
using IoCluster.Cluster.Protocol;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Journals;

/// <summary>Stores the records that <c>merge</c> sends it, and answers each with its place or with the failure.</summary>
internal sealed class ImportActor(Journal journal) : UntypedPersistentActor
{
    private IActorRef? _asker;

    public override string PersistenceId => journal.PersistenceId;

    public override Recovery Recovery => Journals.Journal.LastNumberOnly;

    /// <summary>Stores one record.</summary>
    /// <exception cref="JournalException">It could not be stored.</exception>
    public static async Task StoreAsync(IActorRef importer, JournalRecord record)
    {
        using var stored = new CancellationTokenSource();
        Task<object> answer = importer.Ask<object>(new Stored(RecordFormat.Encode(record)), stored.Token);
        await Task.WhenAny(answer, importer.WatchAsync(stored.Token));
        await stored.CancelAsync();
        if (!answer.IsCompletedSuccessfully || await answer is Exception)
        {
            string cause = answer.IsCompletedSuccessfully && await answer is Exception error
                ? error.GetBaseException().Message
                : "it could not be opened";
            throw new JournalException(
                $"the merged journal could not be written: {cause}. Nothing is lost; run the same command again");
        }
    }

    protected override void OnRecover(object message)
    {
    }

    protected override void OnCommand(object message)
    {
        _asker = Sender;
        Persist(message, _ => Sender.Tell(new RecordId(LastSequenceNr)));
    }

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => _asker?.Tell(cause);

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr) => _asker?.Tell(cause);
}
