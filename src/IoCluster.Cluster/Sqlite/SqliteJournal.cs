using System.Data.Common;
using IoCluster.Sweeps.Storage;
using LinqToDB;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cluster.Journals;

/// <summary>The journal as an SQLite file in the sweep's folder.</summary>
/// <param name="folder">The folder.</param>
/// <param name="say">Takes a message for the user.</param>
/// <param name="interruption">Ends the wait for another program that holds the file.</param>
internal sealed class SqliteJournal(
    SweepFolder folder, Action<string>? say = null, CancellationToken interruption = default)
    : Journal
{
    public const string KindName = "sqlite";

    /// <summary>So many waits in a row are no longer a commit of the sweep itself.</summary>
    private const int QuietWaits = 2;

    private readonly OtherMachine _elsewhere = new(folder);
    private readonly SqliteOnlooker _onlooker = new();
    private volatile SqliteWriter? _writer;
    private bool _toldOfHolder;
    private bool? _isOnLocalDisk;

    public override string Kind => KindName;

    public override string PersistenceId => "sweep";

    public override DataOptions WriterOptions => new DataOptions()
        .UseConnectionString(ProviderName.SQLiteMS, Writer.CommitConnection)
        .UseAfterConnectionOpened(SqliteFiles.MakeDurable, (connection, _) =>
        {
            SqliteFiles.MakeDurable(connection);
            return Task.CompletedTask;
        });

    public override FolderClaim? Claim => _writer?.Claim;

    private SqliteWriter Writer => _writer ?? throw new InvalidOperationException("The journal is not locked.");

    /// <summary>Whether a sweep wrote this file, and not some other program that uses the same name.</summary>
    public bool IsOurs()
    {
        try
        {
            return !IsEmpty();
        }
        catch (JournalException)
        {
            return false;
        }
    }

    public override bool IsLocked() => FileLock.IsHeld(folder.LockFile) || _elsewhere.Coordinator() is not null;

    public override async Task<IAsyncDisposable> LockAsync(Action<string>? standBy, CancellationToken cancellation)
    {
        // Where that is cheap, a journal of a newer format is refused before anything in its folder changes.
        if (!SqliteFiles.Of(folder).Beside.Any(File.Exists) && !IsLocked())
        {
            CheckFormat();
        }

        FolderLock held = await FolderLock.TakeAsync(folder, _elsewhere, Stalls, standBy, cancellation);
        var writer = new SqliteWriter(folder, held);
        try
        {
            _onlooker.LetGo();
            writer.TakeOver(say ?? (_ => { }));
        }
        catch (Exception error) when (error is SqliteException or IOException or UnauthorizedAccessException)
        {
            using (writer)
            {
                writer.Check();
                throw Explain(error);
            }
        }

        _writer = writer;
        return new Writing(this);
    }

    public override void CheckLock() => _writer?.Check();

    public override void PrepareForWriting(long points) => Query(() =>
    {
        using Stalls.Step step = Stalls.Begin();
        Writer.Check();
        Writer.Prepare(points, IsOnLocalDisk());
        return true;
    });

    public override void CheckBeforeCommit() => Writer.CheckBeforeCommit();

    public override void Compact() => _writer?.Compact();

    /// <summary>
    /// Another program lets go of the file some time. A file that cannot be written does not mend itself.
    /// </summary>
    public override Task RecoverAsync(Exception cause, CancellationToken cancellation)
    {
        CheckLock();
        if (!SqliteErrors.IsBusy(cause))
        {
            throw Explain(cause);
        }

        TellOfHolder();
        return Task.CompletedTask;
    }

    protected override T WithTable<T>(string table, Func<DbConnection?, T> query)
    {
        T Ask(SqliteConnection connection) => query(HasTable(connection, table) ? connection : null);
        while (true)
        {
            CheckLock();
            SqliteFiles files = SqliteFiles.Of(folder);
            if (new FileInfo(files.Database) is not { Exists: true, Length: > 0 })
            {
                return query(null);
            }

            try
            {
                using SqliteConnection? shared = _writer?.Open() ?? OpenBesideWriter(files);
                if (shared is not null)
                {
                    return Ask(shared);
                }
            }
            catch (SqliteException error) when (_writer is null && SqliteErrors.NeedsWriting(error))
            {
                // The sweep that holds the lock is only starting, and has yet to recover the journal.
            }

            if (_onlooker.TryRead<T>(files, Ask, out var result))
            {
                return result;
            }
        }
    }

    /// <summary>Another program that holds the file is waited for without limit.</summary>
    protected override T Query<T>(Func<T> query)
    {
        for (int waits = 1; ; waits++)
        {
            try
            {
                return query();
            }
            catch (SqliteException error) when (SqliteErrors.IsBusy(error))
            {
                interruption.ThrowIfCancellationRequested();
                if (waits >= QuietWaits)
                {
                    TellOfHolder();
                }
            }
            catch (SqliteException error)
            {
                CheckLock();
                throw Explain(error);
            }
        }
    }

    protected override JournalException Explain(Exception error) => SqliteErrors.Explain(folder.JournalFile, error);

    private static bool HasTable(SqliteConnection connection, string table)
    {
        using var command = new SqliteCommand($"SELECT count(*) FROM sqlite_schema WHERE name = '{table}'", connection);
        return command.ExecuteScalar() is 1L;
    }

    /// <summary>A connection that shares its locks with the sweep that writes, or null if none does.</summary>
    private SqliteConnection? OpenBesideWriter(SqliteFiles files)
    {
        bool SharesLocks() => FileLock.IsHeld(folder.LockFile) && (!File.Exists(files.Log) || IsOnLocalDisk());
        if (!SharesLocks())
        {
            if (_elsewhere.Coordinator() is not { } writer)
            {
                return null;
            }

            // A reader that shares no locks or memory with the writer would take a write in progress for a broken one.
            if (!SharesLocks())
            {
                throw new JournalException(
                    $"{folder.Path} is being written by {writer}, and this file system cannot share " +
                    "its journal safely. Run this command on that machine, or when the sweep has stopped");
            }
        }

        _onlooker.LetGo();
        return files.Open(SqliteOpenMode.ReadOnly);
    }

    private void TellOfHolder()
    {
        if (!_toldOfHolder)
        {
            _toldOfHolder = true;
            say?.Invoke($"another program holds {folder.JournalFile}; waiting for it to let go");
        }
    }

    private bool IsOnLocalDisk() =>
        _isOnLocalDisk ??= Disks.IsLocal(Path.GetDirectoryName(SqliteFiles.Of(folder).Database) ?? "");

    private sealed class Writing(SqliteJournal journal) : IAsyncDisposable
    {
        public ValueTask DisposeAsync()
        {
            journal._writer?.Dispose();
            journal._writer = null;
            return ValueTask.CompletedTask;
        }
    }
}
