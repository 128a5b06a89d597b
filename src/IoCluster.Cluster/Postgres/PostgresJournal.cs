using System.Collections.Concurrent;
using System.Data.Common;
using System.Diagnostics;
using IoCluster.Cluster.Journals;
using IoCluster.Sweeps.Storage;
using LinqToDB;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>
/// The journal in a PostgreSQL database, which many sweeps can share and a standby on another machine can reach.
/// </summary>
/// <param name="url">The database.</param>
/// <param name="sweep">The sweep's name there.</param>
/// <param name="say">Takes a message for the user.</param>
/// <param name="interruption">Ends a reader's wait for a database that is away.</param>
internal sealed class PostgresJournal(
    PostgresUrl url, string sweep, Action<string> say, CancellationToken interruption) : Journal
{
    public const string KindName = "postgresql";

    /// <summary>
    /// A database that answers but takes no writes, as with a full disk, gets this many tries: a minute's worth.
    /// </summary>
    private const int MostFailedWrites = 12;

    /// <summary>A write that fails this long after the last one is a new fault.</summary>
    private static readonly TimeSpan Healthy = TimeSpan.FromMinutes(1);

    private readonly string _readerConnection = url.Connection("iocluster reader").ConnectionString;

    /// <summary>The tables that have been seen to be there, with this sweep entered.</summary>
    private readonly ConcurrentDictionary<string, bool> _tables = [];

    private PostgresLock? _lock;
    private bool _answered;
    private int _failedWrites;
    private long _recovered;

    public override string Kind => KindName;

    public override string PersistenceId => sweep;

    public override string Table => PostgresSchema.JournalTable;

    public override string StateTable => PostgresSchema.StateTable;

    public override DataOptions WriterOptions =>
        new DataOptions().UseConnectionString(ProviderName.PostgreSQL95, Lock.WriterConnection);

    private PostgresLock Lock => _lock ?? throw new InvalidOperationException("The journal is not locked.");

    public override bool IsLocked() => FindHolder() is not null;

    public override bool IsLockedBy(string? coordinator) =>
        coordinator is not null && FindHolder() == PostgresLock.SessionName(coordinator);

    public override async Task<IAsyncDisposable> LockAsync(Action<string>? standBy, CancellationToken cancellation)
    {
        _lock = await PostgresLock.TakeAsync(url, sweep, standBy, say, cancellation);
        _answered = true;
        return _lock;
    }

    public override void CheckLock() => Lock.Check();

    /// <summary>The tables were made along with the lock, which lives in one of them.</summary>
    public override void PrepareForWriting(long points)
    {
    }

    public override async Task RecoverAsync(Exception cause, CancellationToken cancellation)
    {
        _failedWrites = Stopwatch.GetElapsedTime(_recovered) < Healthy ? _failedWrites + 1 : 0;
        await Lock.ConfirmAsync(cancellation);
        if (_failedWrites >= MostFailedWrites)
        {
            throw Explain(cause);
        }

        await Task.Delay(_failedWrites * Outage.Pause, cancellation);
        NpgsqlConnection.ClearAllPools();
        _recovered = Stopwatch.GetTimestamp();
    }

    protected override DbConnection? OpenForReading(string table) => Open(table);

    /// <summary>A database that has answered is waited for. One that never has is more likely misspelt than away.</summary>
    protected override T Query<T>(Func<T> query)
    {
        // While there is a lock, its keeper tells the user.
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
                // The first try may have met a pooled connection that the server had long closed.
                NpgsqlConnection.ClearAllPools();
                if (!_answered)
                {
                    throw Explain(error);
                }

                if (tries > 0)
                {
                    outage.Note(error);
                    Task.Delay(Outage.Pause, interruption).GetAwaiter().GetResult();
                }
            }
        }
    }

    protected override JournalException Explain(Exception error) => Outage.Unusable(url, error);

    private string? FindHolder() => Query(() =>
    {
        using NpgsqlConnection? connection = Open(Table);
        using NpgsqlCommand? command = connection?.Command(PostgresLock.FindHolder, sweep);
        return command?.ExecuteScalar() as string;
    });

    private NpgsqlConnection? Open(string table)
    {
        var connection = new NpgsqlConnection(_readerConnection);
        bool usable = false;
        try
        {
            connection.Open();
            _answered = true;
            usable = _tables[table] = _tables.GetValueOrDefault(table) || PostgresSchema.Has(connection, sweep, table);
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
