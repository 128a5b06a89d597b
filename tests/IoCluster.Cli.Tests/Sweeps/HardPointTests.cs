using System.Text.Json.Nodes;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>Points at which a wrong number can look right, against values from closed forms.</summary>
public sealed class HardPointTests : IDisposable
{
    /// <summary>Half of the last digit of the exact times.</summary>
    private const double Rounding = 5e-9;

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Theory]
    [InlineData("--T 0.9934 --gamma 3680 --threshold 0.015", 0.762518097)]
    [InlineData("--T 0.9985 --gamma 8000 --threshold 0.01 --tolerance 1e-6", 0.27725143)]
    public async Task A_faint_swing_leaves_the_time_within_its_error(string options, double exact)
    {
        JsonNode row = await _lab.JsonAsync($"solve --p 2 {options}");

        Assert.Equal("planted", (string?)row["status"]);
        Assert.Equal(exact, Number(row, "tau_alpha"), Number(row, "tau_alpha_error") + Rounding);
    }

    [Fact]
    public async Task The_escape_is_from_the_leftmost_well_of_a_sparse_potential()
    {
        const string Solve = "solve --model barrier --T 0.3 --gamma 1 --potential";
        JsonNode wells = await _lab.JsonAsync($"{Solve} 0,0,1,-0.1,-1,0,0,0,0,0,0,0,0,0,0,0,0.01");
        JsonNode steep = await _lab.JsonAsync($"{Solve} 0,0,-1,0,0,0,0,0,0,0,0,0,0,0,1");

        Assert.Equal(1.9872, Number(wells, "tau_kramers"), 5e-5);
        Assert.Equal(0.61783, Number(wells, "instanton_action"), 5e-6);

        // The wells of x¹⁴ − x² are at x¹² = 1/7.
        Assert.Equal(Math.Pow(7, -1.0 / 6) * 6 / 7, Number(steep, "instanton_action"), 1e-6);
        await _lab.RefusedAsync($"{Solve} 0,0,1", "--potential", "has no barrier");
    }

    [Fact]
    public async Task The_barrier_model_is_refined_and_scaled_by_its_Kramers_time()
    {
        JsonNode summary = await _lab.JsonAsync("sweep --model barrier --T 0.2,0.35,0.5 --refine 0.05 --out run");
        Tool export = await _lab.RunAsync("export run --curves --scaled --at 0.01");

        Assert.True((bool?)summary["tolerance_reached"]);
        Assert.InRange(_lab.Results("run").Count, 4, 12);
        Assert.Equal(
            _lab.Results("run").Select(row => 0.01 * row.Number("tau_kramers")),
            CsvText.Rows(export.Output).Select(line => line.Number("t")));
    }

    private static double Number(JsonNode row, string column) => (double?)row[column] ?? double.NaN;
}
