using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Locking;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster;

/// <summary>A process's right to write a sweep: the lock of its journal, and the claim on its folder.</summary>
internal sealed class FolderHold(SweepFolder folder, Journal journal, IAsyncDisposable held, FolderClaim claim)
    : IAsyncDisposable
{
    /// <summary>True once the folder's marker names its journal's first record, or need not name it.</summary>
    private bool _isTied;

    public FolderClaim Claim => claim;

    /// <summary>Takes the journal's lock, marks the folder as a sweep's, and lets workers in.</summary>
    public static async Task<FolderHold> TakeAsync(
        SweepFolder folder, Journal journal, RunnerOptions options, CancellationToken cancellation)
    {
        void StandBy(string holder)
        {
            folder.Claim(journal.Kind, journal.SharedName);
            Tie(folder, journal);
            options.Station.Reception?.Open(isStandby: true, options.Say);
            options.Say($"standing by: the sweep is being run by {holder}");
        }

        // The lock comes first, so that a sweep which is refused leaves no folder behind.
        IAsyncDisposable held = await journal.LockAsync(options.Standby ? StandBy : null, cancellation);
        FolderClaim? claim = journal.Claim;
        try
        {
            journal.CheckFormat();
            bool isNewFolder = folder.ReadMarker() is null;
            bool hasOtherName = journal.SharedName is not null && journal.SharedName != folder.LastName;
            folder.Claim(journal.Kind, journal.SharedName);
            claim ??= FolderClaim.Seize(folder, journal.Stalls);
            Tie(folder, journal);
            if (isNewFolder && hasOtherName && !options.Standby)
            {
                options.Say(
                    $"note: the database has another sweep '{folder.LastName}', so this one is " +
                    $"'{journal.SharedName}' there. To carry on with that one, run it in its own folder, " +
                    "or in a new one with --standby");
            }

            options.Station.Reception?.Open(isStandby: false, options.Say);
            if (options.Standby)
            {
                options.Say("this coordinator now runs the sweep");
            }

            return new FolderHold(folder, journal, held, claim);
        }
        catch
        {
            await held.DisposeAsync();
            claim?.Dispose();
            throw;
        }
    }

    /// <exception cref="JournalException">The folder or the journal is not this process's any more.</exception>
    public void Check()
    {
        journal.CheckLock();

        // A journal that has a claim of its own has just checked it.
        if (journal.Claim is null)
        {
            claim.Check();
        }
    }

    /// <summary>
    /// The same check, after which the folder is tied to its journal if that has a first record by now.
    /// </summary>
    public void Confirm()
    {
        Check();
        if (!_isTied)
        {
            _isTied = Tie(folder, journal);
        }
    }

    public async ValueTask DisposeAsync()
    {
        using (claim)
        {
            await held.DisposeAsync();
        }
    }

    /// <summary>
    /// Notes in the folder which sweep of a shared database is its own. Returns false if that has no record yet.
    /// </summary>
    private static bool Tie(SweepFolder folder, Journal journal)
    {
        if (journal.SharedName is not { } name)
        {
            return true;
        }

        FolderMarker? marker = folder.ReadMarker();
        if (marker is null || marker.FirstRecord is not null)
        {
            return true;
        }

        if (journal.ReadFirstHash() is not { } first)
        {
            return false;
        }

        (marker with { Name = name, FirstRecord = first }).Write(folder.MarkerFile);
        return true;
    }
}
