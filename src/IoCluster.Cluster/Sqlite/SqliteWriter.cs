using System.Diagnostics;
using IoCluster.Cluster.Locking;
using IoCluster.Sweeps.Storage;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cluster.Sqlite;

/// <summary>The SQLite journal as the holder of its folder's lock has it.</summary>
internal sealed class SqliteWriter : IDisposable
{
    /// <summary>How long a commit waits for another program before the user is told. It is then tried again.</summary>
    private const int CommitPatienceSeconds = 3;

    private static readonly TimeSpan CompactInterval = TimeSpan.FromSeconds(0.5);

    private readonly SweepFolder _folder;
    private readonly FolderLock _lock;
    private readonly SqliteFiles _files;

    /// <summary>The same files, by the paths that hold only while this process owns the folder.</summary>
    private readonly SqliteFiles _gated;

    /// <summary>Keeps <see cref="_keeper"/> from being closed while another thread uses it.</summary>
    private readonly Lock _keeping = new();

    /// <summary>
    /// Held open while the journal is written, so that the write-ahead log is not rebuilt for every connection.
    /// </summary>
    private SqliteConnection? _keeper;

    private bool _hasLog;
    private long _compacted;

    /// <summary>The file's length between two commits. SQLite never makes it shorter than that.</summary>
    private long _leastLength;

    private volatile JournalException? _loss;

    private SqliteWriter(SweepFolder folder, FolderLock held)
    {
        _folder = folder;
        _lock = held;
        _files = SqliteFiles.Of(folder);
        _gated = IsLinked ? _files : new SqliteFiles(held.Claim.Through(folder.JournalFile));
    }

    public FolderClaim Claim => _lock.Claim;

    /// <summary>The connection string for Akka.Persistence.Sql.</summary>
    public string CommitConnection
    {
        get
        {
            SqliteConnectionStringBuilder settings = _gated.Settings(SqliteOpenMode.ReadWrite, Layer);
            settings.Pooling = true;
            settings.DefaultTimeout = CommitPatienceSeconds;
            return settings.ToString();
        }
    }

    private static string Layer => $"vfs={SqliteNative.LiteralPaths}";

    private bool IsLinked => _files.Database != Path.GetFullPath(_folder.JournalFile);

    /// <summary>Makes the new holder of a lock the journal's writer. If that fails, the lock is given up.</summary>
    public static SqliteWriter TakeOver(SweepFolder folder, FolderLock held, Action<string> say)
    {
        var writer = new SqliteWriter(folder, held);
        try
        {
            writer.ReplaceIfUnsafe(say);
            held.Claim.ForgetEarlierOwners();
            return writer;
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            using (writer)
            {
                writer.Check();
                throw SqliteErrors.Explain(folder.JournalFile, error);
            }
        }
    }

    /// <summary>
    /// Even a query needs a connection that may write, since the first after a kill finishes or undoes the last commit.
    /// </summary>
    public SqliteConnection Open() => _gated.Open(SqliteOpenMode.ReadWrite, Layer);

    /// <summary>Makes the file and the tables, where they are missing.</summary>
    public void Prepare(long points)
    {
        if (!File.Exists(_files.Database))
        {
            // A log that was left from a deleted journal would ruin the new one.
            _gated.DeleteBeside();

            // SQLite would give the file the mode 0644, whatever the umask allows. Those beside it get the same mode.
            File.OpenHandle(_files.Database, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite).Dispose();
        }

        SqliteConnection keeper = Open();
        try
        {
            SqliteFiles.MakeDurable(keeper);
            SqliteSchema.Create(keeper, points, _files.IsOnLocalDisk);
        }
        catch
        {
            keeper.Dispose();
            throw;
        }

        lock (_keeping)
        {
            _keeper = keeper;
            _hasLog = File.Exists(_files.Log);
        }
    }

    /// <exception cref="JournalException">
    /// The folder, its lock or its journal is not this process's any more.
    /// </exception>
    public void Check()
    {
        if (_loss is { } known)
        {
            throw known;
        }

        try
        {
            _lock.Check();
            if (FindMishap() is { } mishap)
            {
                // If the whole folder has just been moved, the lock's message is the true one.
                _lock.Check();
                throw new JournalException(
                    $"{mishap} while this sweep ran. If it was moved, put it back. Then run the same command again");
            }
        }
        catch (JournalException loss)
        {
            _loss = loss;
            throw;
        }
    }

    /// <summary>The same check. No commit is under way now, so it also notes the file's length.</summary>
    public void CheckBeforeCommit()
    {
        Check();
        Volatile.Write(ref _leastLength, Math.Max(_leastLength, _files.Length));
    }

    /// <summary>
    /// Empties the write-ahead log, which would otherwise keep megabytes of states that have been replaced.
    /// </summary>
    public void Compact()
    {
        lock (_keeping)
        {
            if (_keeper is { } keeper && Stopwatch.GetElapsedTime(_compacted) > CompactInterval)
            {
                // If a reader is in the way, the log is emptied the next time.
                SqliteNative.Attempt(keeper, "PRAGMA wal_checkpoint(TRUNCATE)");
                _compacted = Stopwatch.GetTimestamp();
            }
        }
    }

    public void Dispose()
    {
        using (_lock)
        {
            using var commits = new SqliteConnection(CommitConnection);
            SqliteConnection.ClearPool(commits);
            lock (_keeping)
            {
                using SqliteConnection? keeper = _keeper;
                _keeper = null;
                if (keeper is not null)
                {
                    RemoveLog(keeper);
                }
            }
        }
    }

    /// <summary>
    /// Goes on in a copy of the journal if its last owner may wake and write to the file that it has open, or if a
    /// colleague's files are in the way.
    /// </summary>
    private void ReplaceIfUnsafe(Action<string> say)
    {
        if (!File.Exists(_files.Database))
        {
            return;
        }

        if (Claim.EarlierOwnerMayWake)
        {
            say($"note: the last sweep in {_folder.Path} was killed or suspended, " +
                "so this one goes on in a copy of its journal");
            ReplaceByCopy();
        }
        else if (SqlitePermissions.IsShutOutByColleague(_files))
        {
            ReplaceByCopy();
        }
    }

    private void ReplaceByCopy()
    {
        SqliteFiles copy = _files.CopyTo(Claim.Gate);
        SqlitePermissions.KeepMode(_files, copy);
        if (IsLinked)
        {
            // The link may lead to another disk, where a file cannot be moved in one step.
            AtomicFile.Copy(copy.Database, _files.Database);
            File.Delete(copy.Database);
        }
        else
        {
            File.Move(copy.Database, _files.Database, overwrite: true);
        }

        _gated.DeleteBeside();
    }

    /// <summary>Whether another program has emptied the open file, or copied a shorter one over it.</summary>
    private bool IsOverwritten(SqliteConnection keeper) =>
        Volatile.Read(ref _leastLength) > _files.Length && !SqliteNative.HasMoved(keeper);

    /// <summary>Says which of the journal's files has been lost, if any has.</summary>
    private string? FindMishap()
    {
        lock (_keeping)
        {
            if (_keeper is not { } keeper)
            {
                return null;
            }

            if (SqliteNative.HasMoved(keeper) || IsOverwritten(keeper))
            {
                return $"{_folder.JournalFile} was moved, replaced or deleted";
            }

            string[] needed = _hasLog ? [_files.Log, _files.LogIndex] : [];
            string? gone = Array.Find(needed, file => !File.Exists(file));
            return gone is null ? null : $"{_folder.In(Path.GetFileName(gone))} was deleted";
        }
    }

    /// <summary>
    /// Leaves the journal as one plain file, which can be copied, and read on a read-only or network disk.
    /// </summary>
    private void RemoveLog(SqliteConnection keeper)
    {
        if (!_hasLog)
        {
            return;
        }

        if (IsOverwritten(keeper))
        {
            // The log would ruin whatever has been copied over the file.
            SqliteNative.LeaveLogAlone(keeper);
            _gated.DeleteBeside();
            return;
        }

        // A checkpoint uses the open files, so the log joins its own journal even if that has been moved.
        SqliteNative.Attempt(keeper, "PRAGMA wal_checkpoint(TRUNCATE)");

        // A change of mode deletes the log by its name, which after a move may be another journal's.
        if (!SqliteNative.HasMoved(keeper))
        {
            // If a reader is in the way or the disk is full, the log stays and is just as valid.
            SqliteNative.Attempt(keeper, "PRAGMA journal_mode = DELETE");
        }
    }
}
