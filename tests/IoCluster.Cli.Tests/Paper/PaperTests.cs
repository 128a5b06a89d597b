using System.Text.Json.Nodes;
using System.Xml.Linq;
using IoCluster.Reports.Paper;
using IoCluster.Sweeps.Input;
using IoCluster.Tests;

namespace IoCluster.Cli.Tests.Paper;

public sealed class PaperTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Paper_draws_eight_figures_and_finds_which_claims_hold()
    {
        Tool paper = await _lab.RunAsync("paper --out 'my figures' --json");

        JsonNode[] claims = [.. paper.Json.AsArray().OfType<JsonNode>()];
        var doubted = claims.Where(claim => $"{claim["verdict"]}" != "holds");
        Assert.Equal(
            ["expansion: does not hold", "saturation: does not hold", "copies_coupling: does not hold"],
            doubted.Select(claim => $"{claim["claim"]}: {claim["verdict"]}"));
        Assert.Equal(22, claims.Length);
        JsonNode law = claims.Single(claim => $"{claim["claim"]}" == "speedup");
        Assert.Equal(1 - 0.958, (double?)law["measured"] ?? 0, 0.0005);
        Assert.All(claims, claim =>
            Assert.Contains($"| {claim["ours"]} |", _lab.Read("my figures/claims.md"), StringComparison.Ordinal));
        Assert.Equal(3, paper.Error.TrimEnd().Split('\n').Length);
        Assert.DoesNotContain("Unsupported", paper.Error, StringComparison.Ordinal);

        string[] drawings = Directory.GetFiles(_lab.In("my figures"), "*.svg");
        Assert.Equal(8, drawings.Length);
        Assert.All(drawings, svg =>
        {
            Assert.Contains(XDocument.Load(svg).Descendants(), element => element.Name.LocalName == "text");
            Assert.InRange(new FileInfo(Path.ChangeExtension(svg, "png")).Length, 20_000, 1_000_000);
            Assert.All(
                CsvText.Rows(File.ReadAllText(Path.ChangeExtension(svg, "csv"))),
                row => Assert.DoesNotContain("", row.Values));
        });

        var reference = Reference.Rows("tau_alpha.csv").Where(row => row["p"] == 3 && row["T"] == 0.613);
        double Tau(double gamma) => reference.First(row => row["gamma"] == gamma)["tau_alpha"];
        var last = CsvText.Rows(_lab.Read("my figures/fig7-large-gamma.csv")).Last(row => row["T"] == "0.613");
        Assert.Equal(1, last.Number("speedup") * Tau(1e4) / Tau(0), 1e-7);
        Assert.Equal(Tau(0) / Tau(1e4) / 1e4, last.Number("speedup_per_drift"), 1e-6);
        AssertSays("fig1-instanton", "corrected expansion");
        AssertSays("fig2-energy", "residual");
        AssertSays("fig6-accidental-fdt", "residual");
        AssertSays("fig7-large-gamma", "speed-up / √(1 + γ²)", " ± ");
        Assert.Equal(_lab.In("my figures"), PaperReport.Check(_lab.In("my figures")));
    }

    [Theory]
    [InlineData("claims.md")]
    [InlineData("fig3-correlations.svg")]
    public async Task Paper_overwrites_no_file_of_someone_else(string name)
    {
        _lab.Write(name, "mine");

        await _lab.RefusedAsync("paper --out .", name, "another folder");
    }

    [Fact]
    public void Paper_keeps_a_PDF_that_the_user_made_of_an_earlier_figure()
    {
        _lab.Write("claims.md", "# The claims of arXiv:2204.14055, recomputed by iocluster\n");
        _lab.Write("fig2-energy.svg", "<svg/>");
        Assert.Equal(_lab.Folder, PaperReport.Check(_lab.Folder));

        _lab.Write("fig2-energy.pdf", "mine");
        Assert.Throws<InputException>(() => PaperReport.Check(_lab.Folder));
    }

    [Fact]
    public void A_missing_number_decides_no_claim() =>
        Assert.Equal("undecided", new Claim("", "", "", "", "", Claim.Worst([0, double.NaN, 0]), 1).Verdict);

    private void AssertSays(string figure, params string[] texts) =>
        Assert.All(texts, text => Assert.Contains(text, _lab.Read($"my figures/{figure}.svg")));
}
