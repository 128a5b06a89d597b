using System.Text.Json.Nodes;
using Microsoft.Playwright;

namespace IoCluster.Cli.Tests.Dashboard;

/// <summary>What the charts show of finished sweeps, against their tables and closed forms.</summary>
[Collection(InBrowser.Name)]
public sealed class ChartTests(BrowserFixture browser, Gallery gallery)
{
    [Fact]
    public async Task A_list_shows_every_row_and_its_downloaded_sweep_file_runs()
    {
        await using Tab tab = await browser.NewTabAsync();
        Served served = await gallery.ServeAsync(Gallery.Scattered);
        await tab.OpenAsync(served);
        IReadOnlyList<IReadOnlyDictionary<string, string>> rows = gallery.Results(Gallery.Scattered);
        const string Dots = "map.data.slice(0, 3).flatMap(trace => trace.y)";
        Assert.Equal(rows.Select(row => row.Number("T")), (await tab.ChartsAsync(Dots)).Numbers().Order());
        Assert.Equal(rows.Select(row => row.Number("speedup")), (await tab.ChartsAsync("lines.data[0].y")).Numbers());
        await tab.ShowsAsync("#lines-note", "1 of 30 points have no finite speedup");
        await tab.ScreenshotAsync("scattered");

        await tab.Page.SelectOptionAsync("select[name=p]", "4");
        await tab.ChartsAsync($"{Dots}.length === 10 && lines.data[0].y.length === 10");

        List<IDownload> downloads = [];
        tab.Page.Download += (_, download) => downloads.Add(download);
        await tab.Page.ClickAsync("text=Sweep file");
        await Wait.UntilAsync(() => downloads.Count == 2, "the sweep file and its list");
        using var colleague = new Lab();
        await Task.WhenAll(downloads.Select(file => file.SaveAsAsync(colleague.In(file.SuggestedFilename))));
        await colleague.RunAsync("sweep sweep.toml");
        Assert.Equal(gallery.Lab.Read($"all/{Gallery.Scattered}/results.csv"), colleague.Read("sweep/results.csv"));
        tab.AssertClean(served);
    }

    [Fact]
    public async Task Frozen_points_are_explained_and_use_up_no_curve_and_gamma_0_stands_apart()
    {
        await using Tab tab = await browser.NewTabAsync();
        Served served = await gallery.ServeAsync(Gallery.Mixed);
        await tab.OpenAsync(served, "curves=tau_alpha&copies=3");
        double[] times =
        [
            .. from row in gallery.Results(Gallery.Mixed)
               where row["b"] == "0" && row["copies"] == "3" && row["T"] == "0.65"
               select row.Number("tau_alpha"),
        ];
        JsonArray curves = (await tab.ChartsAsync("lines.data.filter(trace => trace.showlegend)")).Items();
        Assert.Equal(8, curves.Count);
        Assert.All(curves, curve => Assert.DoesNotContain(double.NaN, curve?["y"].Numbers() ?? []));
        Assert.Equal(times, curves[0]?["y"].Numbers());
        await tab.ShowsAsync("#lines-note", "9 of 19 values of T have no finite tau_alpha");

        // The line begins at the first γ above 0, and the point at 0 has an axis of its own.
        Assert.Equal([double.NaN, 0.1, 1, 10, 100], curves[0]?["x"].Numbers() ?? []);
        JsonNode apart = await tab.ChartsAsync("lines.data.find(trace => trace.xaxis === 'x2')");
        Assert.Equal("markers", (string?)apart["mode"]);
        Assert.Equal((0, times[0]), (apart["x"].Numbers()[0], apart["y"].Numbers()[0]));
        await tab.ShowsAsync("#lines .x2tick", "0");

        await tab.ClickAsync(0.5, 0.02, "tau_alpha = ∞ (frozen)");
        await tab.ShowsAsync("#point-row", "tau_alpha∞");
        await tab.ShowsAsync("#point-note", "never relaxes, so τ_α = ∞");
        await tab.ScreenshotAsync("frozen");
        tab.AssertClean(served);
    }

    [Fact]
    public async Task Against_a_weight_the_map_has_the_transition_line_and_its_cells_have_their_colours()
    {
        // T_d² is the maximum of f′(q) (1 − q)/q, here with f = (q³ + b q⁴)/2.
        static double Transition(double b) => Math.Sqrt(Enumerable.Range(0, 100_000)
            .Select(i => i * 1e-5)
            .Max(q => ((3 * q) + (4 * b * q * q)) / 2 * (1 - q)));

        await using Tab tab = await browser.NewTabAsync();
        Served served = await gallery.ServeAsync(Gallery.Mixed);
        await tab.OpenAsync(served, "x=b&y=T");
        JsonNode line = await tab.ChartsAsync("map.data.find(trace => trace.name === 'T = T_d')");
        Assert.Equal([0, 2], [line["x"].Numbers()[0], line["x"].Numbers()[^1]]);
        foreach ((double column, double level) in line["x"].Numbers().Zip(line["y"].Numbers()))
        {
            Assert.Equal(Transition(0.5 * column), 0.2 + (0.05 * level), 1e-6);
        }

        // The lowest T is frozen. The time is shortest at the highest T and b = 0, which is the dark end of the scale.
        Assert.Equal("#b9d9f2", await tab.ColourAtAsync(0.5, 0.02));
        Assert.Equal("#440154", await tab.ColourAtAsync(0.32, 0.96));
        await tab.ScreenshotAsync("weight");
        tab.AssertClean(served);
    }

    [Fact]
    public async Task An_instanton_on_a_log_axis_says_what_is_left_out()
    {
        await using Tab tab = await browser.NewTabAsync();
        Served served = await gallery.ServeAsync(Gallery.Barrier);
        await tab.OpenAsync(served, "point=T:0.3,gamma:0.5");
        double[] early = (await tab.ChartsAsync("point.data.flatMap(trace => trace.x).filter(t => t < 0)")).Numbers();
        await tab.Page.CheckAsync("#point-log");
        await tab.ShowsAsync("#point-caption", $"leaves out {early.Length} points with t < 0");
        await tab.ChartsAsync("point.data[0].x.every(t => t === null || t > 0)");
        tab.AssertClean(served);
    }

    [Fact]
    public async Task Escape_times_have_error_bars_and_a_staircase_that_meets_one_half_at_the_median()
    {
        await using Tab tab = await browser.NewTabAsync();
        Served served = await gallery.ServeAsync(Gallery.Escapes);
        await tab.OpenAsync(served, "curves=tau_escape&point=gamma:2");
        IReadOnlyList<IReadOnlyDictionary<string, string>> rows = gallery.Results(Gallery.Escapes);
        JsonNode bars = await tab.ChartsAsync("lines.data[0].error_y.visible && lines.data[0].error_y.array");
        Assert.Equal(rows.Select(row => row.Number("tau_escape_error")), bars.Numbers());
        JsonNode median = await tab.ChartsAsync("point.data[0].x[point.data[0].y.findIndex(share => share > 0.5)]");
        Assert.Equal(rows[1].Number("tau_escape"), (double)median, 1e-12);
        await tab.ShowsAsync("#pace", "34 of 34 runs");
        await tab.ScreenshotAsync("escapes");
        tab.AssertClean(served);
    }

    [Fact]
    public async Task A_quench_from_infinite_temperature_stands_apart_on_the_curves()
    {
        await using Tab tab = await browser.NewTabAsync();
        Served served = await gallery.ServeAsync(Gallery.Quench);
        await tab.OpenAsync(served);
        JsonNode apart = await tab.ChartsAsync("lines.data.find(trace => trace.xaxis === 'x3')");
        Assert.Equal([double.NaN, double.NaN, 0], apart["x"].Numbers());
        Assert.Equal(gallery.Results(Gallery.Quench).Select(row => row.Number("energy")), apart["y"].Numbers());
        await tab.ShowsAsync("#lines .x3tick", "∞");
        await tab.ClickAsync(0.9, 0.5, "T0 = ∞");
        await tab.ShowsAsync("#point-row", "T0∞");
        tab.AssertClean(served);
    }
}
