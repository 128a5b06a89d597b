using System.Text.Json.Nodes;

namespace IoCluster.Cli.Tests.Paper;

public sealed class ModelTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_barrier_sweep_whose_samples_are_raised_computes_only_the_new_ones_and_ends_like_a_fresh_one()
    {
        const string Sweep = "sweep --model barrier --T 0.25,0.5 --gamma 1 --potential -1,0,-0.5,0,0.25";
        await _lab.RunAsync($"{Sweep} --samples 10 --out grown");

        await _lab.RunAsync($"{Sweep} --samples 1000 --out grown");
        await _lab.RunAsync($"{Sweep} --samples 1000 --out fresh");

        Assert.Equal(_lab.Read("fresh/results.csv"), _lab.Read("grown/results.csv"));
        Assert.Single(_lab.StoredUnits("grown"), unit => unit is { Index: 0, Point: [0.25, 1] });
        var row = _lab.Results("grown")[0];
        Assert.Equal(11.53, row.Number("tau_passage"), 3 * row.Number("tau_passage_error"));
        Assert.Equal(0.251186, row.Number("gap_real"), 1e-6);
        Assert.True(File.Exists(_lab.In("grown/speedup.png")));
    }

    [Fact]
    public async Task The_instanton_has_a_past_and_no_other_curve_does()
    {
        await _lab.RunAsync(
            "solve --model barrier --T 0.25 --gamma 0.05 --curve path.csv --at -20,0,30 --plot path.svg");

        var rows = CsvText.Rows(_lab.Read("path.csv"));
        Assert.Equal([-1, -0.5, 0], rows.Select(row => row.Number("x1")), (a, b) => Math.Abs(a - b) < 1e-9);
        Assert.Equal(rows[1].Number("x2"), rows[1].Number("x2_expansion"), 1e-4);
        Assert.Contains("instanton", _lab.Read("path.svg"), StringComparison.Ordinal);
        await _lab.RefusedAsync("solve --T 0.7 --curve c.csv --at -1", "--at", "begin at 0");
    }

    [Fact]
    public async Task The_oscillator_gives_its_rates_and_curves()
    {
        JsonNode row =
            await _lab.JsonAsync("solve --model oscillator --k 2 --T 0.5 --gamma -3 --curve c.csv --at 0.25");

        string[] columns = ["gap_real", "gap_imag", "entropy_production"];
        Assert.Equal([2, 6, 36], columns.Select(name => (double?)row[name]));
        Assert.Equal(0.25 * Math.Exp(-0.5) * Math.Sin(-1.5), CsvText.Rows(_lab.Read("c.csv"))[0].Number("C12"), 1e-15);
    }

    [Fact]
    public async Task A_decimation_sweep_gives_no_number_where_it_is_unstable()
    {
        await _lab.RunAsync("sweep --method decimation --T 0.55,0.613 --gamma 2.4,10 --out run");

        var rows = _lab.Results("run");
        Assert.Equal(["frozen", "frozen", "ok", "unstable"], rows.Select(row => row["status"]));
        Assert.Equal(69694.4628564 / 12103.7425914, rows[2].Number("speedup"), 1e-4);
        Assert.Equal(-0.5 / 0.613, rows[2].Number("energy"), 1e-10);
        Assert.Equal(("", "", ""), (rows[3]["tau_alpha"], rows[3]["speedup"], rows[3]["c12_peak"]));
    }
}
