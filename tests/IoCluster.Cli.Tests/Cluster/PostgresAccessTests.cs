using IoCluster.Cli.Tests.Cluster.Fixtures;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>The ways in which people reach a database that is not their own.</summary>
public sealed class PostgresAccessTests : IDisposable
{
    private const string Sweep = "sweep --T 0.7 --gamma 0,1";

    private readonly PostgresServer _server = new();
    private readonly Lab _lab = new();

    public void Dispose()
    {
        _lab.Dispose();
        _server.Dispose();
    }

    [Fact]
    public async Task A_role_with_no_rights_is_told_two_ways_out_and_both_work()
    {
        _server.Query("REVOKE CREATE ON SCHEMA public FROM PUBLIC; CREATE ROLE ann LOGIN PASSWORD 'hush'");
        string url = $"postgres://ann:hush@127.0.0.1:{_server.Port}/postgres";
        Tool refused = await _lab.Start($"{Sweep} --out run --journal {url}").ExitsWithAsync(1);
        Assert.Contains("CREATE SCHEMA AUTHORIZATION \"ann\"", refused.Error);
        Assert.Contains("?options=-csearch_path%3DNAME", refused.Error);

        _server.Query("CREATE SCHEMA AUTHORIZATION \"ann\"; CREATE SCHEMA glass AUTHORIZATION ann");
        await _lab.RunAsync($"{Sweep} --out run --journal {url}");
        await _lab.RunAsync($"{Sweep} --out other --journal {url}?options=-csearch_path%3Dglass");
        Assert.True(_server.Query("SELECT count(*) > 0 FROM ann.iocluster_journal") is true);
        Assert.True(_server.Query("SELECT count(*) > 0 FROM glass.iocluster_journal") is true);
    }

    [Fact]
    public async Task With_no_host_it_takes_the_local_socket_and_passes_over_odd_lines_of_the_password_file()
    {
        _server.Query("ALTER SYSTEM SET unix_socket_directories = '/tmp'");
        _server.Crash();
        _server.Start();
        (string, string)[] environment =
            [("HOME", _lab.Folder), ("PGPORT", $"{_server.Port}"), ("PGUSER", "iocluster")];
        string command = $"{Sweep} --out run --journal postgres:///postgres";

        _lab.Write(".pgpass", "my secret\n");
        Tool refused = await _lab.Start(command, environment).ExitsWithAsync(1);
        Assert.Contains("No password", refused.Error);
        Assert.DoesNotContain("secret", refused.Error);

        _lab.Write(".pgpass", $"my secret\nlocalhost:*:*:iocluster:{PostgresServer.Password}\n");
        await _lab.RunAsync(command, environment);
        Assert.Equal(2, _lab.Results("run").Count);
    }
}
