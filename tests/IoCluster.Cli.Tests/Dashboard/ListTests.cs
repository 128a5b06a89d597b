using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using IoCluster.Reports.Dashboard;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.TestHost;
using Microsoft.AspNetCore.Http;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>The dashboard of a queue.</summary>
[Collection(InBrowser.Name)]
public sealed class ListTests(BrowserFixture browser) : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_queue_lists_its_sweeps_as_they_come_and_leads_to_each()
    {
        await using Tab tab = await browser.NewTabAsync();
        var queue = new QueueFolder(_lab.In("lab"));
        queue.Create();
        void Enter(string folder, int priority) => queue.Enter(
            new SweepFolder(_lab.In(folder)),
            Sweep.From(new Catalog([SleepySolver.Kind]), Request.Of(("T", "1"), ("gamma", "0..9:1"))),
            priority,
            retry: false);

        Served served = await Served.StartAsync(_lab, "lab");
        await tab.Page.GotoAsync(served.Address.ToString());
        await tab.ShowsAsync("#empty:visible", "no sweep here yet");
        Enter("long", priority: 0);
        await tab.ShowsAsync("#sweeps tr:nth-child(2)", "longwaiting00 of 10 points0% · no queue is running");
        await tab.Page.FocusAsync("text=long");
        Enter("<b>urgent", priority: 5);
        await tab.ShowsAsync("#sweeps tr:nth-child(2)", "<b>urgentwaiting5");
        await tab.ScreenshotAsync("queue");

        // The link has kept the focus. Its page fills in once the sweep has begun.
        await tab.Page.Keyboard.PressAsync("Enter");
        await tab.ShowsAsync("#trouble", "long has not begun");
        Tool sweep =
            _lab.Start("sweep --model sleepy --T 1 --gamma 0..9:1 --threads 1 --out long", (Fault.HangAt, "9"));
        await tab.ShowsAsync("#state", "running");
        await tab.ChartsAsync("map.data[0].z[0].length === 10 && lines.data[0].y[0] === 1");
        await tab.Page.ClickAsync("#all-sweeps");
        await tab.ShowsAsync("#summary", "1 waiting · 1 running");

        await sweep.KillAsync();
        await tab.Page.ClickAsync("text=long");
        await tab.ShowsAsync("#warnings", "is waiting in the queue: no queue is running");
        await served.TextAsync("sweeps/elsewhere-0123456789ab/api/sweep", HttpStatusCode.NotFound);
        tab.AssertClean(served);
    }

    [Fact]
    public async Task Of_200_sweeps_only_the_one_whose_data_is_asked_for_is_opened()
    {
        ListLine[] lines = [.. Enumerable.Range(0, 200).Select(n => new ListLine($"run{n}", "waiting", 0, null, null))];
        List<string> opened = [];
        SweepSource Open(ListLine line)
        {
            opened.Add(line.Folder);
            throw new InputException("it has not begun");
        }

        var site = new ListSite(new ListSource("lab", () => lines, Open));
        async Task<string> GetAsync(string path)
        {
            using var body = new MemoryStream();
            await site.GetAsync(new DefaultHttpContext { Response = { Body = body } }, path);
            return Encoding.UTF8.GetString(body.ToArray());
        }

        JsonNode? list = JsonNode.Parse(await GetAsync("api/sweeps"))?["sweeps"];
        string[] addresses = [.. list.Items().Select(line => $"{line?["address"]}")];
        Assert.Equal(200, addresses.Distinct().Count());
        Assert.Contains("main.js", await GetAsync(addresses[7]));
        Assert.Empty(opened);
        await Assert.ThrowsAsync<InputException>(() => GetAsync($"{addresses[7]}api/sweep"));
        Assert.Equal(["run7"], opened);
    }
}
