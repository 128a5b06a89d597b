using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Tests.Folders;

/// <summary>Folders whose journals are in a database, among those of other people.</summary>
public sealed class SharedDatabaseTests : IDisposable
{
    private const string Grid = "sweep --model sleepy --gamma 1,2 --threads 1";

    private readonly PostgresServer _server = new();
    private readonly Lab _lab = new();

    private string Here => $"--journal {_server.Url}";

    public void Dispose()
    {
        _lab.Dispose();
        _server.Dispose();
    }

    [Fact]
    public async Task Folders_of_one_name_are_two_sweeps_and_neither_passes_for_the_other()
    {
        await Task.WhenAll(
            _lab.RunAsync($"{Grid} --T 1 --out one/map {Here}"), _lab.RunAsync($"{Grid} --T 2 --out two/map {Here}"));
        Assert.Equal("map,map-2", _server.Query("SELECT string_agg(name, ',' ORDER BY name) FROM iocluster_sweeps"));
        bool oneCameFirst = new SweepFolder(_lab.In("one/map")).ReadName() == "map";
        string first = oneCameFirst ? "one/map" : "two/map";
        string second = oneCameFirst ? "two/map" : "one/map";

        // A standby in a new folder finds the sweep that was asked the same, under whichever name.
        Tool standby = await _lab.RunAsync($"host sweep {second} --out three/map --standby --json {Here}");
        Assert.Equal(2, (int?)standby.Json["reused"]);

        _server.Query("DELETE FROM iocluster_sweeps WHERE name = 'map'");
        await _lab.RefusedAsync($"host sweep {first} {Here}", "has no sweep 'map'");

        await _lab.RunAsync($"{Grid} --T 3 --out four/map {Here}");
        string[] commands = ["export", "status", "plot", "dashboard", "merge --out all", "sweep --dry-run"];
        foreach (string command in commands)
        {
            await _lab.RefusedAsync($"host {command} {first} {Here}", "is not the one that");
        }

        _lab.CopySample("1/oscillator", "lite");
        await _lab.RunAsync($"host merge {second} lite --out both {Here}");
        Assert.Equal(_lab.Read($"{second}/results.csv"), _lab.Read("both/results.csv"));
    }

    [Fact]
    public async Task A_folder_of_format_1_is_refused_by_a_database_that_has_another_sweep_of_its_name()
    {
        _lab.CopySample("1/postgresql", "run");
        File.SetLastWriteTimeUtc(_lab.In("run/status.json"), DateTime.UtcNow);
        await _lab.RunAsync($"{Grid} --T 1 --out postgresql {Here}");

        await _lab.RefusedAsync($"export run --output run/results.csv {Here}", "is not the one that");
    }

    [Fact]
    public async Task A_pooler_or_too_low_a_limit_on_connections_is_named_before_anything_is_made()
    {
        _server.Query("CREATE ROLE few LOGIN PASSWORD 'few' CONNECTION LIMIT 2; GRANT ALL ON SCHEMA public TO few");
        string limited = $"{Grid} --T 1 --out run --journal postgres://few:few@127.0.0.1:{_server.Port}/postgres";
        Assert.Contains("ALTER ROLE few CONNECTION LIMIT", (await _lab.Start(limited).ExitsWithAsync(1)).Error);
        Assert.False(Directory.Exists(_lab.In("run")));

        _server.Query("ALTER ROLE few CONNECTION LIMIT 3");

        // Every complaint about a connection says "the database". A busy machine may also report a passing stall.
        Assert.DoesNotContain("the database", (await _lab.RunAsync(limited)).Error);

        int port = Ports.Next();
        _lab.Write("pooler.ini", $"""
            [databases]
            postgres = host=127.0.0.1 port={_server.Port} user=few password=few
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            pool_mode = transaction
            """);
        string[] user = Environment.IsPrivilegedProcess ? ["--user", "nobody"] : [];
        await _lab.Start([Programs.Require("pgbouncer"), .. user, "pooler.ini"]).SaysAsync("process up");
        Tool pooled = _lab.Start($"{Grid} --T 1 --out pooled --journal postgres://few@127.0.0.1:{port}/postgres");
        Assert.Contains("PgBouncer", (await pooled.ExitsWithAsync(1)).Error);
        Assert.False(Directory.Exists(_lab.In("pooled")));
    }
}
