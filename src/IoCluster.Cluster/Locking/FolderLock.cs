using IoCluster.Cluster.Journals;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Locking;

/// <summary>
/// The right to write a folder's SQLite journal. The file lock refuses a second sweep at once, wherever locks work.
/// The claim keeps the journal safe where they do not.
/// </summary>
internal sealed class FolderLock(SweepFolder folder, FileStream file, FolderClaim claim) : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    public FolderClaim Claim => claim;

    /// <inheritdoc cref="Journal.LockAsync"/>
    public static async Task<FolderLock> TakeAsync(
        SweepFolder folder, OtherMachine elsewhere, Stalls stalls, Action<string>? standBy,
        CancellationToken cancellation)
    {
        // The first try is made even if the lock seems held, since a reader holds it for an instant to test it.
        if (await TryTakeAsync(folder, elsewhere, stalls, cancellation) is { } free)
        {
            return free;
        }

        string holder = NameHolder(folder);
        if (standBy is null)
        {
            throw new InputException(
                $"{folder.Path} is in use by another sweep ({holder}). Stop it with Ctrl-C, which keeps its " +
                "results, wait for it with --standby, or choose another --out");
        }

        standBy(holder);
        while (true)
        {
            await Task.Delay(Pause, cancellation);
            if (!IsHeld(folder, elsewhere) && await TryTakeAsync(folder, elsewhere, stalls, cancellation) is { } freed)
            {
                return freed;
            }
        }
    }

    /// <summary>Whether some sweep has the lock, on this machine or another.</summary>
    public static bool IsHeld(SweepFolder folder, OtherMachine elsewhere) =>
        FileLock.IsHeld(folder.LockFile) || elsewhere.Coordinator() is not null;

    /// <exception cref="JournalException">The folder or its lock file is not this process's any more.</exception>
    public void Check()
    {
        claim.Check();

        // .NET cannot say whether two files are one. Nothing writes this one, so another date means another file.
        bool isSameFile = File.GetLastWriteTimeUtc(file.SafeFileHandle) == File.GetLastWriteTimeUtc(folder.LockFile);
        if (!isSameFile || !FileLock.IsHeld(folder.LockFile))
        {
            // If the whole folder has just been moved, the claim's message is the true one.
            claim.Check();
            throw new JournalException(
                $"{folder.LockFile} was deleted or replaced while this sweep ran. " +
                "What was recorded is safe: run the same command again");
        }
    }

    public void Dispose()
    {
        claim.Dispose();
        file.Dispose();
    }

    private static async Task<FolderLock?> TryTakeAsync(
        SweepFolder folder, OtherMachine elsewhere, Stalls stalls, CancellationToken cancellation)
    {
        if (await FileLock.TakeAsync(folder.LockFile, cancellation) is not { } file)
        {
            return null;
        }

        FolderClaim? claim = null;
        try
        {
            // The term is read before its owner is judged, so that a claim fails if another has come in between.
            long lastTerm = new Owners(folder).LastTerm;
            if (elsewhere.Coordinator() is not null)
            {
                return null;
            }

            claim = FolderClaim.TryTake(folder, lastTerm, stalls);
            return claim is null ? null : new FolderLock(folder, file, claim);
        }
        finally
        {
            if (claim is null)
            {
                await file.DisposeAsync();
            }
        }
    }

    private static string NameHolder(SweepFolder folder)
    {
        var owners = new Owners(folder);
        string? owner = owners.LastMayBeAlive ? owners.ReadLast()?.Holder : null;
        return owner ?? SweepStatus.Read(folder.StatusFile)?.Coordinator ?? Owners.Unnamed;
    }
}
