using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cluster.Postgres;
using IoCluster.Sweeps.Storage;
using Npgsql;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>The lock and the term of a sweep in PostgreSQL, with no coordinator around them.</summary>
public sealed class PostgresLockTests : IDisposable
{
    private const string SaveState =
        "INSERT INTO iocluster_states (persistence_id, sequence_number, created, snapshot) VALUES ('run', $1, 0, '')";

    private const string ReplaceState = "UPDATE iocluster_states SET created = 1";

    private readonly PostgresServer _server = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _server.Dispose();

    [Fact]
    public async Task A_term_cannot_rise_during_a_write_and_once_it_has_no_state_is_saved_or_replaced()
    {
        await using PostgresLock held = await TakeAsync();
        await using var writer = new NpgsqlConnection(held.WriterConnection);
        await writer.OpenAsync(Cancellation);
        const string RaiseTerm = "SET lock_timeout = 1; UPDATE iocluster_sweeps SET term = term + 1";

        NpgsqlTransaction underWay = await writer.BeginTransactionAsync(Cancellation);
        writer.Scalar(SaveState, 1L);
        AssertRefused(PostgresErrorCodes.LockNotAvailable, () => _server.Query(RaiseTerm));
        await underWay.CommitAsync(Cancellation);
        _server.Query("UPDATE iocluster_sweeps SET term = term + 1");

        AssertRefused(PostgresErrorCodes.RaiseException, () => writer.Scalar(SaveState, 2L));
        AssertRefused(PostgresErrorCodes.RaiseException, () => writer.Scalar(ReplaceState));
    }

    [Fact]
    public async Task A_lock_that_is_lost_with_its_session_is_taken_again_unless_a_successor_has_come()
    {
        await using PostgresLock held = await TakeAsync();
        const string EndSession = "SELECT pg_terminate_backend(pid, 60000) FROM pg_locks WHERE locktype = 'advisory'";

        Assert.True(_server.Query(EndSession) is true);
        await held.ConfirmAsync(Cancellation);
        Assert.True(_server.Journal("run").IsLocked());

        _server.Query("UPDATE iocluster_sweeps SET term = term + 1, coordinator = 'lab7'");
        var loss = await Assert.ThrowsAsync<JournalException>(() => held.ConfirmAsync(Cancellation));
        Assert.Contains("lab7 has taken over", loss.Message);
    }

    private static void AssertRefused(string code, Func<object?> statement) =>
        Assert.Equal(code, Assert.Throws<PostgresException>(statement).SqlState);

    private Task<PostgresLock> TakeAsync() =>
        PostgresLock.TakeAsync(PostgresUrl.Parse(_server.Url), "run", standBy: null, _ => { }, Cancellation);
}
