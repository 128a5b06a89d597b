using System.Text.Json.Nodes;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>A table, its counts and its exit code tell one story.</summary>
public sealed class HonestTableTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Theory]
    [InlineData("")]
    [InlineData("--method simulation --N 24 --samples 6")]
    public async Task A_hidden_baseline_that_fails_shows_in_its_rows_and_in_the_exit_code_until_it_is_retried(
        string solver)
    {
        await _lab.RunAsync($"sweep {solver} --T 1.2 --gamma 1,2 --out calm");

        string command = $"sweep {solver} --T 1.2 --gamma 1,2 --out run";
        Tool sweep = await _lab.Start(command, (Fault.ThrowAt, "0")).ExitsWithAsync(3);
        Assert.Contains("2 inexact\n1 hidden baseline failed", sweep.Output);
        Assert.All(_lab.Results("run"), row => Assert.Equal(("inexact", ""), (row["status"], row["speedup"])));
        const string Cause = "the baseline at gamma = 0 is failed: Arithmetic";
        Assert.All(_lab.Results("run"), row => Assert.Contains(Cause, row["message"]));
        IEnumerable<string> calmTimes = _lab.Results("calm").Select(row => row["tau_alpha"]);
        Assert.Equal(calmTimes, _lab.Results("run").Select(row => row["tau_alpha"]));
        await _lab.Start("sweep run").ExitsWithAsync(3);
        await _lab.Start($"solve {solver} --T 1.2 --gamma 1", (Fault.ThrowAt, "0")).ExitsWithAsync(3);

        await _lab.RunAsync("sweep run --retry");
        Assert.Equal(_lab.Read("calm/results.csv"), _lab.Read("run/results.csv"));
    }

    [Fact]
    public async Task A_baseline_that_meets_the_time_limit_is_named_by_sweep_and_by_solve()
    {
        const string Point = "--T 0.65 --gamma 10 --t-max 10";
        JsonNode summary = await _lab.JsonAsync($"sweep {Point} --out run");
        JsonNode alone = await _lab.JsonAsync($"solve {Point}");

        IReadOnlyDictionary<string, string> row = Assert.Single(_lab.Results("run"));
        Assert.Equal(1, (int?)summary["statuses"]?["inexact"]);
        Assert.StartsWith("there is no speedup, since the baseline at gamma = 0 is unfinished", row["message"]);
        Assert.Equal(("inexact", row["message"]), ((string?)alone["status"], (string?)alone["message"]));
    }

    [Fact]
    public async Task After_a_retry_that_fails_the_counts_are_still_those_of_the_table()
    {
        await _lab.RunAsync("sweep --T 0.65 --gamma 0,10 --t-max 10 --out run");
        string table = _lab.Read("run/results.csv");

        JsonNode retried = await _lab.JsonAsync("sweep run --retry", (Fault.ThrowAt, "0"));

        Assert.Equal(table, _lab.Read("run/results.csv"));
        Assert.Equal("""{"inexact":1,"unfinished":1}""", retried["statuses"]?.ToJsonString());
        var status = await _lab.JsonAsync("status run");
        Assert.Equal(retried["statuses"]?.ToJsonString(), status["statuses"]?.ToJsonString());
    }

    [Fact]
    public async Task A_finished_sweep_leaves_its_table_in_place_unless_a_byte_of_it_has_changed()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "It needs ln.");
        await _lab.RunAsync("sweep --T 0.7,0.8 --gamma 0..3:1 --out run");
        string table = _lab.Read("run/results.csv");
        byte[] picture = File.ReadAllBytes(_lab.In("run/speedup.png"));
        await _lab.Start(["ln", "run/results.csv", "link.csv"]).ExitsWithAsync(0);

        // An edit through the hard link shows in the folder only if the file there is still the same one.
        await _lab.RunAsync("sweep run");
        Assert.Equal(picture, File.ReadAllBytes(_lab.In("run/speedup.png")));
        _lab.Write("link.csv", table.Replace("0.8,", "0.9,"));
        Assert.NotEqual(table, _lab.Read("run/results.csv"));

        await _lab.RunAsync("sweep run");
        Assert.Equal(table, _lab.Read("run/results.csv"));
        Assert.Equal(picture, File.ReadAllBytes(_lab.In("run/speedup.png")));
    }

    [Fact]
    public async Task Every_stored_row_has_the_coordinates_that_were_typed_for_it()
    {
        static string Key(IReadOnlyDictionary<string, string> row) =>
            $"{row["p"]} {row["T"]} {row["epsilon"]} {row["gamma"]}";
        await _lab.RunAsync("sweep --p 3,4 --epsilon log:1e-4..1:12 --gamma 0..5:1 --out run");
        string[] grid = [.. _lab.Results("run").Select(Key)];
        _lab.Write("list.csv", "epsilon,gamma\n0.00037,0\n");
        await _lab.RunAsync("sweep --points list.csv --out run");
        string[] list = [.. _lab.Results("run").Select(Key)];
        await _lab.RunAsync("sweep --T 0.9 --out run");

        IEnumerable<string> all = CsvText.Rows((await _lab.RunAsync("export run --all")).Output).Select(Key);

        Assert.Equal(grid.Concat(list).Concat(_lab.Results("run").Select(Key)).Order(), all.Order());
    }
}
