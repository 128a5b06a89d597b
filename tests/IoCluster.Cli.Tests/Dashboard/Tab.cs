using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;
using Microsoft.Playwright;
using SkiaSharp;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>One Chromium for all tests of the page, started when the first needs it.</summary>
public sealed class BrowserFixture : IAsyncDisposable
{
    private Chromium? _chromium;

    public async ValueTask DisposeAsync() => await (_chromium?.DisposeAsync() ?? default);

    internal async Task<Tab> NewTabAsync()
    {
        Assert.SkipWhen(Chromium.Program is null, "needs chromium on PATH");
        _chromium ??= await Chromium.StartAsync();
        return new Tab(await _chromium.NewPageAsync());
    }
}

/// <summary>
/// A page in Chromium. It notes every request that it makes, and every error in a script or breach of the policy.
/// </summary>
internal sealed class Tab : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _requests = [];
    private readonly ConcurrentQueue<string> _faults = [];

    public Tab(IPage page)
    {
        Page = page;
        page.Context.Request += (_, request) => _requests.Enqueue(request.Url);
        page.PageError += (_, error) => _faults.Enqueue(error);
        page.Dialog += (_, dialog) => _faults.Enqueue($"a dialog: {dialog.Message}");
        page.Console += (_, message) =>
        {
            // The browser also logs every request that fails, which some tests bring about.
            bool isAboutLoading = message.Text.StartsWith("Failed to load resource", StringComparison.Ordinal);
            if (message.Type == "error" && !isAboutLoading)
            {
                _faults.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    /// <summary>Opens a page, perhaps with a view in its address, and waits for its charts.</summary>
    public async Task OpenAsync(Served served, string? view = null)
    {
        await Page.GotoAsync(served.Address + (view is null ? "" : $"#{view}"));
        await Page.WaitForSelectorAsync(Chromium.Drawn);
    }

    public Task ShowsAsync(string selector, string text) =>
        Assertions.Expect(Page.Locator(selector)).ToContainTextAsync(text, new() { Timeout = Chromium.Deadline });

    /// <summary>
    /// Waits until an expression in <c>map</c>, <c>lines</c> and <c>point</c>, the charts, has a value that is true.
    /// </summary>
    public Task<JsonNode> ChartsAsync(string expression)
    {
        // Playwright's own wait needs eval in the page, which the policy forbids.
        string script =
            $"() => {{ const [map, lines, point] = ['map', 'lines', 'point'].map(id => document.getElementById(id)); " +
            $"try {{ return JSON.stringify(({expression}) || null); }} catch {{ return 'null'; }} }}";
        return UntilAsync(expression, async () => JsonNode.Parse(await Page.EvaluateAsync<string>(script)));
    }

    /// <summary>
    /// Moves the mouse to a place on the map, given as fractions of its width and height from the lower left corner.
    /// </summary>
    public async Task<(float X, float Y)> PointAtAsync(double x, double y)
    {
        ILocator area = Page.Locator("#map .nsewdrag");
        await area.ScrollIntoViewIfNeededAsync();
        LocatorBoundingBoxResult box = await area.BoundingBoxAsync()
            ?? throw new InvalidOperationException("The map is not shown.");
        float left = (float)(box.X + (x * box.Width));
        float top = (float)(box.Y + ((1 - y) * box.Height));
        await Page.Mouse.MoveAsync(left, top, new() { Steps = 2 });
        return (left, top);
    }

    public async Task DragAsync((double X, double Y) from, (double X, double Y) to)
    {
        await PointAtAsync(from.X, from.Y);
        await Page.Mouse.DownAsync();
        await PointAtAsync(to.X, to.Y);
        await Page.Mouse.UpAsync();
    }

    /// <summary>The colour that the screen has at a place on the map, such as "#440154".</summary>
    public async Task<string> ColourAtAsync(double x, double y)
    {
        (float left, float top) = await PointAtAsync(x, y);
        byte[] png = await Page.ScreenshotAsync(new() { Clip = new() { X = left, Y = top, Width = 1, Height = 1 } });
        using var picture = SKBitmap.Decode(png);
        return $"#{(uint)picture.GetPixel(0, 0) & 0xffffff:x6}";
    }

    /// <summary>Puts the tab out of sight. Its timers stop, as a browser holds them back for up to a minute.</summary>
    public Task HideAsync() => Page.EvaluateAsync("""
        () => {
          Object.defineProperty(document, 'hidden', { value: true });
          window.setTimeout = () => 0;
          document.dispatchEvent(new Event('visibilitychange'));
        }
        """);

    /// <summary>Clicks on the map once its tip names the point that is meant.</summary>
    public async Task ClickAsync(double x, double y, string tip)
    {
        // A redraw takes the tip away until the mouse comes again.
        await UntilAsync($"the tip {tip}", async () =>
        {
            await Page.Mouse.MoveAsync(0, 0);
            await PointAtAsync(x, y);
            await Task.Delay(100);
            string? text = await Page.IsVisibleAsync("#tip") ? await Page.TextContentAsync("#tip") : null;
            return text is not null && text.Contains(tip, StringComparison.Ordinal) ? text : null;
        });
        await Page.Mouse.DownAsync();
        await Page.Mouse.UpAsync();
    }

    /// <summary>
    /// Checks that nothing went wrong, and that nothing was asked of any other server or outside the token.
    /// </summary>
    public void AssertClean(params Served[] servers)
    {
        Assert.Empty(_faults);
        Assert.Contains(_requests, url => url.EndsWith("/plotly.js", StringComparison.Ordinal));
        string[] allowed = ["data:", "blob:", .. servers.Select(server => server.Address.ToString())];
        foreach (string url in _requests)
        {
            Assert.Contains(allowed, start => url.StartsWith(start, StringComparison.Ordinal));
        }
    }

    /// <summary>Saves a screenshot, if IOCLUSTER_TEST_SCREENSHOTS names a folder.</summary>
    public Task ScreenshotAsync(string name) =>
        Environment.GetEnvironmentVariable("IOCLUSTER_TEST_SCREENSHOTS") is { } folder
        ? Page.ScreenshotAsync(new() { Path = Path.Combine(folder, $"{name}.png"), FullPage = true })
        : Task.CompletedTask;

    public async ValueTask DisposeAsync() => await Page.CloseAsync();

    private async Task<T> UntilAsync<T>(string what, Func<Task<T?>> find)
        where T : class
    {
        var clock = Stopwatch.StartNew();
        while (clock.ElapsedMilliseconds < Chromium.Deadline && _faults.IsEmpty)
        {
            if (await find() is { } found)
            {
                return found;
            }

            await Task.Delay(100);
        }

        throw new TimeoutException(
            $"Waited in vain for {what}\n{string.Join('\n', _faults)}\n{await Page.InnerTextAsync("body")}");
    }
}
