using System.Data.Common;
using IoCluster.Cluster.Journals;
using IoCluster.Cluster.Locking;
using IoCluster.Sweeps.Storage;
using LinqToDB;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cluster.Sqlite;

/// <summary>
/// The journal as an SQLite file in the sweep's folder. While this process has the lock, it reaches the file through a
/// <see cref="SqliteWriter"/>, and otherwise through a <see cref="SqliteReader"/>.
/// </summary>
internal sealed class SqliteJournal : Journal
{
    public const string KindName = "sqlite";

    /// <summary>One wait may be for a commit of the sweep itself. The user is told after so many in a row.</summary>
    private const int WaitsBeforeTelling = 2;

    private readonly SweepFolder _folder;
    private readonly Action<string> _say;
    private readonly CancellationToken _interruption;
    private readonly SqliteLocking _locking;
    private readonly SqliteReader _reader;
    private volatile SqliteWriter? _writer;
    private bool _toldOfHolder;

    /// <param name="folder">The folder.</param>
    /// <param name="say">Takes a message for the user.</param>
    /// <param name="interruption">Ends the wait for another program that holds the file.</param>
    public SqliteJournal(SweepFolder folder, Action<string>? say = null, CancellationToken interruption = default)
    {
        _folder = folder;
        _say = say ?? (_ => { });
        _interruption = interruption;
        var elsewhere = new OtherMachine(folder);
        _reader = new SqliteReader(folder, elsewhere);
        _locking = new SqliteLocking(folder, this, elsewhere);
    }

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

    public override bool IsLocked() => _locking.IsLocked();

    public override async Task<IAsyncDisposable> LockAsync(Action<string>? standBy, CancellationToken cancellation)
    {
        FolderLock held = await _locking.TakeAsync(standBy, cancellation);
        _reader.LetGo();
        _writer = SqliteWriter.TakeOver(_folder, held, _say);
        return new Writing(this);
    }

    public override void CheckLock() => _writer?.Check();

    public override void PrepareForWriting(long points) => Query(() =>
    {
        using Stalls.Step step = Stalls.Begin();
        Writer.Check();
        Writer.Prepare(points);
        return true;
    });

    public override void CheckBeforeCommit() => Writer.CheckBeforeCommit();

    public override void Compact() => _writer?.Compact();

    /// <summary>
    /// Only a file that another program holds is worth another try. One that cannot be written does not mend itself.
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
        T Ask(SqliteConnection connection) => query(SqliteSchema.HasTable(connection, table) ? connection : null);
        while (true)
        {
            CheckLock();
            SqliteFiles files = SqliteFiles.Of(_folder);
            if (files.Length == 0)
            {
                return query(null);
            }

            if (_writer is { } writer)
            {
                using SqliteConnection connection = writer.Open();
                return Ask(connection);
            }

            if (_reader.TryRead<T>(files, Ask, out var result))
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
                _interruption.ThrowIfCancellationRequested();
                if (waits >= WaitsBeforeTelling)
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

    protected override JournalException Explain(Exception error) => SqliteErrors.Explain(_folder.JournalFile, error);

    private void TellOfHolder()
    {
        if (!_toldOfHolder)
        {
            _toldOfHolder = true;
            _say(SqliteErrors.WaitingForHolder(_folder.JournalFile));
        }
    }

    /// <summary>Gives up the lock when it is disposed, after which the journal can still be read.</summary>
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
