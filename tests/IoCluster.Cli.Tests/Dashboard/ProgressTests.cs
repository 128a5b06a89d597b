using System.Text.RegularExpressions;
using IoCluster.TestHost;
using Microsoft.Playwright;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>What the page says of sweeps while they run, and when they stop.</summary>
[Collection(InBrowser.Name)]
public sealed class ProgressTests(BrowserFixture browser) : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_refinement_never_falls_back_and_says_when_it_was_stopped_or_fell_short()
    {
        // The rounds add γ = 16, then 8 and 24, and then the last two values that there is room for.
        const string Sweep = "sweep --model sleepy --T 1 --gamma 0,32 --refine 1e-3 --max-points 7 --out 'my run'";
        await using Tab tab = await browser.NewTabAsync();
        async Task<double> ProgressAsync() => (double)await tab.ChartsAsync("document.querySelector('progress').value");
        Tool sweep = _lab.Start(Sweep, (Fault.HangAt, "16"));
        await _lab.StatusAsync("my run", status => status.Round == 2);
        Served served = await Served.StartAsync(_lab, "my run");
        await tab.OpenAsync(served);
        await tab.ShowsAsync("#pace", "round 2 · about");
        double inSecondRound = await ProgressAsync();
        await tab.Page.FocusAsync("select[name=x]");

        await sweep.KillAsync();
        await tab.ShowsAsync("#state", "stopped");
        await tab.ShowsAsync("#pace", "round 2");
        await tab.ShowsAsync("#pace", "stopped before it reached its tolerance");
        await tab.ShowsAsync("#warnings", "run: iocluster sweep 'my run'");
        await tab.ScreenshotAsync("stopped");

        // Of all points the share that is done is now 3 or 4 of 5, where it was 2 of 3.
        sweep = _lab.Start($"{Sweep} --threads 1", (Fault.HangAt, "8"));
        await tab.ShowsAsync("#pace", "round 3 · about");
        Assert.InRange(await ProgressAsync(), inSecondRound + 0.01, 0.99);

        await sweep.KillAsync();
        await _lab.RunAsync(Sweep);
        await tab.ShowsAsync("#state", "finished, short of its tolerance");
        await tab.ShowsAsync("#warnings", "did not reach the tolerance 0.001: it stopped at --max-points 7");
        await tab.ChartsAsync("map.data[0].z[0].length === 7 && document.activeElement.name === 'x'");
        await tab.ScreenshotAsync("short");

        await served.Tool.KillAsync();
        await tab.ShowsAsync("#trouble", "run: iocluster dashboard 'my run'");
        tab.AssertClean(served);
    }

    [Fact]
    public async Task A_retry_has_a_progress_of_its_own_and_a_zoom_ends_with_the_values_of_its_axes()
    {
        const string Sweep = "sweep --model sleepy --T 1..4:1 --gamma 0..24:1 --out run";
        await using Tab tab = await browser.NewTabAsync();
        await _lab.Start(Sweep, (Fault.ThrowAt, "7")).ExitsWithAsync(3);
        Served served = await Served.StartAsync(_lab, "run");
        await tab.OpenAsync(served, "x=gamma&y=T&x_from=5&x_to=9");
        await tab.ShowsAsync("#state", "finished, with failures");
        await tab.Page.FocusAsync("#problems tr:nth-child(3)");

        Tool retry = _lab.Start($"{Sweep} --retry", (Fault.HangAt, "7"));
        await tab.ShowsAsync("#pace", "retry: 0 of 4 points · 0%");
        await tab.ChartsAsync("document.title === '0% · run' && map.data[0].z[0].length === 5");
        await tab.ScreenshotAsync("retry");

        // A wider sweep has one more failure, which changes the table under the keyboard's focus.
        await retry.KillAsync();
        await _lab.Start("host sweep run --T 1..5:1", (Fault.ThrowAt, "7")).ExitsWithAsync(3);
        await tab.ShowsAsync("#problems-note", "5");
        await tab.ChartsAsync("map.data[0].z[0].length === 25 && document.activeElement.rowIndex === 2");
        tab.AssertClean(served);
    }

    [Fact]
    public async Task Every_count_of_a_queued_simulation_says_whether_it_is_of_samples_or_of_points()
    {
        await using Tab tab = await browser.NewTabAsync();
        Tool queue = _lab.Start("queue lab --threads 1 --dashboard");
        Served list = await Served.OfAsync(queue);
        await _lab.RunAsync("sweep --method simulation --N 24 --T 2 --gamma 0..99:1 --error 0.5% --queue lab");
        await _lab.StatusAsync("sweep", status => status.Rate is not null);
        Served served = await list.OfSweepAsync("sweep");
        await tab.Page.GotoAsync(served.Address.ToString());
        var pace = new Regex(@"^[\d,]+ of about [\d,]+ runs · about \d+% · [\d,.]+ runs/\w+ · .+ left$");
        await Assertions.Expect(tab.Page.Locator("#pace")).ToHaveTextAsync(pace, new() { Timeout = Chromium.Deadline });
        await tab.ShowsAsync("#count", "of 100 points");
        await tab.ShowsAsync("#workers", "runs of samples");
        await tab.ShowsAsync("#workers", " runs/");
        await tab.ScreenshotAsync("simulation");

        // The title of a tab that is out of sight must not go on showing a percentage.
        await queue.KillWhileItRunsAsync();
        await tab.ChartsAsync("document.title === 'no answer · sweep'");
        tab.AssertClean(served);
    }
}
