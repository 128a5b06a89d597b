using Akka.Actor;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Locking;
using IoCluster.Cluster.Sqlite;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Tests.Folders;

/// <summary>The checks by which a process finds that a folder is not its own any more.</summary>
public sealed class HoldTests : IDisposable
{
    private readonly Lab _lab = new();
    private readonly SweepFolder _folder;
    private readonly SqliteJournal _journal;

    public HoldTests()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows lets nobody move or delete a file that is open.");
        _folder = new SweepFolder(_lab.Folder);
        _journal = new SqliteJournal(_folder);
    }

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Nothing_is_committed_once_another_process_holds_a_new_lock_file()
    {
        await using IAsyncDisposable held = await _journal.LockAsync(standBy: null, Cancellation);
        _journal.PrepareForWriting(points: 1);
        File.Delete(_folder.LockFile);
        await using FileStream? others = await FileLock.TakeAsync(_folder.LockFile, Cancellation);
        File.SetLastWriteTimeUtc(_folder.LockFile, DateTime.UtcNow.AddMinutes(1));

        using ActorSystem system = ActorSystems.ForJournal(_journal);
        IActorRef writer = system.ActorOf(Props.Create<ImportActor>(_journal));
        var record = new SweepStarted("T = 1\n", new Provenance("1.0.0", "lab7", DateTimeOffset.UnixEpoch));
        var refusal = await Assert.ThrowsAsync<JournalException>(() => ImportActor.StoreAsync(writer, record));
        await system.Terminate();

        Assert.Contains("journal.lock was deleted or replaced", refusal.Message);
        Assert.True(_lab.Journal(".").IsEmpty());
    }

    [Fact]
    public void An_owner_whose_file_is_now_that_of_another_has_lost_the_folder_though_its_gate_is_there()
    {
        using FolderClaim claim = FolderClaim.Seize(_folder, new Stalls());
        Assert.True(claim.IsHeld);

        AtomicFile.WriteText(_lab.In(".owner-1"), _lab.Read(".owner-1").ToUpperInvariant());

        Assert.False(claim.IsHeld);
    }

    [Fact]
    public async Task A_process_whose_journal_is_locked_elsewhere_still_notices_that_its_folder_was_taken_over()
    {
        // A journal that this process has not locked brings no claim, like one in PostgreSQL.
        FolderClaim claim = FolderClaim.Seize(_folder, new Stalls());
        await using var hold = new FolderHold(_folder, _journal, held: Stream.Null, claim);
        hold.Check();

        using FolderClaim successor = FolderClaim.Seize(_folder, new Stalls());

        Assert.Contains("has taken over", Assert.Throws<JournalException>(hold.Check).Message);
    }
}
