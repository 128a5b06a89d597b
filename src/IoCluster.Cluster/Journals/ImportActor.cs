using Akka.Actor;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Journals;

/// <summary>
/// Stores records and states that no worker has computed, such as those of a <c>merge</c>. It answers each with its
/// place in the journal, or with the failure.
/// </summary>
internal sealed class ImportActor(Journal journal) : JournalActor(journal)
{
    private IActorRef? _asker;

    /// <summary>Has an importer store one record or state, and waits for it.</summary>
    /// <exception cref="JournalException">It could not be stored.</exception>
    public static async Task StoreAsync(IActorRef importer, JournalRecord record)
    {
        // An importer that cannot open the journal stops without an answer.
        using var waiting = new CancellationTokenSource();
        Task<object> asking = importer.Ask<object>(record, waiting.Token);
        await Task.WhenAny(asking, importer.WatchAsync(waiting.Token));
        await waiting.CancelAsync();
        if (!asking.IsCompletedSuccessfully)
        {
            throw NotWritten("it could not be opened");
        }

        if (await asking is Exception failure)
        {
            throw NotWritten(failure.GetBaseException().Message);
        }
    }

    protected override void OnRecover(object message)
    {
    }

    protected override void OnCommand(object message)
    {
        _asker = Sender;
        void Answer(RecordId id) => _asker.Tell(id);
        if (message is SavedRun state)
        {
            Store(new Commit([state], [], Answer));
        }
        else
        {
            byte[] record = RecordFormat.Encode((JournalRecord)message);
            Store(new Commit([], [record], Answer));
        }
    }

    protected override void OnFailure(Exception cause) => _asker?.Tell(cause);

    private static JournalException NotWritten(string cause) =>
        new($"the journal could not be written: {cause}. Nothing is lost; run the same command again");
}
