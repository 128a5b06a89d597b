using System.Text.Json.Nodes;
using System.Xml.Linq;
using SkiaSharp;

namespace IoCluster.Cli.Tests.Plots;

public sealed class PlotCommandTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task The_critical_exponent_is_the_same_at_every_gamma()
    {
        await _lab.RunAsync("sweep --epsilon -0.01,log:1e-7..0.1:25 --gamma 0,100 --out run");

        JsonNode fits = await _lab.JsonAsync("plot run --kind critical --output c.svg");
        JsonNode far = await _lab.JsonAsync("plot run --kind critical --window 1e-3..1e-1 --where γ=100");

        Assert.Equal([0, 100], fits.AsArray().Select(fit => (double?)fit?["gamma"]));
        Assert.All(fits.AsArray(), fit =>
        {
            Assert.Equal(1.76498033, (double?)fit?["exponent"] ?? 0, (double?)fit?["exponent_error"] ?? 0);
            Assert.InRange((double?)fit?["exponent_error"] ?? 0, 1e-9, 1e-4);
            Assert.Equal(1e-7, (double?)fit?["epsilon_from"]);
        });
        Assert.Equal("declined", (string?)Assert.Single(far.AsArray())?["status"]);
        AssertSays("c.svg", "x = 1.76498", " ± ", "fitted over ε from 10⁻⁷ to", "2 frozen points");
    }

    [Fact]
    public async Task A_large_sweep_gets_readable_curves_and_a_map_with_its_transition()
    {
        await _lab.RunAsync("sweep --p 3,4 --T 0.55..0.8:0.01 --gamma 0,log:0.1..1e3:13 --out run");

        await _lab.RunAsync("plot run --where p=3 --output curves.svg");
        await _lab.RunAsync("plot run --kind map --column tau_alpha --output map.svg");

        AssertSays("curves.svg", "T = 0.62", "T = 0.8", "7 of 19 curves", "98 frozen points");
        Assert.Equal(["0", "0.1", "1", "10", "100", "1000", "1", "10", "100", "1000"], Texts("curves.svg").Take(10));
        Assert.Single(Texts("curves.svg"), "0.1");
        AssertSays("map.svg", "p = 3", "frozen", "Td", "--where p=");
        await _lab.RefusedAsync("plot run --column tau_alfa", "--column", "tau_alpha");
        await _lab.RefusedAsync("plot run --y tau_alpha", "--column tau_alpha");
        await _lab.RefusedAsync("plot run --where T=0.625", "--where", "nearest is 0.6");
        await _lab.RefusedAsync("plot run --kind map --x T --y epsilon", "two different axes");
        await _lab.RefusedAsync("plot run --window 1e-3..1e-2", "--kind critical");
        await _lab.RefusedAsync("plot run --output x.eps", ".png, .svg or .pdf");
    }

    [Fact]
    public async Task The_curves_that_are_drawn_of_several_axes_can_be_compared()
    {
        await _lab.RunAsync("sweep --p 3,4,5 --epsilon log:1e-3..0.1:101 --gamma 0,1,2 --out run");

        Tool plot = await _lab.RunAsync("plot run --output curves.svg");

        Assert.Contains("6 of 303 curves: --where picks others", plot.Error);
        Assert.Equal(
            [
                "p = 3, ε = 0.001", "p = 3, ε = 0.1",
                "p = 4, ε = 0.001", "p = 4, ε = 0.1",
                "p = 5, ε = 0.001", "p = 5, ε = 0.1",
            ],
            Texts("curves.svg").Where(text => text.StartsWith("p =", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("--T 0.62..0.7:0.02", "relaxation time")]
    [InlineData("--T 0.62..0.7:0.02 --gamma 2", "γ = 2")]
    [InlineData("--T 0.5 --gamma 1,2", "2 frozen points")]
    [InlineData("--T 0.7 --gamma 1", "T = 0.7")]
    [InlineData("--model oscillator --T 1 --k 1,2 --gamma 0..3:1", "gap, real part")]
    public async Task Every_finished_sweep_has_a_picture_that_says_what_it_shows(string options, string words)
    {
        Tool sweep = await _lab.RunAsync($"sweep {options} --out run");
        await _lab.RunAsync("plot run --output same.svg");

        Assert.Contains("speedup.png", sweep.Output, StringComparison.Ordinal);
        AssertSays("same.svg", words);
    }

    [Fact]
    public async Task Scattered_points_are_drawn_one_by_one()
    {
        var random = new Random(1);
        string Line(int _) => FormattableString.Invariant($"{0.62 + random.NextDouble()},{10 * random.NextDouble()}\n");
        _lab.Write("points.csv", "T,gamma\n" + string.Concat(Enumerable.Range(0, 100).Select(Line)));
        await _lab.RunAsync("sweep --points points.csv --out run");

        await _lab.RunAsync("plot run --output points.svg");

        IEnumerable<XElement> elements = XDocument.Load(_lab.In("points.svg")).Descendants();
        Assert.Equal(100, elements.Count(element => element.Name.LocalName == "ellipse"));
    }

    [Fact]
    public async Task A_list_that_was_given_in_epsilon_is_drawn_and_narrowed_in_epsilon()
    {
        _lab.Write("points.csv", "epsilon,gamma\n0.01,1\n0.01,2\n0.1,1\n0.1,3\n");
        await _lab.RunAsync("sweep --points points.csv --out run");

        await _lab.RunAsync("plot run --output all.svg");
        await _lab.RunAsync("plot run --where epsilon=0.1 --output one.svg");

        AssertSays("all.svg", "ε = 0.01", "ε = 0.1");
        AssertSays("one.svg", "ε = 0.1");
        Assert.DoesNotContain("ε = 0.01", string.Concat(Texts("one.svg")), StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_unfinished_sweep_is_drawn_with_its_gaps_white()
    {
        Tool sweep = _lab.Start("sweep --method decimation --T 0.62..0.8:0.001 --gamma 0..2:0.5 --threads 1 --out run");
        await _lab.StatusAsync("run", status => status.Done >= 10);
        await sweep.KillAsync();

        await _lab.RunAsync("plot run --kind map");
        await _lab.RunAsync("plot run --kind map --output map.svg");

        Assert.Contains("0.7", Texts("map.svg"));
        using SKBitmap map = SKBitmap.Decode(_lab.In("run/map.png"));
        SKColor[] leftOfTheColourBar =
        [
            .. from x in Enumerable.Range(map.Width / 5, map.Width / 2)
               from y in Enumerable.Range(map.Height / 10, map.Height * 7 / 10)
               select map.GetPixel(x, y),
        ];
        int white = leftOfTheColourBar.Count(pixel => pixel == SKColors.White);
        Assert.InRange(white, leftOfTheColourBar.Length / 2, int.MaxValue);
        Assert.Contains(leftOfTheColourBar, pixel => pixel.Red != pixel.Green);
    }

    [Fact]
    public async Task A_picture_that_cannot_be_written_does_not_fail_the_sweep()
    {
        await _lab.RunAsync("sweep --T 0.7 --gamma 1,2 --out run");
        File.Delete(_lab.In("run/speedup.png"));
        Directory.CreateDirectory(_lab.In("run/speedup.png"));

        Tool again = await _lab.RunAsync("sweep run");

        Assert.Contains("warning: speedup.png could not be drawn", again.Error, StringComparison.Ordinal);
        Assert.Equal(2, _lab.Results("run").Count);
    }

    [Fact]
    public async Task A_machine_with_no_fonts_draws_the_same_picture()
    {
        const string Command = "solve --T 0.65 --gamma 2 --plot";
        const string WithoutFonts = "mount -t tmpfs none /usr/share/fonts && exec \"$@\"";
        string[] hide = ["unshare", "--map-root-user", "--mount", "sh", "-c", WithoutFonts, "sh"];
        Assert.SkipUnless(
            File.Exists("/usr/bin/unshare") && await _lab.Start([.. hide, "true"]).ExitAsync() == 0,
            "hiding the fonts needs Linux, /usr/share/fonts and a mount namespace");

        await _lab.RunAsync($"{Command} with.png");
        await _lab.Start([.. hide, .. Lab.CommandFor($"{Command} without.png")]).ExitsWithAsync(0);

        Assert.Equal(File.ReadAllBytes(_lab.In("with.png")), File.ReadAllBytes(_lab.In("without.png")));
    }

    private IEnumerable<string> Texts(string svg) => XDocument.Load(_lab.In(svg)).Descendants()
        .Where(element => element.Name.LocalName == "text").Select(element => element.Value.Trim());

    private void AssertSays(string svg, params string[] words) =>
        Assert.All(words, word => Assert.Contains(word, string.Concat(Texts(svg)), StringComparison.Ordinal));
}
