using IoCluster.Cli.Tests.Cluster.Fixtures;

namespace IoCluster.Cli.Tests.Cluster;

public sealed class SqliteSoakTests
{
    [Fact]
    public async Task Random_kills_freezes_and_cut_links_leave_the_table_as_it_would_have_been()
    {
        using var soak = new Soak(journal: "");
        await soak.RunAsync();
    }
}

public sealed class PostgresSoakTests
{
    [Fact]
    public async Task Random_kills_freezes_and_cut_links_leave_the_table_as_it_would_have_been()
    {
        using var server = new PostgresServer();
        using var soak = new Soak(server.SocketUrl);
        await soak.RunAsync();
    }
}
