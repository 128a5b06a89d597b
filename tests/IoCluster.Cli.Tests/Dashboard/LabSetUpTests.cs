using System.Net;
using System.Text.Json.Nodes;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>The dashboard and <c>plot</c> in a lab: on PostgreSQL, with standbys, and through a tunnel.</summary>
public sealed class LabSetUpTests : IDisposable
{
    private const string Sweep = "sweep --model sleepy --T 1 --gamma 0..19:1 --threads 1";

    private static readonly double[] Times = [.. Enumerable.Range(0, 20).Select(gamma => SleepySolver.Tau(1, gamma))];

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task On_PostgreSQL_they_follow_a_sweep_through_takeovers_here_and_elsewhere_and_an_outage()
    {
        using var server = new PostgresServer();
        (string, string) journal = ("IOCLUSTER_JOURNAL", server.Url);
        (string, string) hang = (Fault.HangAt, "13");
        Tool first = _lab.Start($"{Sweep} --out run", journal, hang);
        await _lab.StatusAsync("run", status => status.Done > 1);
        Tool second = _lab.Start($"{Sweep} --out run --standby", journal, hang);
        Served direct = await Served.OfAsync(_lab.Start("host dashboard run --listen 127.0.0.1:0", journal));
        using var tunnel = new Forwarder(direct.Address);
        Served served = direct with { Address = tunnel.Address };

        JsonNode running = await served.AskAsync("sweep", IsRunBy(first));
        Assert.Equal("running", StateOf(running));
        await AssertUnfinishedMapAsync(served);
        await _lab.RunAsync("host plot run --output early.png", journal);

        // A standby in the same folder posts its own status there.
        await second.SaysAsync("standing by");
        await first.KillAsync();
        JsonNode takenOver = await served.AskAsync("sweep", IsRunBy(second));
        Assert.Equal("running", StateOf(takenOver));
        Assert.InRange(DoneOf(takenOver), DoneOf(running), Times.Length - 1);

        // One in another folder does not, so the last word in this folder is that of a dead process.
        Tool third = _lab.Start($"{Sweep} --out elsewhere/run --standby", journal, hang);
        await third.SaysAsync("standing by");
        await second.KillAsync();
        await _lab.StatusAsync("elsewhere/run", status => status.Done > 1);
        JsonNode elsewhere =
            await served.AskAsync("sweep", answer => StateOf(answer) == "running" && !IsRunBy(second)(answer));
        Assert.Empty((elsewhere["status"]?["workers"]).Items());
        await AssertUnfinishedMapAsync(served);

        await third.KillAsync();
        await served.AskAsync("sweep", answer => StateOf(answer) == "stopped");
        await _lab.RunAsync($"{Sweep} --out elsewhere/run", journal);
        JsonNode finished = await served.AskAsync("sweep", answer => StateOf(answer) == "finished");
        Assert.Equal((string?)running["id"], (string?)finished["id"]);
        Assert.Equal(Times, (await served.AskAsync("map"))["values"].Numbers());
        Assert.Equal(Times[13], (double?)(await served.AskAsync("point?gamma=13"))["row"]?["tau_alpha"]);
        Assert.Equal(_lab.Read("elsewhere/run/results.csv"), await served.TextAsync("results.csv"));
        await AssertPlotsAsFromSqliteAsync(journal);

        server.Crash();
        string outage = await served.TextAsync("api/sweep", HttpStatusCode.ServiceUnavailable);
        server.Start();
        Assert.Equal(Times, (await served.AskAsync("map"))["values"].Numbers());
        string sweepFile = await served.TextAsync("sweep.toml");
        string shown = string.Concat(outage, finished.ToJsonString(), direct.Tool.Error, sweepFile);
        Assert.DoesNotContain(PostgresServer.Password.Split('/')[0], shown);
    }

    [Theory]
    [InlineData("127.0.0.1")]
    [InlineData("127.0.0.2")]
    public async Task Through_a_forwarded_port_every_route_answers_as_it_does_directly(string host)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs 127.0.0.2, which stands in for a public address");
        _lab.CopySample("2/collocation", "run");
        Served direct = await Served.StartAsync(_lab, "run", $"{host}:0");
        using var tunnel = new Forwarder(direct.Address);
        Served forwarded = direct with { Address = tunnel.Address };
        await direct.AskAsync("sweep");

        foreach (string route in new[] { "", "main.js", "api/sweep", "api/map", "results.csv", "sweep.toml" })
        {
            string text = await forwarded.TextAsync(route);
            Assert.Equal(await direct.TextAsync(route), text);

            // The server's own port cannot be reached from the other end, so nothing may lead there.
            Assert.DoesNotContain(direct.Address.Authority, text);
            tunnel.Cut();
        }

        // A client that followed a redirection would end up at another address.
        using HttpResponseMessage page = await forwarded.SendAsync(tunnel.Address.AbsolutePath.TrimEnd('/'));
        Assert.Equal(tunnel.Port, page.RequestMessage?.RequestUri?.Port);
        await forwarded.TextAsync("/api/sweep", HttpStatusCode.Forbidden, host: $"example.org:{tunnel.Port}");
    }

    private static string? StateOf(JsonNode answer) => (string?)answer["status"]?["state"];

    private static int DoneOf(JsonNode answer) => (int?)answer["status"]?["done"] ?? 0;

    private static Func<JsonNode, bool> IsRunBy(Tool coordinator) =>
        answer => ((string?)answer["status"]?["coordinator"])?.Contains($"process {coordinator.Id} ") == true;

    /// <summary>Some points are there and right, and the one that hangs is shown as missing.</summary>
    private static async Task AssertUnfinishedMapAsync(Served served)
    {
        double[] values = (await served.AskAsync("map"))["values"].Numbers();
        Assert.Equal(Times.Length, values.Length);
        Assert.Equal(double.NaN, values[13]);
        Assert.InRange(values.Count(double.IsFinite), 2, Times.Length - 1);
        Assert.All(values, (value, gamma) => Assert.True(double.IsNaN(value) || value == Times[gamma]));
    }

    /// <summary>The first folder never got a table, so its picture can only come from the database.</summary>
    private async Task AssertPlotsAsFromSqliteAsync((string, string) journal)
    {
        await _lab.RunAsync($"{Sweep} --out sqlite/run");
        await _lab.RunAsync("host plot sqlite/run --output sqlite.png");
        await _lab.RunAsync("host plot run --output postgres.png", journal);
        Assert.False(File.Exists(_lab.In("run/results.csv")));
        Assert.Equal(File.ReadAllBytes(_lab.In("sqlite.png")), File.ReadAllBytes(_lab.In("postgres.png")));
        Assert.NotEqual(File.ReadAllBytes(_lab.In("early.png")), File.ReadAllBytes(_lab.In("postgres.png")));
    }
}
