using System.Diagnostics;
using System.Text.Json;
using IoCluster.Benchmarks.Support;
using IoCluster.Cli.Tests.Dashboard;
using Microsoft.Playwright;

namespace IoCluster.Benchmarks;

/// <summary>
/// How long the page takes to draw a million points in Chromium, and what it fetches. An argument names a sweep to show
/// instead.
/// </summary>
internal sealed class DashboardDrawBenchmark : IBenchmark
{
    public string Name => "dashboard-draw";

    public async Task RunAsync(string[] args)
    {
        using var bench = new Workbench();
        if (args.Length == 0)
        {
            // Points that are quick to compute take as long to read and to draw as any others.
            await bench.RunAsync(
                "sweep --epsilon log:0.3..10:1000 --gamma 0,log:0.01..1:999 --tolerance 1e-2 --out run");
        }

        await using Chromium chromium = await Chromium.StartAsync();
        string folder = args is [var given] ? Path.GetFullPath(given) : "run";
        (Process server, string address) = await bench.ServeAsync(folder);
        foreach (string visit in new[] { "first visit, 2 s after the server began", "second visit", "third visit" })
        {
            IPage page = await chromium.NewPageAsync();

            // A new window is busy with its own start for a moment, which is no part of the page.
            await Task.Delay(TimeSpan.FromSeconds(2));
            Dictionary<string, long> sizes = [];
            page.Response += (_, response) =>
                sizes[response.Url] = long.Parse(response.Headers["content-length"], provider: null);
            double browserCpu = await chromium.CpuSecondsAsync();
            TimeSpan serverCpu = server.TotalProcessorTime;
            ICDPSession session = await page.Context.NewCDPSessionAsync(page);
            await session.SendAsync("Performance.enable", new() { ["timeDomain"] = "threadTicks" });
            var clock = Stopwatch.StartNew();
            await page.GotoAsync(address);
            await page.WaitForSelectorAsync(Chromium.Drawn);
            double seconds = clock.Elapsed.TotalSeconds;
            browserCpu = await chromium.CpuSecondsAsync() - browserCpu;
            serverCpu = server.TotalProcessorTime - serverCpu;
            string? count = await page.TextContentAsync("#count");
            Workbench.Say($"{visit}: {count} drawn in {seconds:0.00} s, with an empty cache");
            Workbench.Say($"  CPU: browser {browserCpu:0.00} s, server {serverCpu.TotalSeconds:0.00} s");
            Workbench.Say($"  of that, the page's own thread: {await BusySecondsAsync(session):0.00} s");
            long update = sizes.Where(size => size.Key.Contains("/api/")).Sum(size => size.Value);
            Workbench.Say($"  an update is {update / 1e6:0.00} MB");
            await page.CloseAsync();
        }

        Workbench.Say($"the server's peak memory: {Workbench.Peak(server):0} MiB");
    }

    /// <summary>The CPU time of the thread that draws. Unlike the clock, it says something on a busy machine.</summary>
    private static async Task<double> BusySecondsAsync(ICDPSession session)
    {
        JsonElement answer = await session.SendAsync("Performance.getMetrics") ?? default;
        JsonElement tasks = answer.GetProperty("metrics").EnumerateArray()
            .Single(metric => metric.GetProperty("name").GetString() == "TaskDuration");
        return tasks.GetProperty("value").GetDouble();
    }
}

/// <summary>
/// The rate of a sweep on all cores: alone, with its page open in Chromium on the same machine, and alone again.
/// </summary>
internal sealed class DashboardCostBenchmark : IBenchmark
{
    private static readonly TimeSpan Stretch = TimeSpan.FromSeconds(22);

    public string Name => "dashboard-cost";

    public async Task RunAsync(string[] args)
    {
        // Each line of this grid costs the same, and there are too many to finish.
        using var bench = new Workbench();
        Process sweep = bench.Start("sweep --T lin:0.62..0.6201:500000 --gamma 0,log:0.1..100:299 --out run");
        await using Chromium chromium = await Chromium.StartAsync();
        await bench.NextCountAsync("run");
        (Process server, string address) = await bench.ServeAsync("run");
        await Task.Delay(Stretch / 4);
        double before = await RateAsync(bench, Stretch);

        IPage page = await chromium.NewPageAsync();
        await page.GotoAsync(address);
        await page.WaitForSelectorAsync(Chromium.Drawn);
        await Task.Delay(Stretch / 4);
        double browserCpu = await chromium.CpuSecondsAsync();
        TimeSpan serverCpu = server.TotalProcessorTime;
        var clock = Stopwatch.StartNew();
        double sweepCpu = Workbench.Cpu(sweep);
        double watched = await RateAsync(bench, 2 * Stretch);
        sweepCpu = Workbench.Cpu(sweep) - sweepCpu;
        double machine = clock.Elapsed.TotalSeconds * Environment.ProcessorCount;
        browserCpu = await chromium.CpuSecondsAsync() - browserCpu;
        serverCpu = server.TotalProcessorTime - serverCpu;
        await page.CloseAsync();

        double after = await RateAsync(bench, Stretch);
        Workbench.Say($"points a second: {before:0} alone, {watched:0} watched, {after:0} alone");
        Workbench.Say($"the open page slows the sweep by {100 * (1 - (2 * watched / (before + after))):0.0}%");
        Workbench.Say($"the browser took {100 * browserCpu / machine:0.0}% of the machine's CPU time");
        Workbench.Say($"the server took {100 * serverCpu.TotalSeconds / machine:0.0}%");
        Workbench.Say($"the sweep had {100 * sweepCpu / machine:0.0}%");
    }

    private static async Task<double> RateAsync(Workbench bench, TimeSpan length)
    {
        long first = await bench.NextCountAsync("run");
        var clock = Stopwatch.StartNew();
        await Task.Delay(length);
        return (await bench.NextCountAsync("run") - first) / clock.Elapsed.TotalSeconds;
    }
}

internal static class DashboardProcess
{
    /// <summary>Starts <c>iocluster dashboard</c>, and waits until it has said where its page is.</summary>
    public static async Task<(Process Server, string Address)> ServeAsync(this Workbench bench, string folder)
    {
        var said = new TaskCompletionSource<string?>(TaskCreationOptions.RunContinuationsAsynchronously);
        Process server = bench.Start($"dashboard \"{folder}\" --listen 127.0.0.1:0");
        server.ErrorDataReceived += (_, line) => said.TrySetResult(line.Data);
        string? firstLine = await said.Task;
        string[] words = firstLine?.Split(' ') ?? [];
        return words.Length == 2 && words[0] == "dashboard:" ? (server, words[1]) : throw new IOException(firstLine);
    }
}
