using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary><c>--error</c>, as real processes.</summary>
public sealed class ErrorTests : IDisposable
{
    private const string Model = "--method simulation --N 12 --gamma 2";

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_kill_other_threads_and_a_merge_of_sweeps_with_other_errors_change_no_byte()
    {
        _lab.Write("error.toml", "error = \"4%\"\nthreshold = \"1/e\"\nsamples = 70\n");
        await _lab.RunAsync($"sweep error.toml {Model} --T 0.8,2 --threads 1 --out calm");
        string calm = _lab.Read("calm/results.csv");
        var rows = _lab.Results("calm");
        Assert.Equal(["inexact", "ok"], rows.Select(row => row["status"]));
        Assert.Contains("at the cap of 70 samples", rows[0]["message"]);
        Assert.InRange(rows[1].Number("samples"), 16, 64);

        // Each sweep has one temperature. The first is killed after the 16 samples that its two points begin with.
        Tool killed = _lab.Start(
            $"sweep {Model} --T 0.8 --error 0.04 --samples 70 --threads 2 --out cold", (Fault.StallAfter, "100"));
        await _lab.StatusAsync("cold", status => status.UnitsDone > 2 * 16);
        await killed.KillWhileItRunsAsync();
        await _lab.RunAsync("sweep cold --threads 2");
        _lab.AssertNothingStoredTwice("cold");

        await _lab.RunAsync($"sweep error.toml {Model} --T 2 --error none --samples 90 --out hot");
        Assert.Equal("90", _lab.Results("hot").Single()["samples"]);

        // The joined table has the settings of the first sweep.
        await _lab.RunAsync("merge cold hot --out merged");
        Assert.Equal(calm, _lab.Read("merged/results.csv"));
    }
}
