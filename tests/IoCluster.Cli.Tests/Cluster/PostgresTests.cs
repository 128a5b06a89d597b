using System.Text.Json.Nodes;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cli.Tests.Dashboard;

namespace IoCluster.Cli.Tests.Cluster;

public sealed class PostgresTests : IDisposable
{
    private readonly PostgresServer _server = new();
    private readonly Site _site = new();

    private Lab Lab => _site.Lab;

    private (string, string) Journal => ("IOCLUSTER_JOURNAL", _server.Url);

    public void Dispose()
    {
        _site.Dispose();
        _server.Dispose();
    }

    [Fact]
    public async Task Blocks_of_many_threads_share_commits_in_the_schema_that_PGOPTIONS_names()
    {
        const string Grid = "sweep --model sleepy --T 1..20:1 --gamma 1..500:1";
        _server.Query("CREATE SCHEMA mine");
        await Lab.RunAsync($"{Grid} --threads 32 --out run", Journal, ("PGOPTIONS", "-c search_path=mine"));
        await Lab.RunAsync($"{Grid} --threads 1 --out calm");
        Assert.Equal(Lab.Read("calm/results.csv"), Lab.Read("run/results.csv"));
        Assert.True(_server.Query("SELECT count(DISTINCT xmin::text) < count(*) FROM mine.iocluster_journal") is true);
    }

    [Fact]
    public async Task Sweeps_share_a_database_and_their_folders_hold_no_password()
    {
        const string Grid = "sweep --T 0.613,0.65 --gamma 0..5:0.1";
        Lab.Write("other.toml", $"T = 0.7\njournal = '{_server.Url}'\nout = \"runs/it's\"\n");
        Tool[] sweeps = await Task.WhenAll(
            Lab.RunAsync($"{Grid} --out runs/a --journal {_server.Url}"), Lab.RunAsync("sweep other.toml"),
            Lab.RunAsync($"{Grid} --out plain"));
        Assert.Equal("a,it's", _server.Query("SELECT string_agg(name, ',' ORDER BY name) FROM iocluster_sweeps"));
        Assert.Equal(Lab.Read("plain/results.csv"), Lab.Read("runs/a/results.csv"));
        Assert.False(File.Exists(Lab.In("runs/a/journal.db")));
        string[] files = Directory.GetFiles(Lab.In("runs"), "*", SearchOption.AllDirectories);
        Assert.All(files, file => Assert.DoesNotContain("Tr0ub4dor", File.ReadAllText(file)));
        Assert.All(sweeps, sweep => Assert.DoesNotContain("Tr0ub4dor", sweep.Output + sweep.Error));

        // A folder that is renamed still finds its sweep, and never starts an empty SQLite journal in its place.
        Directory.Move(Lab.In("runs/a"), Lab.In("moved"));
        await Lab.RefusedAsync("sweep moved", "PostgreSQL", "--journal");
        await Lab.RefusedAsync($"sweep plain --journal {_server.Url}", "journal.db");
        Tool export = await Lab.RunAsync($"export moved --journal {_server.Url}");
        Assert.Equal(Lab.Read("plain/results.csv"), export.Output);
        await Lab.RunAsync("plot moved --output drawn.png", Journal);
        Assert.Equal(File.ReadAllBytes(Lab.In("moved/speedup.png")), File.ReadAllBytes(Lab.In("drawn.png")));
        Served page = await Served.OfAsync(Lab.Start("dashboard moved --listen 127.0.0.1:0", Journal));
        Assert.Equal(
            Lab.Results("plain").Select(row => row.Number("speedup")),
            (await page.AskAsync("map?column=speedup"))["values"].Numbers());
        Assert.DoesNotContain("Tr0ub4dor", await page.TextAsync("api/sweep"));
        await page.Tool.KillAsync();

        JsonNode summary = await Lab.JsonAsync("sweep moved --T 0.613,0.65,0.7", Journal);
        Assert.Equal((51, 102), ((int?)summary["computed"], (int?)summary["reused"]));
        Assert.Equal("finished", (string?)(await Lab.JsonAsync("status plain", Journal))["state"]);

        Tool denied = await Lab.Start($"{Grid} --out denied --journal {_server.Url.Replace("Tr0ub", "Wr0ng")}")
            .ExitsWithAsync(1);
        Assert.Contains("password authentication failed", denied.Error);
        Assert.DoesNotContain("Wr0ng", denied.Error);

        _server.Query("UPDATE iocluster_sweeps SET format = 3");
        await Lab.RefusedAsync($"status moved --journal {_server.Url}", "version 3", "version 2");
    }

    [Fact]
    public async Task A_running_sweep_keeps_others_out_can_be_read_and_waits_for_its_database()
    {
        Tool coordinator = _site.Coordinator("", Journal);
        _site.Worker("steady");
        await _site.WorkingAsync("steady");

        Tool second = await Lab.Start($"sweep {Site.Sweep} --out run", Journal).ExitsWithAsync(2);
        Assert.Contains($"process {coordinator.Id} on", second.Error);
        JsonNode status = await Lab.JsonAsync("host status run", Journal);
        Assert.Equal(("running", "steady"), ((string?)status["state"], (string?)status["workers"]?[0]?["name"]));
        Assert.NotEmpty(CsvText.Rows((await Lab.RunAsync("host export run", Journal)).Output));

        _server.Crash();
        await coordinator.SaysAsync("waiting for it for a minute");
        _server.Start();
        await coordinator.SaysAsync("answers again");
        await _site.FinishAsync(coordinator);
        _server.AssertNothingStoredTwice("run");
    }
}

public sealed class PostgresGoneTests
{
    [Fact]
    public async Task A_database_that_stays_away_ends_the_sweep_and_a_rerun_finishes_it()
    {
        using var server = new PostgresServer();
        using var site = new Site();
        Tool coordinator = site.Coordinator($"--journal {server.Url}");
        site.Worker("steady");
        await site.WorkingAsync("steady");
        long done = site.Status?.Done ?? 0;

        server.Crash();
        await coordinator.ExitsWithAsync(1);
        Assert.Contains("has not answered for a minute", coordinator.Error);
        Assert.DoesNotContain("Tr0ub4dor", coordinator.Error);

        server.Start();
        Tool rerun = site.Coordinator($"--journal {server.Url} --json");
        await site.FinishAsync(rerun);
        Assert.InRange((long?)rerun.Json["reused"] ?? 0, done, Site.Points);
    }
}
