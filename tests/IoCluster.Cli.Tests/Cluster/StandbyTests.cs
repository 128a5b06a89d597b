using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cluster.Postgres;
using IoCluster.Sweeps.Storage;
using Npgsql;

namespace IoCluster.Cli.Tests.Cluster;

public sealed class StandbyTests : IDisposable
{
    private const string Standby =
        $"sweep {Site.Sweep} --threads 0 --listen 127.0.0.1:0 --join-file join.json --standby";

    private readonly Site _site = new();

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task Standbys_take_over_from_a_coordinator_that_dies_and_from_one_that_freezes()
    {
        using var server = new PostgresServer();
        (string, string) journal = ("IOCLUSTER_JOURNAL", server.Url);
        Tool first = _site.Coordinator("", journal);
        await first.SaysAsync("listening");
        Tool second = _site.Lab.Start($"{Standby} --out run", journal);
        await second.SaysAsync($"standing by: the sweep is being run by iocluster process {first.Id}");

        // This worker has only a copy of the join file, made when both coordinators had started.
        File.Copy(_site.Lab.In("join.json"), _site.Lab.In("copy.json"));
        Tool remote = _site.Lab.Start("host worker copy.json --threads 1 --name remote");
        await _site.WorkingAsync("remote");
        await first.KillAsync();
        await Wait.WithinAsync(seconds: 60, remote.SaysAsync(Site.Welcome, times: 2));
        await _site.Lab.StatusAsync(
            "run", status => status.Coordinator?.Contains($"process {second.Id} ") == true && status.Rate > 0);

        Tool sharing = _site.Worker("sharing");
        Tool third = _site.Lab.Start($"{Standby} --out elsewhere/run", journal);
        await Task.WhenAll(third.SaysAsync("standing by"), _site.WorkingAsync("sharing"));
        second.Signal("STOP");
        await Wait.WithinAsync(seconds: 60, third.SaysAsync("now runs the sweep"));
        await sharing.SaysAsync(Site.Welcome, times: 2);
        await _site.Lab.StatusAsync("elsewhere/run", status => status.Rate > 0);

        // The frozen one's last word is still in its folder, and is not believed.
        Assert.Empty((await _site.Lab.JsonAsync("host status run", journal))["workers"]?.AsArray() ?? [null]);

        // It wakes only when the lock is free again, with blocks from before its sleep to store.
        await _site.FinishAsync(third, folder: "elsewhere/run");
        object? records = server.Query("SELECT count(*) FROM iocluster_journal");
        second.Signal("CONT");
        await second.ExitsWithAsync(1);
        Assert.Contains($"process {third.Id} ", second.Error);
        Assert.Equal(records, server.Query("SELECT count(*) FROM iocluster_journal"));
        server.AssertNothingStoredTwice("run");
    }

    [Fact]
    public async Task The_database_itself_refuses_the_writes_of_an_earlier_term_and_ends_one_that_hangs()
    {
        using var server = new PostgresServer();
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        Task<PostgresLock> TakeAsync() =>
            PostgresLock.TakeAsync(PostgresUrl.Parse(server.Url), "run", _ => { }, _ => { }, cancellation);
        Task WriteAsync(NpgsqlConnection connection, long number) => connection.ScalarAsync(
            "INSERT INTO iocluster_journal (created, deleted, persistence_id, sequence_number, message) " +
            "VALUES (0, false, 'run', $1, '')",
            cancellation, number);

        PostgresLock old = await TakeAsync();
        await using var idle = new NpgsqlConnection(old.WriterConnection);
        await using var hanging = new NpgsqlConnection(old.WriterConnection);
        await Task.WhenAll(idle.OpenAsync(cancellation), hanging.OpenAsync(cancellation));
        await WriteAsync(idle, 1);

        // With no time limit on the open transaction, only the takeover can end it.
        await hanging.ScalarAsync("SET idle_in_transaction_session_timeout = 0", cancellation);
        NpgsqlTransaction unfinished = await hanging.BeginTransactionAsync(cancellation);
        await WriteAsync(hanging, 2);
        await old.DisposeAsync();

        Task<PostgresLock> takeover = TakeAsync();
        await Wait.WithinAsync(seconds: 60, takeover);
        await using PostgresLock successor = await takeover;
        var fenced = await Assert.ThrowsAsync<PostgresException>(() => WriteAsync(idle, 3));
        Assert.Contains("taken over", fenced.MessageText);
        await Assert.ThrowsAnyAsync<NpgsqlException>(() => unfinished.CommitAsync(cancellation));
        Assert.Equal(1L, server.Query("SELECT count(*) FROM iocluster_journal"));

        server.Query("DELETE FROM iocluster_sweeps WHERE name = 'run'");
        Assert.Equal(0L, server.Query("SELECT count(*) FROM iocluster_journal"));
        await Assert.ThrowsAsync<JournalException>(() => successor.ConfirmAsync(cancellation));
    }

    [Fact]
    public async Task A_standby_also_waits_for_a_folder_with_an_sqlite_journal()
    {
        Tool first = _site.Coordinator();
        _site.Worker("steady");
        await _site.WorkingAsync("steady");
        Tool second = _site.Lab.Start($"{Standby} --out run");
        await second.SaysAsync($"standing by: the sweep is being run by process {first.Id}");
        await first.KillAsync();
        await _site.FinishAsync(second);
    }
}
