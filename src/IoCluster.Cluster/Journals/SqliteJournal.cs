using System.Data.Common;
using System.Diagnostics;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using LinqToDB;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cluster.Journals;

/// <summary>The journal as an SQLite file in the sweep's folder.</summary>
/// <param name="folder">The folder.</param>
/// <param name="say">Takes a message for the user.</param>
internal sealed class SqliteJournal(SweepFolder folder, Action<string>? say = null) : Journal
{
    public const string KindName = "sqlite";

    private const int Busy = 5, Locked = 6, ReadOnly = 8, Corrupt = 11, Full = 13, CannotOpen = 14, NotADatabase = 26;

    /// <summary>How long a write waits for another program before the user is told. It is then tried again.</summary>
    private const int WriterPatienceSeconds = 3;

    /// <summary>The tables that Akka.Persistence.Sql expects. They are made here so that they appear whole or not at all.</summary>
    private const string Schema = """
        BEGIN IMMEDIATE;
        CREATE TABLE IF NOT EXISTS journal (
            ordering INTEGER PRIMARY KEY, persistence_id TEXT NOT NULL, sequence_number INTEGER NOT NULL,
            created INTEGER NOT NULL, deleted INTEGER NOT NULL, tags TEXT, identifier INTEGER, manifest TEXT, writer_uuid TEXT,
            message BLOB NOT NULL);
        CREATE UNIQUE INDEX IF NOT EXISTS journal_order ON journal (persistence_id, sequence_number);
        CREATE TABLE IF NOT EXISTS snapshot (
            persistence_id TEXT NOT NULL, sequence_number INTEGER NOT NULL, created INTEGER NOT NULL, manifest TEXT,
            serializer_id INTEGER, snapshot BLOB NOT NULL, PRIMARY KEY (persistence_id, sequence_number));
        COMMIT;
        """;

    private static readonly TimeSpan CompactInterval = TimeSpan.FromSeconds(0.5);

    private readonly OtherMachine _elsewhere = new(folder);
    private bool _toldOfReader;
    private long _compacted;

    /// <summary>
    /// Held open while the journal is written, so that the write-ahead log is not rebuilt for every connection.
    /// </summary>
    private SqliteConnection? _keeper;

    public override string Kind => KindName;

    public override string PersistenceId => "sweep";

    public override DataOptions WriterOptions => new DataOptions()
        .UseConnectionString(ProviderName.SQLiteMS, WriterConnection)
        .UseAfterConnectionOpened(MakeDurable, (connection, _) =>
        {
            MakeDurable(connection);
            return Task.CompletedTask;
        });

    private string LogFile => folder.JournalFile + "-wal";

    private string WriterConnection => new SqliteConnectionStringBuilder
    {
        DataSource = Path.GetFullPath(folder.JournalFile),
        Mode = SqliteOpenMode.ReadWrite,
        DefaultTimeout = WriterPatienceSeconds,
    }.ToString();

    /// <summary>
    /// The write-ahead log needs memory that all its users share, which a network file system cannot give. Anything that is not
    /// known to be local gets the slower rollback journal, which needs only file locks.
    /// </summary>
    public static bool SuitsWriteAheadLog(DriveType type, string format) =>
        type is DriveType.Fixed or DriveType.Ram or DriveType.Removable
            && format is not ("ocfs2" or "gfs2")
            && !format.Contains("fuse", StringComparison.OrdinalIgnoreCase);

    public override bool IsLocked() => FileLock.IsHeld(folder.LockFile) || _elsewhere.Coordinator() is not null;

    public override async Task<IAsyncDisposable> LockAsync(Action<string>? standBy, CancellationToken cancellation)
    {
        for (bool first = true; ; first = false)
        {
            // At first a lock that seems held is tried all the same, since that may be only a reader's glance at it.
            bool seemsFree = first ? _elsewhere.Coordinator() is null : !IsLocked();
            if (seemsFree && await FileLock.TakeAsync(folder.LockFile, cancellation) is { } held)
            {
                return new Writing(this, held);
            }

            if (first)
            {
                string holder = SweepStatus.Read(folder.StatusFile)?.Coordinator ?? "one that is just starting";
                (standBy ?? throw new InputException(
                    $"{folder.Path} is in use by another sweep ({holder}). " +
                    "Stop it with Ctrl-C, which keeps its results, wait for it with --standby, or choose another --out"))(holder);
            }

            await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
        }
    }

    public override void PrepareForWriting(long points)
    {
        try
        {
            _keeper = Open(SqliteOpenMode.ReadWriteCreate);
            MakeDurable(_keeper);
            string mode = IsOnLocalDisk() ? "WAL" : "DELETE";
            Execute(_keeper, $"PRAGMA page_size = {PageBytes(points)}; PRAGMA journal_mode = {mode}; {Schema}");
        }
        catch (SqliteException error)
        {
            throw Explain(error);
        }
    }

    /// <summary>Empties the write-ahead log, which would otherwise keep megabytes of states that have been replaced.</summary>
    public override void Compact()
    {
        if (_keeper is { } keeper && Stopwatch.GetElapsedTime(_compacted) > CompactInterval)
        {
            // This call does not wait. If a reader is in the way, the log is emptied the next time.
            _ = SQLitePCL.raw.sqlite3_exec(keeper.Handle, "PRAGMA wal_checkpoint(TRUNCATE)");
            _compacted = Stopwatch.GetTimestamp();
        }
    }

    /// <summary>Another program lets go of the file some time. A file that cannot be written does not mend itself.</summary>
    public override Task RecoverAsync(Exception cause, CancellationToken cancellation)
    {
        if (cause.GetBaseException() is not SqliteException { SqliteErrorCode: Busy or Locked })
        {
            throw Explain(cause);
        }

        if (!_toldOfReader)
        {
            _toldOfReader = true;
            say?.Invoke($"another program holds {folder.JournalFile}; waiting for it to let go");
        }

        return Task.CompletedTask;
    }

    protected override DbConnection? OpenForReading(string table)
    {
        if (!File.Exists(folder.JournalFile))
        {
            return null;
        }

        // A reader that shares no locks or memory with the writer would take a write in progress for a broken one.
        if (_keeper is null && _elsewhere.Coordinator() is { } writer
            && (!FileLock.IsHeld(folder.LockFile) || (File.Exists(LogFile) && !IsOnLocalDisk())))
        {
            throw new JournalException(
                $"{folder.Path} is being written by {writer}, and this file system cannot share its journal safely. " +
                "Run this command on that machine, or when the sweep has stopped");
        }

        try
        {
            // Not read-only: after a kill, the first to open the file has to finish or undo the last write.
            return WithTable(table, Open(SqliteOpenMode.ReadWrite));
        }
        catch (SqliteException error) when (error.SqliteErrorCode is ReadOnly or CannotOpen && IsAtRest())
        {
            // A file that was left in write-ahead mode wants a log beside it, which this user or disk does not allow.
            string path = Uri.EscapeDataString(Path.GetFullPath(folder.JournalFile));
            return WithTable(table, Open(SqliteOpenMode.ReadOnly, $"file:{path}?immutable=1"));
        }
    }

    protected override JournalException Explain(Exception error)
    {
        Exception cause = error.GetBaseException();
        string advice = cause switch
        {
            InvalidDataException or SqliteException { SqliteErrorCode: Corrupt or NotADatabase } =>
                "The file is damaged or cut short, and has been left as it is. Move it away together with any " +
                "journal.db-wal, -shm or -journal. Then put back a copy, or run the sweep again to compute it afresh",
            SqliteException { SqliteErrorCode: Busy or Locked } =>
                "Another program holds the file. Close it there, and run the same command again",
            SqliteException { SqliteErrorCode: Full } =>
                "What was recorded is safe. Free some space, and run the same command again",
            _ => "What was recorded is safe. Check that the folder can be written and has room, and run the same command again",
        };
        return new JournalException($"{folder.JournalFile}: {cause.Message.TrimEnd('.')}. {advice}", error);
    }

    /// <summary>
    /// A commit returns only when it is on the disk. EXTRA also covers the rollback journal's deletion, and fullfsync is what
    /// macOS needs to empty the drive's cache.
    /// </summary>
    /// <summary>Large pages take fewer system calls, and small ones keep a small folder small. It holds only for a new file.</summary>
    private static int PageBytes(long points) => points >= 1_000_000 ? 1 << 16 : 1 << 14;

    private static void MakeDurable(DbConnection connection) =>
        Execute(connection, "PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON;");

    private static void Execute(DbConnection connection, string statements)
    {
        using DbCommand command = connection.CreateCommand();
        command.CommandText = statements;
        command.ExecuteNonQuery();
    }

    /// <summary>The connection if its file has the table. Otherwise it is closed.</summary>
    private static SqliteConnection? WithTable(string table, SqliteConnection connection)
    {
        try
        {
            using var command = new SqliteCommand($"SELECT count(*) FROM sqlite_schema WHERE name = '{table}'", connection);
            if (command.ExecuteScalar() is 1L)
            {
                return connection;
            }
        }
        catch
        {
            connection.Dispose();
            throw;
        }

        connection.Dispose();
        return null;
    }

    private bool IsOnLocalDisk() => Path.GetFullPath(folder.Path) is var path && !path.StartsWith(@"\\", StringComparison.Ordinal)
        && new DriveInfo(path) is var drive && SuitsWriteAheadLog(drive.DriveType, drive.DriveFormat);

    /// <summary>True if nothing writes the journal, and all of it is in its one file.</summary>
    private bool IsAtRest() => !File.Exists(LogFile) && !File.Exists(folder.JournalFile + "-journal") && !IsLocked();

    private SqliteConnection Open(SqliteOpenMode mode, string? source = null)
    {
        source ??= Path.GetFullPath(folder.JournalFile);
        var settings = new SqliteConnectionStringBuilder { DataSource = source, Mode = mode, Pooling = false };
        var connection = new SqliteConnection(settings.ToString());
        connection.Open();
        return connection;
    }

    /// <summary>Leaves the journal as one plain file, which can be copied, and read on a read-only or network disk.</summary>
    private void FinishWriting()
    {
        using SqliteConnection? keeper = _keeper;
        using var writers = new SqliteConnection(WriterConnection);
        SqliteConnection.ClearPool(writers);
        _keeper = null;

        // This call does not wait. If a reader is in the way or the disk is full, the log stays and is just as valid.
        if (keeper is not null)
        {
            _ = SQLitePCL.raw.sqlite3_exec(keeper.Handle, "PRAGMA journal_mode = DELETE");
        }
    }

    private sealed class Writing(SqliteJournal journal, IDisposable held) : IAsyncDisposable
    {
        public ValueTask DisposeAsync()
        {
            journal.FinishWriting();
            held.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
