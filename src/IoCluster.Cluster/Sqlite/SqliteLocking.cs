using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Locking;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Sqlite;

/// <summary>
/// Takes the lock of an SQLite journal. That lock is a file in the folder, so the folder has to be made first.
/// </summary>
internal sealed class SqliteLocking(SweepFolder folder, SqliteJournal journal, OtherMachine elsewhere)
{
    /// <inheritdoc cref="Journal.IsLocked"/>
    public bool IsLocked() => FolderLock.IsHeld(folder, elsewhere);

    /// <inheritdoc cref="Journal.LockAsync"/>
    public async Task<FolderLock> TakeAsync(Action<string>? standBy, CancellationToken cancellation)
    {
        bool isNewFolder = !Directory.Exists(folder.Path);
        folder.Claim(journal.Kind, journalIsOurs: journal.IsOurs);
        try
        {
            // Where that is cheap, a journal of a newer format is refused before the lock adds files to its folder.
            bool isOnePlainFile = !SqliteFiles.Of(folder).Beside.Any(File.Exists);
            if (isOnePlainFile && !IsLocked())
            {
                journal.CheckFormat();
            }

            return await FolderLock.TakeAsync(folder, elsewhere, journal.Stalls, standBy, cancellation);
        }
        catch (InputException) when (isNewFolder && !IsLocked())
        {
            // A sweep that is refused leaves no folder behind, unless another sweep has just begun in it.
            folder.Abandon();
            throw;
        }
    }
}
