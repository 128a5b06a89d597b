using Akka.Actor;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Journals;

/// <summary>
/// Stores the records and states that <c>merge</c> sends it, and answers each with its place or with the failure.
/// </summary>
internal sealed class ImportActor(Journal journal) : JournalActor(journal)
{
    private IActorRef? _asker;

    /// <summary>Stores one of them.</summary>
    /// <exception cref="JournalException">It could not be stored.</exception>
    public static async Task StoreAsync(IActorRef importer, JournalRecord record)
    {
        using var stored = new CancellationTokenSource();
        Task<object> answer = importer.Ask<object>(record, stored.Token);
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
        void Answer(RecordId id) => _asker.Tell(id);
        Store(message is SavedRun state
            ? new Commit([state], [], Answer)
            : new Commit([], [RecordFormat.Encode((JournalRecord)message)], Answer));
    }

    protected override void OnFailure(Exception cause) => _asker?.Tell(cause);
}
