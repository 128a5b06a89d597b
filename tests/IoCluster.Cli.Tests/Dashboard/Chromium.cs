using System.Text.Json;
using Microsoft.Playwright;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>The Chromium on PATH, driven by Playwright. The benchmarks use this file too.</summary>
internal sealed class Chromium(IPlaywright playwright, IBrowser browser) : IAsyncDisposable
{
    /// <summary>The page has drawn its charts from the whole journal.</summary>
    public const string Drawn = "body[data-drawn]:not([data-drawn=''])";

    /// <summary>Milliseconds. It only ends a wait that has gone wrong, so it is far off.</summary>
    public const float Deadline = 100_000;

    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    /// <summary>These keep the browser from calling its makers.</summary>
    private static readonly string[] Flags =
    [
        "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
        "--disable-component-update", "--disable-sync",
    ];

    public static string? Program { get; } = (
        from name in Names
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        select Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    public static async Task<Chromium> StartAsync()
    {
        string program = Program ?? throw new FileNotFoundException("There is no chromium on PATH.");
        IPlaywright playwright = await Playwright.CreateAsync();
        var options = new BrowserTypeLaunchOptions { ExecutablePath = program, Args = Flags, Timeout = Deadline };
        return new Chromium(playwright, await playwright.Chromium.LaunchAsync(options));
    }

    /// <summary>A blank page with an empty cache.</summary>
    public async Task<IPage> NewPageAsync()
    {
        IPage page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = 1360, Height = 860 } });
        page.SetDefaultTimeout(Deadline);
        return page;
    }

    /// <summary>The CPU time that all the browser's present processes have used.</summary>
    public async Task<double> CpuSecondsAsync()
    {
        await using ICDPSession session = await browser.NewBrowserCDPSessionAsync();
        JsonElement answer = await session.SendAsync("SystemInfo.getProcessInfo") ?? default;
        var processes = answer.GetProperty("processInfo").EnumerateArray();
        return processes.Sum(process => process.GetProperty("cpuTime").GetDouble());
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }
}
