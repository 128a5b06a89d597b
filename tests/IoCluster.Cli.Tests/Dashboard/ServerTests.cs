using System.Net;
using System.Text.Json.Nodes;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>The dashboard's routes, on real processes.</summary>
public sealed class ServerTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task It_serves_what_the_table_has_refuses_the_rest_and_changes_nothing()
    {
        await _lab.RunAsync("sweep --p 3,4 --epsilon 0.1,-0.1,0.01 --gamma 2,1 --out run");
        await _lab.RunAsync("export run --output all.parquet");
        var folder = new DirectoryInfo(_lab.In("run"));
        string[] Files() => [.. folder.GetFiles().Select(file => $"{file.Name} {file.LastWriteTimeUtc.Ticks}").Order()];
        string[] before = Files();
        Served served = await Served.StartAsync(_lab, "run");

        JsonNode sweep = await served.AskAsync("sweep");
        Assert.Equal(
            "id records reading folder model method revision settings axes columns status seconds_silent " +
                "damaged_records corrected problems points_file commands listed",
            KeysOf(sweep));
        Assert.True(JsonNode.DeepEquals(await _lab.JsonAsync("status run"), sweep["status"]));
        Assert.Equal(4, sweep["problems"].Items().Count(problem => (string?)problem?["status"] == "frozen"));

        JsonNode map = await served.AskAsync("map?column=speedup&p=3.9");
        Assert.Equal(
            "id records reading column x_axis y_axis held grid total x y values statuses infinite errors lines " +
                "lines_with_values transition",
            KeysOf(map));
        Assert.Equal([-0.1, 0.01, 0.1], map["y"].Numbers());
        var rowsOfMap = _lab.Results("run").Where(row => row["p"] == "4");
        var inOrderOfMap = rowsOfMap.OrderBy(row => (row.Number("epsilon"), row.Number("gamma")));
        Assert.Equal(inOrderOfMap.Select(row => row.Number("speedup")), map["values"].Numbers());

        JsonNode point = await served.AskAsync("point?p=4&epsilon=0.01&gamma=2");
        Assert.Equal("id records reading row infinite curves waiting_time pictures samples", KeysOf(point));
        Assert.True(JsonNode.DeepEquals(await _lab.JsonAsync("solve --p 4 --epsilon 0.01 --gamma 2"), point["row"]));
        Assert.Empty((await served.AskAsync("map?x_from=5"))["values"].Items());

        Assert.Equal(_lab.Read("run/results.csv"), await served.TextAsync("results.csv"));
        Assert.Equal(_lab.Read("run/sweep.toml"), await served.TextAsync("sweep.toml"));
        using HttpResponseMessage parquet = await served.SendAsync("results.parquet");
        byte[] downloaded = await parquet.Content.ReadAsByteArrayAsync(TestContext.Current.CancellationToken);
        Assert.Equal(File.ReadAllBytes(_lab.In("all.parquet")), downloaded);
        Assert.Contains("default-src 'none'", Assert.Single(parquet.Headers.GetValues("Content-Security-Policy")));

        string[] badQueries =
        [
            "map?column=tau", "map?x=T", "map?x=p&y=p", "map?lines=0", "map?p=NaN", "map?colour=1", "map?others=1",
            "point?p=4", "point?p=4&epsilon=0.01&gamma=0", "point?p=-7&epsilon=1&gamma=1",
        ];
        foreach (string bad in badQueries)
        {
            Assert.Contains("error", await served.TextAsync($"api/{bad}", HttpStatusCode.BadRequest));
        }

        await served.TextAsync("journal.db", HttpStatusCode.NotFound);
        await served.TextAsync("points-0123456789abcdef.csv", HttpStatusCode.NotFound);
        using HttpResponseMessage posted = await served.SendAsync("api/sweep", method: HttpMethod.Post);
        Assert.Equal(HttpStatusCode.MethodNotAllowed, posted.StatusCode);
        foreach (string route in new[] { "", "api/sweep", "results.csv" })
        {
            await served.TextAsync(route, HttpStatusCode.Forbidden, host: "localhost.example.org");
            await served.TextAsync(route, host: "LOCALHOST:8080");
        }

        await _lab.RefusedAsync(
            $"dashboard run --listen 127.0.0.1:{served.Address.Port}", $"port {served.Address.Port} is taken");
        await _lab.RefusedAsync("dashboard run --listen 4054", "HOST:PORT");
        await _lab.RefusedAsync("dashboard nowhere", "there is no folder");
        served.Tool.Signal("TERM");
        await served.Tool.ExitsWithAsync(143);
        Assert.Equal(before, Files());
    }

    [Fact]
    public async Task Beyond_loopback_every_route_needs_the_token_which_is_new_each_time()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs 127.0.0.2, which stands in for a public address");
        await _lab.RunAsync("sweep --model sleepy --T 1 --out run");
        Served served = await Served.StartAsync(_lab, "run", "127.0.0.2:0");
        Served other = await Served.StartAsync(_lab, "run", "127.0.0.2:0");
        Assert.Matches("^/[0-9a-f]{32}/$", served.Address.AbsolutePath);
        string[] routes =
            ["", "main.js", "api/sweep", "api/map", "api/point", "results.csv", "results.parquet", "sweep.toml"];
        foreach (string route in routes)
        {
            await served.TextAsync(route, host: "lab7.example.org");
            await served.TextAsync($"/{route}", HttpStatusCode.Forbidden, host: "localhost");
            await served.TextAsync(other.Address.AbsolutePath + route, HttpStatusCode.Forbidden);
        }
    }

    [Fact]
    public async Task It_follows_a_kill_a_retry_and_a_folder_that_is_made_anew()
    {
        const string Sweep = "sweep --model sleepy --T 1 --gamma 0..9:1 --threads 1 --out run";
        static Func<JsonNode, bool> Is(string state) => answer => (string?)answer["status"]?["state"] == state;
        double[] times = [.. Enumerable.Range(0, 10).Select(gamma => SleepySolver.Tau(1, gamma))];
        Tool hanging = _lab.Start(Sweep, (Fault.HangAt, "9"), (Fault.ThrowAt, "0"));
        await _lab.StatusAsync("run", status => status.Done > 1);
        Served served = await Served.StartAsync(_lab, "run");
        JsonNode running = await served.AskAsync("sweep", Is("running"));
        var problems = running["problems"].Items().ToLookup(problem => (string?)problem?["status"]);
        Assert.Single(problems["failed"]);
        Assert.NotEmpty(problems["inexact"]);
        const string Cause = "baseline at gamma = 0 is failed";
        Assert.All(problems["inexact"], row => Assert.Contains(Cause, (string?)row?["message"]));

        // A coordinator that is frozen still holds the lock, but its last rate is not passed off as the present one.
        hanging.Signal("STOP");
        JsonNode silent = await served.AskAsync("sweep", answer =>
        {
            File.SetLastWriteTimeUtc(_lab.In("run/status.json"), DateTime.UnixEpoch);
            return (double?)answer["seconds_silent"] >= 10;
        });
        Assert.Null(silent["status"]?["rate"]);

        await hanging.KillAsync();
        await served.AskAsync("sweep", Is("stopped"));
        await _lab.RunAsync($"{Sweep} --retry");
        JsonNode mended = await served.AskAsync("sweep", Is("finished"));
        Assert.Equal((string?)running["id"], (string?)mended["id"]);
        Assert.Empty(mended["problems"].Items());
        Assert.Equal(times, (await served.AskAsync("map"))["values"].Numbers());

        Directory.Delete(_lab.In("run"), recursive: true);
        await _lab.RunAsync(Sweep, (Fault.WrongBy, "2"));
        Assert.Equal(times.Select(time => 2 * time), (await served.AskAsync("map"))["values"].Numbers());

        File.Move(_lab.In("run/journal.db"), _lab.In("journal.db"));
        Assert.Equal(0, (int?)(await served.AskAsync("sweep", Is("stopped")))["status"]?["done"]);
        _lab.Write("run/journal.db", new string('x', 4096));
        Assert.Contains("damaged", await served.TextAsync("api/sweep", HttpStatusCode.ServiceUnavailable));
        await served.TextAsync("results.csv", HttpStatusCode.ServiceUnavailable);
    }

    private static string KeysOf(JsonNode answer) => string.Join(' ', answer.AsObject().Select(pair => pair.Key));
}
