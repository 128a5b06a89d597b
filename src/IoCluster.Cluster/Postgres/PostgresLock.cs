using System.Globalization;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;
using Npgsql;

namespace IoCluster.Cluster.Postgres;

/// <summary>
/// The right to coordinate a sweep in PostgreSQL: an advisory lock, which ends with its <see cref="LockSession"/>. The
/// lock only says whose turn it is. What keeps an earlier coordinator from writing is the term, which the trigger in
/// <see cref="PostgresSchema"/> checks inside each write.
/// </summary>
internal sealed class PostgresLock : IAsyncDisposable
{
    /// <summary>The server takes a moment to notice that a process was killed, so one try is not enough.</summary>
    private const int TriesBeforeRefusal = 4;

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

    /// <summary>The coordinator that came after the term $2 of the sweep $1, or "" if none has.</summary>
    private const string FindSuccessor =
        "SELECT CASE WHEN term = $2 THEN '' ELSE coordinator END FROM iocluster_sweeps WHERE id = $1";

    /// <summary>Ends this user's connections with the name $1 that are in the middle of a transaction.</summary>
    private const string EndWrites = """
        SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity WHERE application_name = $1
            AND datname = current_database() AND usename = current_user AND xact_start IS NOT NULL
        """;

    /// <summary>Who holds the lock of the sweep named $1. There is no answer if nobody does.</summary>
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
    private readonly LockSession _session;
    private Task _keeping = Task.CompletedTask;
    private volatile JournalException? _loss;
    private int _id;
    private long _term;
    private int _failedTries;
    private bool _isStandingBy;

    private PostgresLock(PostgresUrl url, string sweep, Action<string> say)
    {
        _url = url;
        _sweep = sweep;
        _outage = new Outage(url, say);
        _session = new LockSession(url, Self, _outage);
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
                $"-c idle_in_transaction_session_timeout={LockSession.IdleSeconds}s");

            // The user's options stay, since all connections must have the same search_path.
            settings.Options = $"{settings.Options} {ours}".Trim();
            return settings.ConnectionString;
        }
    }

    private string WriterName => string.Create(CultureInfo.InvariantCulture, $"iocluster writer of sweep {_id}");

    /// <summary>
    /// The name under which the server lists a coordinator's session: at most 63 characters, all ASCII.
    /// </summary>
    public static string SessionName(string coordinator)
    {
        static char Printable(char letter) => char.IsBetween(letter, ' ', '~') ? letter : '?';
        return string.Concat($"iocluster {coordinator}".Take(63).Select(Printable));
    }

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
        Task<bool> Renew(NpgsqlConnection connection, bool isNewSession) => RenewAsync(connection, isNewSession, stop);
        await _oneAtATime.WaitAsync(stop);
        try
        {
            while (_loss is null && !await _session.TryAsync(Renew, stop))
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
        await _session.DisposeAsync();
        _released.Dispose();
        _oneAtATime.Dispose();
    }

    private async Task TakeAsync(Action<string>? standBy, CancellationToken stop)
    {
        Task<bool> TryBeginTerm(NpgsqlConnection connection, bool isNewSession) =>
            TryBeginTermAsync(connection, isNewSession, standBy, stop);
        while (!await _session.TryAsync(TryBeginTerm, stop))
        {
            // A coordinator that is about to be refused keeps its user waiting, so it tries more often.
            bool isBeingRefused = standBy is null && _session.IsOpen;
            await Task.Delay(isBeingRefused ? Outage.Pause / TriesBeforeRefusal : Outage.Pause, stop);
        }

        _outage.Endless = false;
    }

    private async Task<bool> TryBeginTermAsync(
        NpgsqlConnection connection, bool isNewSession, Action<string>? standBy, CancellationToken stop)
    {
        if (isNewSession)
        {
            _id = await PostgresSchema.EnterAsync(connection, _sweep, stop);
            await Task.Delay(_isStandingBy ? Deference : TimeSpan.Zero, stop);
        }

        if (await connection.ScalarAsync(TryLock, stop, _id) is true)
        {
            // A frozen coordinator may have stopped in the middle of a write, which would hold up the new term.
            await connection.ScalarAsync(EndWrites, stop, WriterName);
            object? term = await connection.ScalarAsync(RaiseTerm, stop, _id, Self, PostgresSchema.Format);
            _term = term as long? ?? throw Deleted();
            return true;
        }

        _failedTries++;
        bool isTimeToSay = standBy is null ? _failedTries >= TriesBeforeRefusal : !_isStandingBy;
        if (isTimeToSay && await connection.ScalarAsync(FindHolder, stop, _sweep) is string holder)
        {
            StandByOrRefuse(holder, standBy);
        }

        return false;
    }

    private void StandByOrRefuse(string holder, Action<string>? standBy)
    {
        if (standBy is null)
        {
            throw new InputException(
                $"the sweep '{_sweep}' in {_url} is being run by {holder}. Add --standby to take over when " +
                "that ends, or choose another --out. If its machine has died, the sweep is free " +
                $"{LockSession.IdleSeconds} s later");
        }

        standBy(holder);
        _isStandingBy = true;
        _outage.Endless = true;
    }

    private async Task KeepAsync()
    {
        while (true)
        {
            await Task.Delay(Renewal, _released.Token);
            await ConfirmAsync(_released.Token);
        }
    }

    /// <summary>Whether this term goes on, with the lock held. Asking also keeps the session from idling.</summary>
    private async Task<bool> RenewAsync(NpgsqlConnection connection, bool isNewSession, CancellationToken stop)
    {
        // A session that had the lock still has it. A new one has to take it again.
        bool hasLock = !isNewSession || await connection.ScalarAsync(TryLock, stop, _id) is true;
        object? answer = await connection.ScalarAsync(FindSuccessor, stop, _id, _term);
        string successor = answer as string ?? throw Deleted();
        if (successor != "")
        {
            await _session.CloseAsync();
            throw new JournalException(
                $"{successor} has taken over the sweep '{_sweep}', so this coordinator records nothing more");
        }

        if (!hasLock)
        {
            // The holder is a lost session of this process that the server has yet to end, or a successor that has yet
            // to raise the term. The next try begins with a new session, and so asks for the lock again.
            await _session.CloseAsync();
        }

        return hasLock;
    }

    private JournalException Deleted() => new($"the sweep '{_sweep}' was deleted from {_url} while it ran");
}
