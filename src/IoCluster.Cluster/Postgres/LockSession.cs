using IoCluster.Sweeps.Storage;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>
/// The connection that holds a <see cref="PostgresLock"/>, opened again whenever it is lost. The server ends it, and so
/// frees the lock, when its process dies or has been silent for <see cref="IdleSeconds"/>.
/// </summary>
/// <param name="url">The database.</param>
/// <param name="name">The name under which the server lists the session.</param>
/// <param name="outage">Is told whether the database can be reached.</param>
internal sealed class LockSession(PostgresUrl url, string name, Outage outage) : IAsyncDisposable
{
    /// <summary>
    /// This is long enough for a busy machine's hiccup, and short enough for a standby to be at work within a minute.
    /// </summary>
    public const int IdleSeconds = 20;

    /// <summary>Older servers cannot end a session for being idle.</summary>
    private const int OldestServer = 14;

    private NpgsqlConnection? _connection;

    /// <summary>Something that is done over the session. It returns false if it has to be tried again.</summary>
    internal delegate Task<bool> Step(NpgsqlConnection connection, bool isNewSession);

    public bool IsOpen => _connection is not null;

    /// <summary>Runs a step. Returns false if the step does, or if the session was lost or cannot be opened.</summary>
    /// <exception cref="JournalException">The database is of no use, or has stayed away for too long.</exception>
    public async Task<bool> TryAsync(Step step, CancellationToken stop)
    {
        bool isNewSession = !IsOpen;
        try
        {
            NpgsqlConnection connection = _connection ?? await OpenAsync(stop);
            return await step(connection, isNewSession);
        }
        catch (Exception error) when (Outage.Concerns(error))
        {
            await CloseAsync();

            // An old session may have run out while this process slept, with nothing wrong at the server.
            if (isNewSession)
            {
                outage.Note(error);
            }

            return false;
        }
    }

    /// <summary>Ends the session, and with it any lock that it holds. The next step opens a new one.</summary>
    public async Task CloseAsync()
    {
        if (_connection is not null)
        {
            await _connection.DisposeAsync();
            _connection = null;
        }
    }

    public async ValueTask DisposeAsync() => await CloseAsync();

    private async Task<NpgsqlConnection> OpenAsync(CancellationToken stop)
    {
        NpgsqlConnectionStringBuilder settings = url.Connection(name);
        settings.Pooling = false;
        settings.CommandTimeout = IdleSeconds / 2;

        // After a time-out the connection is broken at once, with no wait for a server that may be gone.
        settings.CancellationTimeout = -1;
        _connection = new NpgsqlConnection(settings.ConnectionString);
        await _connection.OpenAsync(stop);
        Version version = _connection.PostgreSqlVersion;
        if (version.Major < OldestServer)
        {
            throw new JournalException($"{url} is PostgreSQL {version}; iocluster needs {OldestServer} or later");
        }

        await _connection.ScalarAsync(
            $"SET idle_session_timeout = '{IdleSeconds}s'; SET idle_in_transaction_session_timeout = '{IdleSeconds}s'",
            stop);
        outage.End();
        return _connection;
    }
}
