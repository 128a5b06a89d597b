using IoCluster.Cluster.Journals;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Locking;

/// <summary>
/// One process's term as the owner of a folder. It rests on no file lock, since those do not always cross machines.
/// A term belongs to whoever creates its file, which the file server decides, and no term is used twice.
/// Each owner also makes a directory, its gate, and reaches the journal by a path that leads into the gate and out
/// again, as in <c>map/.owner-7.MARK/../journal.db</c>. That path leads nowhere once a later owner has renamed the
/// gate, or the folder has been moved. So even a process that was suspended between two steps can touch no other
/// sweep's file.
/// </summary>
internal sealed class FolderClaim : IDisposable
{
    /// <summary>How often the owner's file is written again, as a sign of life for other machines.</summary>
    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(0.5);

    private readonly SweepFolder _folder;
    private readonly long _term;
    private readonly OwnerFile _file;
    private volatile bool _released;

    private FolderClaim(SweepFolder folder, long term)
    {
        _folder = folder;
        _term = term;
        string path = Path.GetFullPath(Owners.FileOf(folder, term));
        Gate = $"{path}.{ProcessMark.New()}";
        _file = new OwnerFile(path, $"{StatusBoard.Holder}\n{Path.GetFileName(Gate)}\n");
    }

    /// <summary>The gate's full path. It also holds this owner's scratch files.</summary>
    public string Gate { get; }

    /// <summary>True if an earlier owner may only be suspended, with the journal open.</summary>
    public bool EarlierOwnerMayWake { get; private set; }

    /// <summary>Whether this process still owns the folder that is at that path.</summary>
    public bool IsHeld => Directory.Exists(Gate) && _file.IsOurs();

    /// <summary>
    /// Begins the term after the given one, and shuts out its owner. Null if another process came first.
    /// </summary>
    public static FolderClaim? TryTake(SweepFolder folder, long lastTerm, Stalls stalls)
    {
        var claim = new FolderClaim(folder, lastTerm + 1);
        bool taken = false;
        try
        {
            taken = claim.TryBegin();
        }
        finally
        {
            if (!taken)
            {
                claim.Dispose();
            }
        }

        if (!taken)
        {
            return null;
        }

        // The signs of life have a thread of their own, since a busy pool would make a live owner seem dead.
        new Thread(() => claim.KeepBeating(stalls)) { IsBackground = true, Name = "folder's owner" }.Start();
        return claim;
    }

    /// <summary>Takes a folder for a process that has the right to it from elsewhere: the lock in a database.</summary>
    public static FolderClaim Seize(SweepFolder folder, Stalls stalls)
    {
        while (true)
        {
            long lastTerm = new Owners(folder).LastTerm;
            if (TryTake(folder, lastTerm, stalls) is { } claim)
            {
                claim.ForgetEarlierOwners();
                return claim;
            }
        }
    }

    /// <summary>
    /// A path through the gate to a file of the folder. Give it only to SQLite or <see cref="Posix"/>, since .NET's own
    /// calls cut the gate out. So does Windows itself, where the plain path is returned.
    /// </summary>
    public string Through(string file) =>
        OperatingSystem.IsWindows() ? Path.GetFullPath(file) : $"{Gate}/../{Path.GetFileName(file)}";

    /// <exception cref="JournalException">The folder is not this process's any more.</exception>
    public void Check()
    {
        if (IsHeld)
        {
            return;
        }

        var owners = new Owners(_folder);
        string? successor = owners.LastTerm > _term ? owners.ReadLast()?.Holder : null;
        if (successor is not null)
        {
            throw new JournalException(
                $"{successor} has taken over {_folder.Path}, so this sweep records nothing more");
        }

        throw new JournalException(
            $"{_folder.Path} was moved, replaced or deleted while this sweep ran in it, or its .owner files were. " +
            "What was recorded until then is in that folder, and resumes from wherever it is now");
    }

    /// <summary>Removes the gates of earlier owners. Until then they tell the next owner that those may wake.</summary>
    public void ForgetEarlierOwners()
    {
        foreach (Owners.Gate gate in new Owners(_folder).Gates.Where(gate => gate.IsShut && gate.Term <= _term))
        {
            Remove(gate.Path);
        }
    }

    /// <summary>Removes the gate. The owner's file stays, so that its term is not used again.</summary>
    public void Dispose()
    {
        _released = true;
        Remove(Gate);
    }

    private static void Remove(string gate)
    {
        try
        {
            Directory.Delete(gate, recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // It is gone already, or it stays and costs the next owner some seconds.
        }
    }

    private bool TryBegin()
    {
        // The gate comes first, so that whoever sees the file also sees that its owner has not left.
        Directory.CreateDirectory(Gate);
        if (!_file.TryCreate(isTermTaken: () => new Owners(_folder).LastTerm >= _term))
        {
            return false;
        }

        // A process that was suspended just before this may have made the file of a term that is long over.
        var owners = new Owners(_folder);
        if (owners.LastTerm != _term)
        {
            return false;
        }

        foreach (Owners.Gate gate in owners.Gates.Where(gate => gate.Term <= _term))
        {
            if (Path.GetFullPath(gate.Path) != Gate)
            {
                Shut(gate);
            }
        }

        foreach (long term in owners.Terms.Where(term => term < _term))
        {
            File.Delete(Owners.FileOf(_folder, term));
        }

        return true;
    }

    private void Shut(Owners.Gate gate)
    {
        try
        {
            if (!gate.IsShut)
            {
                Directory.Move(gate.Path, $"{gate.Path}.shut");
            }

            // A gate of this same term is that of a process which lost the race for it, and never opened the journal.
            EarlierOwnerMayWake |= gate.Term < _term && gate.MayBeAlive;
        }
        catch (IOException) when (!Directory.Exists(gate.Path))
        {
            // Its owner has just left in good order.
        }
    }

    private void KeepBeating(Stalls stalls)
    {
        while (true)
        {
            Thread.Sleep(Beat);
            if (_released)
            {
                return;
            }

            using Stalls.Step step = stalls.Begin();
            try
            {
                _file.WriteAgain();
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // A disk that is really full shows when the journal is written.
            }
        }
    }
}
