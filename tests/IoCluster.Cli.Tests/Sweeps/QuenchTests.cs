using System.Text.Json.Nodes;
using IoCluster.Cli.Tests.Dashboard;
using IoCluster.Sweeps.Scheduling;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>Quenches through the real tool, with real kills.</summary>
public sealed class QuenchTests(BrowserFixture browser) : IClassFixture<BrowserFixture>, IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    /// <summary>It is one story, because starting a process costs more than these points do.</summary>
    [Fact]
    public async Task A_quench_that_is_killed_moved_to_a_worker_and_extended_ends_in_the_bytes_of_a_calm_one()
    {
        const string Quench = "sweep --model quench --protocol ramp.csv --threads 1";
        (string, string)[] savesAlways = [(Fault.SaveEvery, "0"), (Fault.TellsOrigins, "1")];

        // A step ends at each corner, so both the quench and its baseline need several strides, however long those are.
        _lab.Write("ramp.csv", "t,gamma,T\n0,3,0.3\n1,2,0.4\n1.5,1,0.3\n2,1,0.4\n2.5,1,0.3\n3,1,0.4\n3.5,1,0.3\n");
        await _lab.RunAsync($"{Quench} --t-max 4 --out calm");

        await _lab.RunAsync($"{Quench} --t-max 0.5 --out run");
        File.Delete(_lab.In("ramp.csv"));

        // It saves after each stride, and stalls after the second.
        Tool killed = _lab.Start("sweep run --t-max 4 --threads 1", [.. savesAlways, (Fault.StallAfter, "2")]);
        await killed.SaysAsync(Fault.Stalled);
        SweepStatus status = await _lab.StatusAsync("run", status => status.UnitsUnderWay > 0);
        Assert.InRange(status.UnitsUnderWay, 0.01, 0.99);
        await killed.KillAsync();

        Tool coordinator = _lab.Start("sweep run --threads 0 --listen 127.0.0.1:0 --join-file join.json");
        Tool worker = _lab.Start("worker join.json --wait --threads 1", (Fault.TellsOrigins, "1"));
        await coordinator.ExitsWithAsync(0);

        Assert.Equal(_lab.Read("calm/results.csv"), _lab.Read("run/results.csv"));
        Assert.True(File.Exists(_lab.In("run/energy.png")));
        Origin[] before = Origins(killed);
        Origin resumed = Origins(worker).First(origin => origin.Gamma == before[0].Gamma);
        Assert.All([.. before, resumed], origin => Assert.True(origin.Progress > 0 && origin.StateLength > 0));
        Assert.True(resumed.Progress > before[0].Progress);
    }

    [Fact]
    public async Task A_dry_run_says_that_a_quench_would_take_days()
    {
        Tool forecast = await _lab.RunAsync("sweep --model quench --p 3+4 --T 0 --gamma 0,100 --t-max 1e7 --dry-run");

        Assert.Matches("time here .* days", forecast.Output);
    }

    [Fact]
    public async Task Its_pictures_are_drawn_by_plot_and_by_the_dashboard()
    {
        await using Tab tab = await browser.NewTabAsync();
        await _lab.RunAsync("sweep --model quench --p 3,3+4 --T 0.5 --gamma 0,1 --t-max 2 --out run");
        await _lab.RunAsync("plot run --kind response --waiting-time 1 --where s=none --output response.svg");
        Tool export = await _lab.RunAsync("export run --curves --waiting-time 1 --at 2");
        IReadOnlyDictionary<string, string> end = CsvText.Rows(export.Output)[1];
        Assert.Contains("integrated response", _lab.Read("response.svg"));

        Served served = await Served.StartAsync(_lab, "run");
        await tab.OpenAsync(served);
        await tab.ClickAsync(0.75, 0.25, "T0 = ∞, T = 0.5, s = none, γ = 1");
        JsonNode energy = await tab.ChartsAsync("point.data.find(trace => trace.name === 'E1').y.at(-1)");
        Assert.Equal(_lab.Results("run")[1].Number("energy1"), (double)energy);
        await tab.ScreenshotAsync("quench-energy");

        await tab.Page.SelectOptionAsync("#point-picture", "response");
        await tab.Page.FillAsync("#point-waiting", "1");
        await tab.Page.PressAsync("#point-waiting", "Enter");
        JsonNode last = await tab.ChartsAsync(
            "point.data[0].x[0] === null && [point.data[0].x.at(-1), point.data[0].y.at(-1)]");
        Assert.Equal([end.Number("C11"), end.Number("chi11")], last.Numbers());
        await tab.ScreenshotAsync("quench-response");
        tab.AssertClean(served);
    }

    private static Origin[] Origins(Tool tool)
    {
        string[] lines = tool.Error.Split('\n');
        return [.. lines.Where(line => line.StartsWith(Fault.Origin, StringComparison.Ordinal)).Select(ParseOrigin)];
    }

    /// <summary>The line has γ, the run's index, its progress, and the length of its state.</summary>
    private static Origin ParseOrigin(string line)
    {
        double[] numbers = [.. line[Fault.Origin.Length..].Trim().Split(' ').Select(Number)];
        return new Origin(Gamma: numbers[0], Progress: numbers[2], StateLength: numbers[3]);
    }

    private static double Number(string text) =>
        text == "-inf" ? double.NegativeInfinity : IoCluster.Sweeps.Input.Numbers.Parse(text);

    /// <summary>Where a run stood when a process took it up.</summary>
    private sealed record Origin(double Gamma, double Progress, double StateLength);
}
