using System.Diagnostics;
using IoCluster.Sweeps.Storage;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cluster.Journals;

/// <summary>The SQLite journal as the holder of its folder's lock has it.</summary>
internal sealed class SqliteWriter : IDisposable
{
    /// <summary>How long a commit waits for another program before the user is told. It is then tried again.</summary>
    private const int CommitPatienceSeconds = 3;

    /// <summary>
    /// The tables that Akka.Persistence.Sql expects. They are made here so that they appear whole or not at all.
    /// </summary>
    private const string Schema = """
        BEGIN IMMEDIATE;
        CREATE TABLE IF NOT EXISTS journal (
            ordering INTEGER PRIMARY KEY, persistence_id TEXT NOT NULL, sequence_number INTEGER NOT NULL,
            created INTEGER NOT NULL, deleted INTEGER NOT NULL, tags TEXT, identifier INTEGER, manifest TEXT,
            writer_uuid TEXT, message BLOB NOT NULL);
        CREATE UNIQUE INDEX IF NOT EXISTS journal_order ON journal (persistence_id, sequence_number);
        CREATE TABLE IF NOT EXISTS snapshot (
            persistence_id TEXT NOT NULL, sequence_number INTEGER NOT NULL, created INTEGER NOT NULL, manifest TEXT,
            serializer_id INTEGER, snapshot BLOB NOT NULL, PRIMARY KEY (persistence_id, sequence_number));
        COMMIT;
        """;

    private static readonly TimeSpan CompactInterval = TimeSpan.FromSeconds(0.5);

    private readonly SweepFolder _folder;
    private readonly FolderLock _lock;
    private readonly SqliteFiles _files;

    /// <summary>The same files, by the paths that hold only while this process owns the folder.</summary>
    private readonly SqliteFiles _gated;

    /// <summary>Keeps the keeper from being closed while another thread uses it.</summary>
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

    public SqliteWriter(SweepFolder folder, FolderLock held)
    {
        _folder = folder;
        _lock = held;
        _files = SqliteFiles.Of(folder);
        _gated = IsLinked ? _files : new SqliteFiles(held.Claim.Through(folder.JournalFile));
    }

    public FolderClaim Claim => _lock.Claim;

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

    private long Length => new FileInfo(_files.Database) is { Exists: true } file ? file.Length : 0;

    /// <summary>
    /// Not read-only: after a kill, the first to open the file has to finish or undo the last commit.
    /// </summary>
    public SqliteConnection Open() => _gated.Open(SqliteOpenMode.ReadWrite, Layer);

    /// <summary>
    /// Goes on in a copy of the journal if its last owner may wake and write to the file that it has open, or if a
    /// colleague's files are in the way. It comes before anything else.
    /// </summary>
    public void TakeOver(Action<string> say)
    {
        if (File.Exists(_files.Database) && (Claim.EarlierOwnerMayWake || IsShutOutByColleague()))
        {
            if (Claim.EarlierOwnerMayWake)
            {
                say($"note: the last sweep in {_folder.Path} was killed or suspended, " +
                    "so this one goes on in a copy of its journal");
            }

            SqliteFiles copy = _files.CopyTo(Claim.Gate);
            KeepMode(copy);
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

            DeleteFilesBeside();
        }

        Claim.ForgetEarlierOwners();
    }

    /// <summary>Makes the file and the tables, where they are missing.</summary>
    public void Prepare(long points, bool isOnLocalDisk)
    {
        if (!File.Exists(_files.Database))
        {
            // SQLite would give it the mode 0644, whatever the umask allows. The files beside it get the mode of this
            // one.
            DeleteFilesBeside();
            File.OpenHandle(_files.Database, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite).Dispose();
        }

        SqliteConnection keeper = Open();
        try
        {
            SqliteFiles.MakeDurable(keeper);

            // The write-ahead log needs memory that all its users share, which a network file system cannot give.
            string mode = isOnLocalDisk ? "WAL" : "DELETE";
            SqliteFiles.Execute(
                keeper, $"PRAGMA page_size = {PageBytes(points)}; PRAGMA journal_mode = {mode}; {Schema}");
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
                // If the whole folder has just moved, that is the better word for it.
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

    /// <summary>The same check, at a moment when no commit is under way.</summary>
    public void CheckBeforeCommit()
    {
        Check();
        Volatile.Write(ref _leastLength, Math.Max(_leastLength, Length));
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
                if (_keeper is { } keeper)
                {
                    Finish(keeper);
                    _keeper = null;
                }
            }
        }
    }

    /// <summary>
    /// Large pages take fewer system calls, and small ones keep a small folder small. It holds only for a new file.
    /// </summary>
    private static int PageBytes(long points) => points >= 1_000_000 ? 1 << 16 : 1 << 14;

    private static bool CanWrite(string file)
    {
        try
        {
            File.OpenHandle(file, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            return true;
        }
        catch (UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>
    /// Whoever could open the lock file may run the sweep. Yet a journal of format 1 has the mode 0644, and the files
    /// beside it may be a reader's. A journal that even its owner may not write is protected on purpose.
    /// </summary>
    private bool IsShutOutByColleague() => !OperatingSystem.IsWindows()
        && File.GetUnixFileMode(_files.Database).HasFlag(UnixFileMode.UserWrite)
        && !_files.Beside.Append(_files.Database).Where(File.Exists).All(CanWrite);

    private void KeepMode(SqliteFiles copy)
    {
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode Group = UnixFileMode.GroupRead | UnixFileMode.GroupWrite;
            UnixFileMode old = File.GetUnixFileMode(_files.Database);
            UnixFileMode fresh = File.GetUnixFileMode(copy.Database);

            // The colleague must not be shut out in turn.
            UnixFileMode mode = CanWrite(_files.Database) ? old : old | (fresh & Group);
            if (mode != fresh)
            {
                File.SetUnixFileMode(copy.Database, mode);
            }
        }
    }

    private void DeleteFilesBeside() =>
        Array.ForEach(_gated.Beside, OperatingSystem.IsWindows() ? File.Delete : Posix.Delete);

    private bool IsOverwritten(SqliteConnection keeper) =>
        Volatile.Read(ref _leastLength) > Length && !SqliteNative.HasMoved(keeper);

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
            return Array.Find(needed, file => !File.Exists(file)) is { } gone
                ? $"{_folder.In(Path.GetFileName(gone))} was deleted"
                : null;
        }
    }

    /// <summary>
    /// Leaves the journal as one plain file, which can be copied, and read on a read-only or network disk.
    /// </summary>
    private void Finish(SqliteConnection keeper)
    {
        using (keeper)
        {
            if (_hasLog && IsOverwritten(keeper))
            {
                // The log would ruin whatever has been copied over the file.
                SqliteNative.LeaveLogAlone(keeper);
                DeleteFilesBeside();
            }
            else if (_hasLog)
            {
                // This goes by the open files, so the log joins its own journal wherever that now is.
                SqliteNative.Attempt(keeper, "PRAGMA wal_checkpoint(TRUNCATE)");

                // This goes by names. If a reader is in the way or the disk is full, the log stays and is just as
                // valid.
                if (!SqliteNative.HasMoved(keeper))
                {
                    SqliteNative.Attempt(keeper, "PRAGMA journal_mode = DELETE");
                }
            }
        }
    }
}
