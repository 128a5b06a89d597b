using System.Text.Json.Nodes;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary><c>--error</c>, as real processes.</summary>
public sealed class ErrorTests : IDisposable
{
    private const string Model = "--method simulation --N 12 --gamma 2";

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_kill_other_threads_and_a_merge_of_parts_with_other_errors_change_no_byte()
    {
        _lab.Write("error.toml", "error = \"4%\"\nthreshold = \"1/e\"\nsamples = 70\n");
        await _lab.RunAsync($"sweep error.toml {Model} --T 0.8,2 --threads 1 --out calm");
        string calm = _lab.Read("calm/results.csv");
        var rows = _lab.Results("calm");
        Assert.Equal(["inexact", "ok"], rows.Select(row => row["status"]));
        Assert.Contains("at the cap of 70 samples", rows[0]["message"]);
        Assert.InRange(rows[1].Number("samples"), 16, 64);

        // It is killed in a later round: four points begin with 16 samples each.
        Tool killed = _lab.Start(
            $"sweep {Model} --T 0.8,2 --error 0.04 --samples 70 --threads 2 --out killed", (Fault.StallAfter, "130"));
        await _lab.StatusAsync("killed", status => status.PartsDone > 4 * 16);
        await killed.KillWhileItRunsAsync();
        JsonNode stopped = await _lab.JsonAsync("status killed");
        Assert.InRange((long?)stopped["parts_done"] ?? 0, (4 * 16) + 1, ((long?)stopped["parts"] ?? 0) - 1);
        await _lab.RunAsync("sweep killed --threads 2");
        Assert.Equal(calm, _lab.Read("killed/results.csv"));
        _lab.AssertNothingStoredTwice("killed");

        // Each part holds one temperature. The joined table has the settings of the first.
        await _lab.RunAsync($"sweep error.toml {Model} --T 0.8 --out cold");
        await _lab.RunAsync($"sweep error.toml {Model} --T 2 --error none --samples 90 --out hot");
        Assert.Equal("90", _lab.Results("hot").Single()["samples"]);
        await _lab.RunAsync("merge cold hot --out merged");
        Assert.Equal(calm, _lab.Read("merged/results.csv"));
        var samples = CsvText.Rows((await _lab.RunAsync("export merged --per-sample")).Output);
        Assert.Equal(rows.Sum(row => row.Number("samples")), samples.Count);
    }
}
