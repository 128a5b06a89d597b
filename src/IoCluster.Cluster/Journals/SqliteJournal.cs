using System.Data.Common;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using LinqToDB;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cluster.Journals;

/// <summary>The journal as an SQLite file in the sweep's folder.</summary>
internal sealed class SqliteJournal(SweepFolder folder) : Journal
{
    public const string KindName = "sqlite";

    /// <summary>The table that Akka.Persistence.Sql expects. It is made here so that it appears whole or not at all.</summary>
    private const string Schema = """
        BEGIN IMMEDIATE;
        CREATE TABLE IF NOT EXISTS journal (
            ordering INTEGER PRIMARY KEY, persistence_id TEXT NOT NULL, sequence_number INTEGER NOT NULL, created INTEGER NOT NULL,
            deleted INTEGER NOT NULL, tags TEXT, identifier INTEGER, manifest TEXT, writer_uuid TEXT, message BLOB NOT NULL);
        CREATE UNIQUE INDEX IF NOT EXISTS journal_order ON journal (persistence_id, sequence_number);
        COMMIT;
        """;

    /// <summary>
    /// Held open while the journal is written, so that the write-ahead log is not rebuilt for every connection.
    /// </summary>
    private SqliteConnection? _keeper;

    public override string Kind => KindName;

    public override string PersistenceId => "sweep";

    public override DataOptions WriterOptions => new DataOptions()
        .UseConnectionString(ProviderName.SQLiteMS, ConnectionString(SqliteOpenMode.ReadWrite, pooled: true))
        .UseAfterConnectionOpened(MakeDurable, (connection, _) =>
        {
            MakeDurable(connection);
            return Task.CompletedTask;
        });

    /// <summary>
    /// The write-ahead log needs memory that all its users share, which a network file system cannot give. Anything that is not
    /// known to be local gets the slower rollback journal, which needs only file locks.
    /// </summary>
    public static bool SuitsWriteAheadLog(DriveType type, string format) =>
        type is DriveType.Fixed or DriveType.Ram or DriveType.Removable
            && !format.Contains("fuse", StringComparison.OrdinalIgnoreCase);

    public override bool IsLocked() => FileLock.IsHeld(folder.LockFile);

    public override async Task<IAsyncDisposable> LockAsync(Action<string>? standBy, CancellationToken cancellation)
    {
        for (bool first = true; ; first = false)
        {
            if ((first || !IsLocked()) && await FileLock.TakeAsync(folder.LockFile, cancellation) is { } held)
            {
                return new Writing(this, held);
            }

            if (first)
            {
                string holder = SweepStatus.Read(folder.StatusFile)?.Coordinator ?? "one that is just starting";
                (standBy ?? throw new InputException(
                    $"{folder.Path} is in use by another sweep ({holder}). Wait for it with --standby, stop it, or choose "
                    + "another --out"))(holder);
            }

            await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
        }
    }

    public override void PrepareForWriting()
    {
        try
        {
            string path = Path.GetFullPath(folder.Path);
            DriveInfo? drive = path.StartsWith(@"\\", StringComparison.Ordinal) ? null : new DriveInfo(path);
            string mode = drive is not null && SuitsWriteAheadLog(drive.DriveType, drive.DriveFormat) ? "WAL" : "DELETE";
            _keeper = Open(SqliteOpenMode.ReadWriteCreate);
            MakeDurable(_keeper);
            Execute(_keeper, $"PRAGMA journal_mode = {mode}; {Schema}");
        }
        catch (SqliteException error)
        {
            throw Explain(error);
        }
    }

    /// <summary>A file that cannot be written does not come back by itself.</summary>
    public override Task RecoverAsync(Exception cause, CancellationToken cancellation) => throw Explain(cause);

    protected override DbConnection? OpenForReading()
    {
        if (!File.Exists(folder.JournalFile))
        {
            return null;
        }

        // Not read-only: after a kill, the first to open the file has to finish or undo the last write.
        SqliteConnection connection = Open(SqliteOpenMode.ReadWrite);
        bool hasTable = false;
        try
        {
            using var command = new SqliteCommand("SELECT count(*) FROM sqlite_schema WHERE name = 'journal'", connection);
            hasTable = command.ExecuteScalar() is 1L;
            return hasTable ? connection : null;
        }
        finally
        {
            (hasTable ? null : connection)?.Dispose();
        }
    }

    protected override JournalException Explain(Exception error)
    {
        Exception cause = error.GetBaseException();
        const int Corrupt = 11, Full = 13, NotADatabase = 26;
        string advice = cause switch
        {
            InvalidDataException or SqliteException { SqliteErrorCode: Corrupt or NotADatabase } =>
                "The file is damaged or cut short, and has been left as it is. Move it away together with any journal.db-wal, -shm "
                + "or -journal. Then put back a copy, or run the sweep again to compute it afresh",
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
    private static void MakeDurable(DbConnection connection) =>
        Execute(connection, "PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON;");

    private static void Execute(DbConnection connection, string statements)
    {
        using DbCommand command = connection.CreateCommand();
        command.CommandText = statements;
        command.ExecuteNonQuery();
    }

    private string ConnectionString(SqliteOpenMode mode, bool pooled) =>
        new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(folder.JournalFile), Mode = mode, Pooling = pooled }.ToString();

    private SqliteConnection Open(SqliteOpenMode mode)
    {
        var connection = new SqliteConnection(ConnectionString(mode, pooled: false));
        connection.Open();
        return connection;
    }

    /// <summary>Leaves the journal as one plain file, which can be copied, and read on a read-only or network disk.</summary>
    private void FinishWriting()
    {
        using SqliteConnection? keeper = _keeper;
        using var writers = new SqliteConnection(ConnectionString(SqliteOpenMode.ReadWrite, pooled: true));
        SqliteConnection.ClearPool(writers);
        _keeper = null;

        // This call does not wait. If a reader is in the way or the disk is full, the log stays and is just as valid.
        _ = keeper is null ? 0 : SQLitePCL.raw.sqlite3_exec(keeper.Handle, "PRAGMA journal_mode = DELETE");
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
