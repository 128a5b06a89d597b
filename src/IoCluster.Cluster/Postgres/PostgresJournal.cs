using System.Collections.Concurrent;
using System.Data.Common;
using System.Diagnostics;
using IoCluster.Cluster.Journals;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;
using LinqToDB;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>
/// The journal in a PostgreSQL database, which many sweeps can share and a standby on another machine can reach.
/// </summary>
/// <param name="url">The database.</param>
/// <param name="sweep">The sweep's name there, or the one that a new sweep would like.</param>
/// <param name="say">Takes a message for the user.</param>
/// <param name="interruption">Ends a reader's wait for a database that is away.</param>
internal sealed class PostgresJournal(
    PostgresUrl url, string sweep, Action<string> say, CancellationToken interruption) : Journal
{
    public const string KindName = "postgresql";

    private readonly string _readerConnection = url.Connection("iocluster reader").ConnectionString;

    /// <summary>The tables that have been seen to be there, with this sweep entered.</summary>
    private readonly ConcurrentDictionary<string, bool> _tables = [];

    private readonly WriteRetries _retries = new(url, say);
    private PostgresLock? _lock;
    private volatile string _name = sweep;
    private volatile bool _isUnnamed;

    /// <summary>Whether a database that is away is waited for. It is once it has answered.</summary>
    private bool _waitsForDatabase;

    /// <summary>
    /// True for a sweep that is not in the database yet. It is empty, and gets a free name when it is locked.
    /// </summary>
    public bool IsNew { init => _isUnnamed = value; }

    /// <summary>True for a coordinator, which waits for its database even if that has never answered.</summary>
    public bool IsPatient { init => _waitsForDatabase = value; }

    public override string Kind => KindName;

    public override string PersistenceId => _name;

    public override string SharedName => _name;

    public override string Table => PostgresSchema.JournalTable;

    public override string StateTable => PostgresSchema.StateTable;

    public override DataOptions WriterOptions =>
        new DataOptions().UseConnectionString(ProviderName.PostgreSQL95, Lock.WriterConnection);

    private PostgresLock Lock => _lock ?? throw new InvalidOperationException("The journal is not locked.");

    public override bool IsLocked() => FindHolder() is not null;

    public override bool IsLockedBy(string? coordinator) =>
        coordinator is not null && FindHolder() == PostgresLock.SessionName(coordinator);

    /// <summary>Whether the database knows this sweep, if only by its name.</summary>
    public bool IsEntered() => Query(() => WithTable(Table, connection => connection is not null));

    /// <summary>The names of all sweeps in the database.</summary>
    public IReadOnlyList<string> ReadNames() => WithConnection(PostgresSchema.ReadNames);

    public override async Task<IAsyncDisposable> LockAsync(Action<string>? standBy, CancellationToken cancellation)
    {
        _waitsForDatabase = true;
        WithConnection(connection =>
        {
            Suitability.Check(url, connection);
            return true;
        });
        if (_isUnnamed)
        {
            _lock = await LockFreeNameAsync(cancellation);
            _isUnnamed = false;
        }
        else
        {
            _lock = await PostgresLock.TakeAsync(url, _name, standBy, say, cancellation);
        }

        return _lock;
    }

    public override void CheckLock() => _lock?.Check();

    /// <summary>The tables were made along with the lock, which lives in one of them.</summary>
    public override void PrepareForWriting(long points)
    {
    }

    public override Task RecoverAsync(Exception cause, CancellationToken cancellation) =>
        _retries.WaitForNextAsync(cause, Lock, cancellation);

    protected override T WithTable<T>(string table, Func<DbConnection?, T> query)
    {
        using NpgsqlConnection? connection = Open(table);
        return query(connection);
    }

    /// <summary>
    /// A database that has answered is waited for. One that never has is more likely misspelt than away.
    /// </summary>
    protected override T Query<T>(Func<T> query)
    {
        // While this process has the lock, the task that renews it tells the user of an outage.
        var outage = new Outage(url, _lock is null ? say : _ => { });
        for (int tries = 0; ; tries++)
        {
            try
            {
                T result = query();
                outage.End();
                return result;
            }
            catch (Exception error) when (Outage.Concerns(error))
            {
                // The first try may have met a pooled connection that the server had long closed, so the second
                // follows at once, on a new connection.
                NpgsqlConnection.ClearAllPools();
                if (!_waitsForDatabase)
                {
                    throw Explain(error);
                }

                if (_lock is not null && Outage.IsTimeOut(error))
                {
                    // Unless the lock has been lost too, the server is there and another program holds the table.
                    _lock.Check();
                    interruption.ThrowIfCancellationRequested();
                }
                else if (tries > 0)
                {
                    outage.Note(error);
                    Task.Delay(Outage.Pause, interruption).GetAwaiter().GetResult();
                }
            }
        }
    }

    protected override JournalException Explain(Exception error) => Outage.Unusable(url, error);

    /// <summary>
    /// A name is free if nobody holds it and nothing is recorded under it. That is certain only once it is locked.
    /// </summary>
    private async Task<PostgresLock> LockFreeNameAsync(CancellationToken cancellation)
    {
        foreach (string name in PostgresNames.Candidates(_name))
        {
            var other = new PostgresJournal(url, name, say, interruption) { IsPatient = true };
            if (!other.IsEmpty() || other.IsLocked())
            {
                continue;
            }

            try
            {
                PostgresLock taken = await PostgresLock.TakeAsync(url, name, standBy: null, say, cancellation);
                if (other.IsEmpty())
                {
                    _name = name;
                    return taken;
                }

                await taken.DisposeAsync();
            }
            catch (InputException) when (other.IsLocked() || !other.IsEmpty())
            {
                // Another new sweep has just taken it.
            }
        }

        throw new UnreachableException("There are more names than a database can hold.");
    }

    private T WithConnection<T>(Func<NpgsqlConnection, T> ask) => Query(() =>
    {
        using var connection = new NpgsqlConnection(_readerConnection);
        connection.Open();
        return ask(connection);
    });

    private string? FindHolder() => Query(() =>
    {
        using NpgsqlConnection? connection = Open(Table);
        return connection?.Scalar(PostgresLock.FindHolder, _name) as string;
    });

    /// <summary>An open connection, or null if the database lacks this table or this sweep.</summary>
    private NpgsqlConnection? Open(string table)
    {
        var connection = new NpgsqlConnection(_readerConnection);
        bool usable = false;
        try
        {
            connection.Open();
            _waitsForDatabase = true;
            if (!_isUnnamed)
            {
                usable = _tables.GetValueOrDefault(table) || PostgresSchema.Has(connection, _name, table);
                _tables[table] = usable;
            }

            return usable ? connection : null;
        }
        finally
        {
            if (!usable)
            {
                connection.Dispose();
            }
        }
    }
}
