namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>Pure and mixed models in one table, through the real tool.</summary>
public sealed class MixedModelTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_merged_table_of_pure_and_mixed_rows_reads_back()
    {
        _lab.Write("mixed.toml", "p = \"3+4\"\nb = [0, 0.5]\nT = 0.9\ngamma = 1\n");
        await _lab.RunAsync("sweep mixed.toml");
        await _lab.RunAsync("sweep --p 4 --T 0.9 --gamma 1 --out pure");
        await _lab.RunAsync("merge pure mixed --out all");

        string Model(IReadOnlyDictionary<string, string> row) => $"{row["p"]},{row["s"]},{row["b"]}";
        Assert.Equal(["4,,", "3,4,0", "3,4,0.5"], _lab.Results("all").Select(Model));
        await _lab.RunAsync("sweep --points all/results.csv --out again");
        Assert.Equal(_lab.Read("all/results.csv"), _lab.Read("again/results.csv"));

        Assert.Equal(0, (int?)(await _lab.JsonAsync("sweep mixed --p 3"))["computed"]);
        Assert.StartsWith("p,T,epsilon,gamma,status,", _lab.Read("mixed/results.csv"));

        Assert.DoesNotContain("leaves out", (await _lab.RunAsync("sweep mixed --p 2+3 --a 0,1")).Error);
        string note = (await _lab.RunAsync("sweep mixed --p 3")).Error;
        Assert.Contains("leaves out 1 of 2 earlier rows", note);
        Assert.Contains("--p 2 --s 3 --a 0,1", note);
    }
}
