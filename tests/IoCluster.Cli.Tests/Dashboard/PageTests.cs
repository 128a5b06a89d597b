using System.Text.Json.Nodes;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.TestHost;
using Microsoft.Playwright;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>The page in a real browser, on real sweeps.</summary>
[Collection(InBrowser.Name)]
public sealed class PageTests(BrowserFixture browser) : IDisposable
{
    private const string Filled = "map.data[0].z.flat().filter(z => z !== null).length";

    private readonly Site _site = new();

    private Lab Lab => _site.Lab;

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task It_fills_in_during_a_sweep_shows_a_worker_leaving_and_keeps_a_hostile_name_as_text()
    {
        const string Hostile = "<img src=x onerror=alert(1)><b>x</b>";
        await using Tab tab = await browser.NewTabAsync();
        Tool sweep = Lab.Start(
            $"sweep --model sleepy --seconds 0.1 --T 1..40:1 --gamma 0..24.75:0.25 --out run --threads 0 --dashboard " +
            $"--listen 127.0.0.1:{_site.Port} --join-file join.json");
        Served served = await Served.OfAsync(sweep);
        await tab.OpenAsync(served);
        await tab.ShowsAsync("#count", "0 of 4,000 points");
        await tab.ShowsAsync("#map", "Nothing computed here yet");
        await tab.ScreenshotAsync("empty");

        Tool worker = _site.Worker($"'{Hostile}'");
        int some = (int)await tab.ChartsAsync(Filled);
        Assert.InRange((int)await tab.ChartsAsync($"{Filled} > {some} && {Filled}"), some + 1, 3999);
        await tab.ShowsAsync("#state", "running");
        await tab.ShowsAsync("#pace", " left");
        await tab.ShowsAsync("#workers tr:nth-child(2) td:nth-child(4)", "/s");
        await tab.ShowsAsync("#workers tr:nth-child(2) td:nth-child(5)", "s ago");
        await tab.ShowsAsync("#workers tr:nth-child(2) td:last-child", "connected");
        Assert.Equal(Hostile, await tab.Page.TextContentAsync("#workers tr:nth-child(2) td:first-child"));
        Assert.Equal(0, await tab.Page.Locator("#workers img, #workers b").CountAsync());

        await worker.KillAsync();
        await tab.ShowsAsync("#workers tr:nth-child(2) td:last-child", "gone");
        await tab.ScreenshotAsync("running");

        // With no worker there is no rate, and the next one brings its own.
        await tab.ChartsAsync("document.getElementById('pace').textContent.endsWith('% · waiting for workers')");
        _site.Worker("second");
        await tab.ShowsAsync("#pace", " points/");
        await tab.ShowsAsync("#pace", " left");
        await using Tab hidden = await browser.NewTabAsync();
        await hidden.OpenAsync(served);
        await hidden.HideAsync();

        // The server ends with the sweep, but not before each page has all of it, even one that is hidden.
        _site.Worker("finisher", (Fault.SlowerBy, "0"));
        await tab.ShowsAsync("#state", "finished");
        await sweep.ExitsWithAsync(0);
        await tab.ShowsAsync("#trouble", "The server is gone");
        await hidden.ChartsAsync($"document.title === 'finished · run' && {Filled} === 4000");
        await tab.ShowsAsync("#count", "4,000 of 4,000 points");
        JsonNode heights = await tab.ChartsAsync($"{Filled} === 4000 && map.data[0].z.flat()");
        Assert.All(heights.Numbers(), (height, cell) =>
        {
            int temperature = 1 + (cell / 100);
            double gamma = cell % 100 / 4.0;
            Assert.Equal(Math.Log10(SleepySolver.Tau(temperature, gamma)), height, 1e-12);
        });
        await tab.ScreenshotAsync("gone");
        tab.AssertClean(served);
    }

    [Fact]
    public async Task A_click_shows_the_curves_and_the_controls_choose_what_is_drawn()
    {
        await using Tab tab = await browser.NewTabAsync();
        await Lab.RunAsync("sweep --p 3,4 --T 0.65,0.5,0.613 --gamma 1,2.4,5,10 --out '<i>run'");
        Served served = await Served.StartAsync(Lab, "<i>run");
        await tab.OpenAsync(served);
        Assert.Equal("<i>run", await tab.Page.TextContentAsync("#folder"));
        await tab.ShowsAsync("#map-key", "frozen");
        await tab.ShowsAsync("#problems", "frozen");
        var cold = Lab.Results("<i>run").Where(row => row["T"] == "0.613");
        double[] Column(string name, string p) => [.. cold.Where(row => row["p"] == p).Select(row => row.Number(name))];
        const string Line = "lines.data.find(trace => trace.name === 'T = 0.613')";
        Assert.Equal(Column("speedup", "3"), (await tab.ChartsAsync($"{Line}.y")).Numbers());

        await tab.ClickAsync(0.375, 0.5, "p = 3, T = 0.613, γ = 2.4");
        JsonNode curve = await tab.ChartsAsync("point.data.find(trace => trace.name === 'C11')");
        double[] t = curve["x"].Numbers();
        double[] c = curve["y"].Numbers();
        int after = Array.FindIndex(c, value => value < 1 / Math.E);
        Assert.InRange(Column("tau_alpha", "3")[1], t[after - 1], t[after]);
        await tab.ShowsAsync("#point-row", Lab.Results("<i>run")[9]["tau_alpha"]);
        await Assertions.Expect(tab.Page.Locator("#point .js-line").First)
            .ToBeVisibleAsync(new() { Timeout = Chromium.Deadline });
        await tab.ScreenshotAsync("click");

        await tab.Page.ClickAsync("#problems tr:nth-child(2)");
        await tab.ShowsAsync("#point-row", "∞");

        await tab.Page.SelectOptionAsync("#lines-column", "t_peak");
        await tab.Page.SelectOptionAsync("select[name=p]", "4");
        await tab.ChartsAsync($"lines.layout.yaxis.title.text === 't_peak' && {Line}.text[0].startsWith('p = 4')");
        Assert.Equal(Column("t_peak", "4"), (await tab.ChartsAsync($"{Line}.y")).Numbers());
        await tab.Page.SelectOptionAsync("select[name=x]", "T");
        await tab.ChartsAsync(
            "map.layout.xaxis.ticktext.join() === '0.5,0.613,0.65' && map.layout.yaxis.title.text === 'γ'");

        IDownload download = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Page.ClickAsync("text=CSV"));
        Assert.Equal(Lab.Read("<i>run/results.csv"), File.ReadAllText(await download.PathAsync()));
        await tab.Page.HoverAsync("#map");
        download = await tab.Page.RunAndWaitForDownloadAsync(() => tab.Page.ClickAsync("#map .modebar-btn"));
        Assert.Equal("PNG"u8.ToArray(), File.ReadAllBytes(await download.PathAsync())[1..4]);
        tab.AssertClean(served);
    }

    [Fact]
    public async Task Beyond_loopback_it_needs_the_token_and_a_large_map_is_zoomed_to_every_point()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs 127.0.0.2, which stands in for a public address");
        await using Tab tab = await browser.NewTabAsync();
        await Lab.RunAsync("sweep --model sleepy --T 1..30:1 --gamma 1..2000:1 --out run");
        Served served = await Served.StartAsync(Lab, "run", "127.0.0.2:0");
        await using (Tab stranger = await browser.NewTabAsync())
        {
            Assert.Equal(403, (await stranger.Page.GotoAsync(new Uri(served.Address, "/").ToString()))?.Status);
            await stranger.ShowsAsync("body", "needs its token");
        }

        await tab.Page.GotoAsync(served.Address.ToString().TrimEnd('/'));
        await tab.ShowsAsync("#map-note", "30,000 of 60,000 points");
        await tab.Page.WaitForSelectorAsync(Chromium.Drawn);
        await tab.DragAsync((0.5, 0.25), (0.6, 0.75));
        double[] gammas = (await tab.ChartsAsync("lines.data[0].x.length < 1000 && lines.data[0].x")).Numbers();
        Assert.InRange(gammas[0], 990, 1010);
        Assert.InRange(gammas[^1], 1190, 1210);
        Assert.Equal(gammas[^1] - gammas[0] + 1, gammas.Length);
        await tab.ChartsAsync($"map.data[0].z[0].length === {gammas.Length}");
        await tab.ClickAsync(0.75, 0.97, "T = 23, γ = 11");
        await tab.ShowsAsync("#point-row", "T23gamma11");
        await tab.ScreenshotAsync("zoomed");
        await tab.Page.ClickAsync("#unzoom");
        await tab.ChartsAsync($"{Filled} === 30000");

        await served.Tool.KillAsync();
        await tab.ShowsAsync("#trouble", "The server is gone");
        tab.AssertClean(served with { Address = new Uri(served.Address.ToString().TrimEnd('/')) });
    }

    [Fact]
    public async Task One_open_page_follows_a_folder_through_every_solver_and_shape_of_grid()
    {
        await using Tab tab = await browser.NewTabAsync();
        await Lab.Start("sweep --model sleepy --T 1 --gamma 0..3:1 --out run", (Fault.ThrowAt, "2")).ExitsWithAsync(3);
        Served served = await Served.StartAsync(Lab, "run");
        await tab.OpenAsync(served);
        await tab.ShowsAsync("#problems", "this point, \"as told\", throws");
        await tab.ChartsAsync($"{Filled} === 3");
        await tab.ScreenshotAsync("failed");

        (string Options, string Column, string X, int Cells)[] sweeps =
        [
            ("--epsilon log:1e-3..1:5", "tau_alpha", "ε", 5),
            ("--method decimation --T 0.8", "tau_alpha", "γ", 1),
            ("--method simulation --N 12,16 --T 1.5,2 --gamma 1,2,3 --samples 3", "tau_alpha", "γ", 6),
            ("--model barrier --T 0.2,0.3 --gamma 0,0.5", "tau_kramers", "γ", 4),
            ("--model oscillator --k 1,2,3 --T 0.5 --gamma 0,1,2", "gap_real", "γ", 9),
        ];
        foreach ((int i, (string options, string column, string x, int cells)) in sweeps.Index())
        {
            await Lab.RunAsync($"sweep {options} --out run");
            await tab.ChartsAsync(
                $"{Filled} === {cells} && map.layout.xaxis.title.text === '{x}' && !map.classList.contains('stale')");
            await tab.ClickAsync(0.05, 0.05, $"{column} = ");
            await tab.ShowsAsync("#point-row", Lab.Results("run")[0][column]);
            await tab.ChartsAsync("point.style.visibility === 'visible' && point.data[0].y.length > 5");
            await tab.ScreenshotAsync($"solver-{i}");
            await tab.Page.ClickAsync("#point-close");
        }

        await Lab.RunAsync("sweep --T 0.62,1 --gamma 0,2.4 --refine 0.1 --out run");
        await tab.ChartsAsync($"{Filled} === {Lab.Results("run").Count}");

        // A list has no cells: each point stands where it is.
        Lab.Write("list.csv", "epsilon,gamma\n0.5,1\n0.25,2\n0.75,3\n-0.1,1.5\n1.1,2.5\n0.5,2\n");
        await Lab.RunAsync("sweep --points list.csv --out run");
        await tab.ChartsAsync("map.data[2].y.join() === '0.5,0.25,0.75,1.1,0.5' && map.data[1].y.join() === '-0.1'");
        await tab.ClickAsync(0.5, 0.5, "ε = 0.5, γ = 2");
        await tab.ShowsAsync("#point-row", Lab.Results("run")[5]["speedup"]);
        await tab.ScreenshotAsync("list");

        Directory.Move(Lab.In("run"), Lab.In("elsewhere"));
        await tab.ShowsAsync("body.stale #trouble", "there is no folder run");
        tab.AssertClean(served);
    }
}
