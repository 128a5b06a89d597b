using System.Globalization;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>
/// The right to coordinate a sweep in PostgreSQL: an advisory lock, held by a session that the server ends when its
/// process dies or has been silent for <see cref="LeaseSeconds"/>. The lock only says whose turn it is. What keeps an
/// earlier coordinator from writing is the term, which <see cref="PostgresSchema"/> checks inside each write.
/// </summary>
internal sealed class PostgresLock : IAsyncDisposable
{
    /// <summary>
    /// Long enough for a busy machine's hiccup; short enough for a standby to be at work within a minute.
    /// </summary>
    private const int LeaseSeconds = 20;

    /// <summary>
    /// The lock's two keys are the table and the sweep's number in it, so no two sweeps ever share one.
    /// </summary>
    private const string TryLock = "SELECT pg_try_advisory_lock('iocluster_sweeps'::regclass::oid::int, $1)";

    /// <summary>
    /// It raises the format too, so that an older program refuses a sweep that this one may have written to.
    /// </summary>
    private const string RaiseTerm =
        "UPDATE iocluster_sweeps SET term = term + 1, coordinator = $2, format = greatest(format, $3) " +
        "WHERE id = $1 RETURNING term";

    /// <summary>Who holds the lock of the sweep named $1: no row if nobody does.</summary>
    internal const string FindHolder = """
        SELECT coalesce(session.application_name, '') FROM iocluster_sweeps sweep
        JOIN pg_locks held ON held.locktype = 'advisory' AND held.granted AND held.objsubid = 2
            AND held.database = (SELECT oid FROM pg_database WHERE datname = current_database())
            AND held.classid = 'iocluster_sweeps'::regclass AND held.objid = sweep.id::oid
        LEFT JOIN pg_stat_activity session ON session.pid = held.pid
        WHERE sweep.name = $1
        """;

    private static readonly TimeSpan Renewal = TimeSpan.FromSeconds(2);

    /// <summary>
    /// After the database restarts, the coordinator that had the lock gets this head start over a standby.
    /// </summary>
    private static readonly TimeSpan Deference = TimeSpan.FromSeconds(10);

    private static readonly string Self = SessionName(StatusBoard.Holder);

    private readonly PostgresUrl _url;
    private readonly string _sweep;
    private readonly Outage _outage;
    private readonly SemaphoreSlim _oneAtATime = new(1);
    private readonly CancellationTokenSource _released = new();
    private NpgsqlConnection? _session;
    private Task _keeping = Task.CompletedTask;
    private volatile JournalException? _loss;
    private int _id;
    private long _term;

    private PostgresLock(PostgresUrl url, string sweep, Action<string> say)
    {
        _url = url;
        _sweep = sweep;
        _outage = new Outage(url, say);
    }

    /// <summary>
    /// The settings of connections that may write this sweep's journal, for as long as this term lasts.
    /// </summary>
    public string WriterConnection
    {
        get
        {
            NpgsqlConnectionStringBuilder settings = _url.Connection(WriterName);
            string ours = string.Create(
                CultureInfo.InvariantCulture,
                $"-c iocluster.term={_term} -c synchronous_commit=on " +
                $"-c idle_in_transaction_session_timeout={LeaseSeconds}s");

            // The user's options stay, since all connections must have the same search_path.
            settings.Options = $"{settings.Options} {ours}".Trim();
            return settings.ConnectionString;
        }
    }

    private string WriterName => string.Create(CultureInfo.InvariantCulture, $"iocluster writer of sweep {_id}");

    /// <summary>
    /// The name under which the server lists a coordinator's session: at most 63 characters, all ASCII.
    /// </summary>
    public static string SessionName(string coordinator) =>
        string.Concat($"iocluster {coordinator}".Take(63).Select(c => c is >= ' ' and <= '~' ? c : '?'));

    /// <param name="url">The database.</param>
    /// <param name="sweep">The sweep's name there.</param>
    /// <param name="standBy">
    /// If not null, a lock that is held is waited for, and this is told once who holds it.
    /// </param>
    /// <param name="say">Takes messages for the user.</param>
    /// <param name="stop">Ends the waiting.</param>
    /// <exception cref="InputException">Another coordinator holds the lock, and this one is no standby.</exception>
    public static async Task<PostgresLock> TakeAsync(
        PostgresUrl url, string sweep, Action<string>? standBy, Action<string> say, CancellationToken stop)
    {
        var taken = new PostgresLock(url, sweep, say);
        try
        {
            await taken.TakeAsync(standBy, stop);
            taken._keeping = taken.KeepAsync();
            return taken;
        }
        catch
        {
            await taken.DisposeAsync();
            throw;
        }
    }

    /// <summary>
    /// Returns once the database answers and the lock is ours, taking it again if its session was lost.
    /// </summary>
    /// <exception cref="JournalException">Another coordinator took over, or the database stayed away.</exception>
    public async Task ConfirmAsync(CancellationToken stop)
    {
        await _oneAtATime.WaitAsync(stop);
        try
        {
            while (_loss is null && !await TryAsync(RenewAsync, stop))
            {
                await Task.Delay(Outage.Pause, stop);
            }
        }
        catch (JournalException error)
        {
            _loss = error;
        }
        finally
        {
            _oneAtATime.Release();
        }

        Check();
    }

    /// <exception cref="JournalException">The sweep is known to be lost for good.</exception>
    public void Check()
    {
        if (_loss is { } loss)
        {
            throw loss;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _released.CancelAsync();
        await _keeping.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await HangUpAsync();
        _released.Dispose();
        _oneAtATime.Dispose();
    }

    private async Task TakeAsync(Action<string>? standBy, CancellationToken stop)
    {
        bool waiting = false;
        int refusals = 0;
        while (!await TryAsync(BeginTermAsync, stop))
        {
            await Task.Delay(standBy is null && _session is not null ? Outage.Pause / 4 : Outage.Pause, stop);
        }

        _outage.Endless = false;

        async Task<bool> BeginTermAsync(NpgsqlConnection connection, bool fresh, CancellationToken stop)
        {
            if (fresh)
            {
                _id = await PostgresSchema.EnterAsync(connection, _sweep, stop);
                await Task.Delay(waiting ? Deference : TimeSpan.Zero, stop);
            }

            if (await connection.ScalarAsync(TryLock, stop, _id) is true)
            {
                // A frozen coordinator may have stopped in the middle of a write, which would hold up the new term.
                await connection.ScalarAsync(
                    "SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE application_name = $1 " +
                    "AND datname = current_database() AND usename = current_user AND xact_start IS NOT NULL",
                    stop,
                    WriterName);
                object? term = await connection.ScalarAsync(RaiseTerm, stop, _id, Self, PostgresSchema.Format);
                _term = term as long? ?? throw Deleted();
                return true;
            }

            // The server takes a moment to notice that a process was killed, so a refusal comes only at the fourth try.
            if (!waiting && (standBy is not null || ++refusals >= 4)
                && await connection.ScalarAsync(FindHolder, stop, _sweep) is string holder)
            {
                if (standBy is null)
                {
                    throw new InputException(
                        $"the sweep '{_sweep}' in {_url} is being run by {holder}. Add --standby to take over when " +
                        "that ends, or choose another --out. If its machine has died, the sweep is free " +
                        $"{LeaseSeconds} s later");
                }

                standBy(holder);
                waiting = _outage.Endless = true;
            }

            return false;
        }
    }

    private async Task KeepAsync()
    {
        while (true)
        {
            await Task.Delay(Renewal, _released.Token);
            await ConfirmAsync(_released.Token);
        }
    }

    private async Task<bool> RenewAsync(NpgsqlConnection connection, bool fresh, CancellationToken stop)
    {
        bool locked = !fresh || await connection.ScalarAsync(TryLock, stop, _id) is true;
        const string Successor =
            "SELECT CASE WHEN term = $2 THEN '' ELSE coordinator END FROM iocluster_sweeps WHERE id = $1";
        string successor = await connection.ScalarAsync(Successor, stop, _id, _term) as string ?? throw Deleted();
        if (successor != "" || !locked)
        {
            // With no successor, the holder is a session of ours that the server has yet to end, or one about to
            // succeed us.
            await HangUpAsync();
        }

        return successor == ""
            ? locked
            : throw new JournalException(
                $"{successor} has taken over the sweep '{_sweep}', so this coordinator records nothing more");
    }

    private JournalException Deleted() => new($"the sweep '{_sweep}' was deleted from {_url} while it ran");

    /// <summary>Runs a step on the lock's session, telling it whether that is new. False means: try again.</summary>
    private async Task<bool> TryAsync(
        Func<NpgsqlConnection, bool, CancellationToken, Task<bool>> step, CancellationToken stop)
    {
        bool fresh = _session is null;
        try
        {
            if (_session is null)
            {
                NpgsqlConnectionStringBuilder settings = _url.Connection(Self);
                settings.Pooling = false;
                settings.CommandTimeout = LeaseSeconds / 2;
                settings.CancellationTimeout = -1;
                _session = new NpgsqlConnection(settings.ConnectionString);
                await _session.OpenAsync(stop);
                if (_session.PostgreSqlVersion.Major < 14)
                {
                    throw new JournalException(
                        $"{_url} is PostgreSQL {_session.PostgreSqlVersion}; iocluster needs 14 or later");
                }

                await _session.ScalarAsync(
                    $"SET idle_session_timeout = '{LeaseSeconds}s'; " +
                    $"SET idle_in_transaction_session_timeout = '{LeaseSeconds}s'",
                    stop);
                _outage.End();
            }

            return await step(_session, fresh, stop);
        }
        catch (Exception error) when (Outage.Concerns(error))
        {
            await HangUpAsync();

            // An old session may have run out while this process slept, with nothing wrong at the server.
            if (fresh)
            {
                _outage.Note(error);
            }

            return false;
        }
    }

    private async Task HangUpAsync()
    {
        await (_session?.DisposeAsync() ?? ValueTask.CompletedTask);
        _session = null;
    }
}
