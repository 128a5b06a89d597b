using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>Using the page: its address, the mouse, the keyboard, a phone, a proxy, and saved pictures.</summary>
[Collection(InBrowser.Name)]
public sealed class ViewTests(BrowserFixture browser, Gallery gallery)
{
    private const string WholeMap = "map.data[0].z.length === 19 && map.data[0].z[0].length === 5";

    /// <summary>All that the charts and the controls show of a view.</summary>
    private const string Shown = """
        JSON.stringify([
          [map, lines, point].map(({ layout }) => [layout.meta.title, layout.xaxis.title.text, layout.xaxis.type]),
          map.data[0].z, lines.data[0].y, document.getElementById('point-row').textContent,
          [...document.querySelectorAll('select, input')].map(control => [control.value, control.checked])])
        """;

    [Fact]
    public async Task The_view_outlives_a_reload_follows_Back_and_can_be_sent_on()
    {
        await using Tab tab = await browser.NewTabAsync();
        Served served = await gallery.ServeAsync(Gallery.Mixed);
        await tab.OpenAsync(served);
        await tab.Page.SelectOptionAsync("#map-column", "plateau");
        await tab.Page.SelectOptionAsync("#lines-column", "tau_alpha");
        await tab.Page.SelectOptionAsync("select[name=b]", "0.5");
        await tab.Page.SelectOptionAsync("select[name=x]", "T");
        await tab.ChartsAsync("map.layout.xaxis.title.text === 'T' && lines.layout.xaxis.title.text === 'T'");
        await tab.Page.CheckAsync("#lines-log-x");
        await tab.ChartsAsync("lines.layout.xaxis.type === 'log'");
        await tab.DragAsync((0.5, 0.3), (0.98, 0.7));
        await tab.ChartsAsync("map.data[0].z[0].length === 10 && lines.data[0].y.length === 10");
        await tab.ClickAsync(0.95, 0.5, "T = 1.1");
        string view = (string?)await tab.ChartsAsync($"point.style.visibility === 'visible' && {Shown}") ?? "";
        Assert.Contains("plateau at p = 3, s = 4, b = 0.5, copies = 2", view);
        string isSame = $"{Shown} === {JsonValue.Create(view).ToJsonString()}";

        await using (Tab colleague = await browser.NewTabAsync())
        {
            await colleague.Page.GotoAsync(tab.Page.Url);
            await colleague.ChartsAsync(isSame);
        }

        await tab.Page.ReloadAsync();
        await tab.ChartsAsync(isSame);
        await tab.Page.GoBackAsync();
        await tab.ChartsAsync("document.getElementById('point-section').hidden && map.data[0].z[0].length === 10");
        await tab.Page.GoBackAsync();
        await tab.ChartsAsync("map.data[0].z[0].length === 19");

        await tab.Page.GotoAsync($"{served.Address}#map=tau_escape&N=12&b=1");
        await tab.ShowsAsync("#misfits", "map = tau_escape, N = 12");
        await tab.ChartsAsync("map.layout.meta.title === 'tau_alpha at p = 3, s = 4, b = 1, copies = 2'");
        tab.AssertClean(served);
    }

    [Fact]
    public async Task On_a_small_screen_a_double_click_zooms_out_and_other_axes_end_a_zoom()
    {
        await using Tab tab = await browser.NewTabAsync();
        await tab.Page.SetViewportSizeAsync(1280, 800);
        Served served = await gallery.ServeAsync(Gallery.Mixed);
        const string Zoom = "x=gamma&y=T&x_from=1&y_from=0.8";
        await tab.OpenAsync(served, Zoom);
        await tab.ChartsAsync("map.data[0].z.length === 7");
        (float x, float y) = await tab.PointAtAsync(0.5, 0.9);
        await tab.Page.Mouse.DblClickAsync(x, y);
        await tab.ChartsAsync($"{WholeMap} && scrollY === 0 && document.getElementById('point-section').hidden");

        await tab.Page.GoBackAsync();
        await tab.ChartsAsync("map.data[0].z.length === 7");
        await tab.Page.SelectOptionAsync("select[name=x]", "b");
        await tab.ChartsAsync("map.data[0].z.length === 19 && map.data[0].z[0].length === 3");
        await Assertions.Expect(tab.Page.Locator("#unzoom")).ToBeHiddenAsync();
        tab.AssertClean(served);
    }

    [Fact]
    public async Task A_menu_keeps_the_focus_and_a_saved_picture_names_its_column_and_slice()
    {
        await using Tab tab = await browser.NewTabAsync();
        Served served = await gallery.ServeAsync(Gallery.Mixed);
        await tab.OpenAsync(served);
        await tab.Page.FocusAsync("select[name=b]");
        foreach (string weight in new[] { "0.5", "1" })
        {
            await tab.Page.Keyboard.PressAsync("ArrowDown");
            await tab.ChartsAsync($"map.layout.meta.title.includes('b = {weight},')");
        }

        // The library paints the PNG from an SVG, whose words can be read.
        await tab.Page.EvaluateAsync("""
            () => {
              const serialize = XMLSerializer.prototype.serializeToString;
              XMLSerializer.prototype.serializeToString = function (node) {
                window.saved = node.textContent;
                return serialize.call(this, node);
              };
            }
            """);
        foreach ((string chart, string column) in new[] { ("map", "tau_alpha"), ("lines", "speedup") })
        {
            await tab.Page.HoverAsync($"#{chart}");
            IDownload png =
                await tab.Page.RunAndWaitForDownloadAsync(() => tab.Page.ClickAsync($"#{chart} .modebar-btn"));
            Assert.Equal($"{column}_at_p=3_s=4_b=1_copies=2.png", png.SuggestedFilename);
            string? words = (string?)await tab.ChartsAsync("window.saved");
            Assert.Contains($"{column} at p = 3, s = 4, b = 1, copies = 2", words);
            Assert.Contains("all/mixed", words);
        }

        tab.AssertClean(served);
    }

    [Fact]
    public async Task On_a_phone_every_cell_of_a_table_is_in_sight_with_its_name()
    {
        await using Tab tab = await browser.NewTabAsync();
        await tab.Page.SetViewportSizeAsync(360, 740);
        Served served = await gallery.ServeAsync(Gallery.Mixed);
        await tab.OpenAsync(served);
        await tab.Page.ClickAsync("#problems tr:nth-child(2)");
        await tab.ShowsAsync("#point-row", "frozen");
        JsonNode cells = await tab.ChartsAsync("""
            [...document.querySelectorAll('.list td')].map(cell => ({
              box: cell.getBoundingClientRect(), name: getComputedStyle(cell, '::before').content }))
            """);
        Assert.All(cells.Items(), cell =>
        {
            Assert.InRange((double?)cell?["box"]?["right"] ?? 0, 1, 360);
            Assert.InRange((double?)cell?["box"]?["height"] ?? 0, 1, 100);
            Assert.StartsWith("\"", (string?)cell?["name"]);
        });
        await tab.ChartsAsync("document.documentElement.scrollWidth <= 360");
        await tab.ScreenshotAsync("phone");
        tab.AssertClean(served);
    }

    [Fact]
    public async Task Behind_a_proxy_a_refusal_is_a_page_that_leads_to_the_token_which_needs_no_last_slash()
    {
        await using Tab tab = await browser.NewTabAsync();
        Served served = await gallery.ServeAsync(Gallery.Barrier);
        using var proxy = new NotebookProxy(new Uri(served.Address, "/"));
        Assert.Equal(403, (await tab.Page.GotoAsync(proxy.Address.ToString()))?.Status);
        await tab.ShowsAsync("h1", "cannot show this");
        await tab.ShowsAsync("p", "add the token");
        await tab.ScreenshotAsync("refused");

        await served.Tool.SaysAsync("notebook server");
        string token = Regex.Match(served.Tool.Error, $"proxy/{served.Address.Port}/([0-9a-f]{{32}})/").Groups[1].Value;
        Assert.Equal(403, (await tab.Page.GotoAsync($"{proxy.Address}{token[1..]}0/"))?.Status);
        await tab.Page.GotoAsync($"{proxy.Address}{token}");
        await tab.Page.ClickAsync("text=all/barrier");
        await tab.ChartsAsync("map.data[0].z[0].length === 2");
        tab.AssertClean(served with { Address = proxy.Address });
    }
}
