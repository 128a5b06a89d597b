using System.Text.Json.Nodes;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>One folder, asked for one thing after another.</summary>
public sealed class ChangedRequestTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_grid_that_is_widened_narrowed_reordered_or_respelled_computes_only_what_is_new()
    {
        Assert.Equal((6, 0), await CountsAsync("sweep --T 0.7,0.8 --gamma 1..2:0.5 --out run"));
        Assert.Equal((9, 6), await CountsAsync("sweep --T 0.7..0.9:0.1 --gamma 1..2:0.25 --out run"));
        Assert.Equal((0, 3), await CountsAsync("sweep --T 8e-1 --gamma 1e0,-0,2.00,1.0 --p 3.0 --out run"));
        Assert.Equal(["1", "0", "2"], _lab.Results("run").Select(row => row["gamma"]));
        Assert.Equal((0, 15), await CountsAsync("sweep run --T 0.9..0.7:0.1 --gamma 2..1:0.25"));

        await _lab.RunAsync("sweep --T 0.9,0.8,0.7 --gamma 2,1.75,1.5,1.25,1 --out fresh");
        Assert.Equal(_lab.Read("fresh/results.csv"), _lab.Read("run/results.csv"));
        _lab.AssertNothingStoredTwice("run");
    }

    [Fact]
    public async Task Values_that_a_new_request_leaves_out_are_named_with_the_way_to_keep_them()
    {
        await _lab.RunAsync("sweep --p 3,4 --T 0.8 --gamma log:1..100:5 --out run");
        Assert.DoesNotContain("note", (await _lab.RunAsync("sweep run --gamma log:1..1000:7")).Error);

        string notes = (await _lab.RunAsync("sweep --T 0.8 --gamma log:1..1000:8 --out run")).Error;
        Assert.Matches(
            "1 of 2 earlier values of p.*--p 3,4\n.*5 of 7 earlier values of gamma.*--gamma log:1..1000:7\n", notes);
        Assert.Equal((0, 14), await CountsAsync("sweep run --p 3,4 --gamma log:1..1000:7"));
    }

    [Fact]
    public async Task A_sweep_that_let_workers_join_is_not_resumed_without_them_in_silence()
    {
        Tool sweep = _lab.Start("sweep --model sleepy --T 1 --gamma 0,1 --threads 0 --listen 127.0.0.1:0 --out run");
        await _lab.StatusAsync("run", status => status.Points == 2);
        await sweep.KillAsync();

        Assert.Contains("iocluster sweep run --listen 127.0.0.1:0", (await _lab.RunAsync("host status run")).Output);
        Assert.Contains("add: --listen 127.0.0.1:0", (await _lab.RunAsync("host sweep run")).Error);
    }

    [Fact]
    public async Task Another_tolerance_or_method_is_computed_apart_and_the_old_rows_can_still_be_exported()
    {
        await _lab.RunAsync("sweep --T 0.8 --gamma 0,1 --out run");
        string exact = _lab.Read("run/results.csv");

        Tool loose = await _lab.RunAsync("sweep run --tolerance 1e-3 --json");
        Assert.Equal(2, (int?)loose.Json["computed"]);
        Assert.Contains("2 stored results made with tolerance 1e-08, not 0.001", loose.Error);
        Tool other = await _lab.RunAsync("sweep run --method decimation --grid-size 256 --json");
        Assert.Equal(2, (int?)other.Json["computed"]);
        Assert.Contains("from pspin/collocation, not pspin/decimation", other.Error);

        var all = CsvText.Rows((await _lab.RunAsync("export run --all")).Output);
        Assert.Equal([4, 2], all.CountBy(row => row["method"]).Select(count => count.Value));
        Assert.All(all, row => Assert.Equal(row["method"] == "decimation", row["energy"] != ""));
        static (string, string) Times(IReadOnlyDictionary<string, string> row) => (row["tau_alpha"], row["speedup"]);
        var ofFirst = all.Where(row => row["settings"].Contains("tolerance=1e-08", StringComparison.Ordinal));
        Assert.Equal(CsvText.Rows(exact).Select(Times).Order(), ofFirst.Select(Times).Order());

        Assert.Equal((0, 2), await CountsAsync("sweep --T 0.8 --gamma 0,1 --out run"));
        Assert.Equal(exact, _lab.Read("run/results.csv"));
    }

    [Fact]
    public async Task Results_of_a_solver_revision_that_was_wrong_are_recomputed_and_never_mixed_in()
    {
        await _lab.RunAsync("sweep --model sleepy --T 1 --gamma 0,1 --out run", (Fault.WrongBy, "3"));
        Tool mended = await _lab.RunAsync("sweep run", (Fault.Revision, "2"));

        Assert.Contains("revision 1 of sleepy/sleep, which revision 2 corrects", mended.Error);
        Assert.Equal([1, 0.5], _lab.Results("run").Select(row => row.Number("tau_alpha")));
        IReadOnlyList<IReadOnlyDictionary<string, string>> all =
            CsvText.Rows((await _lab.RunAsync("export run --all", (Fault.Revision, "2"))).Output);
        Assert.Equal(
            ["1 1.5", "1 3", "2 0.5", "2 1"],
            all.Select(row => $"{row["revision"]} {row["tau_alpha"]}").Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task The_table_and_picture_of_an_earlier_request_go_when_the_request_changes()
    {
        await _lab.RunAsync("sweep --model sleepy --T 1 --gamma 0,1 --out run");
        byte[] picture = File.ReadAllBytes(_lab.In("run/speedup.png"));
        await _lab.RunAsync("host plot run --column tau_alpha");
        Assert.True(File.Exists(_lab.In("run/curves-tau_alpha.png")));
        Assert.Equal(picture, File.ReadAllBytes(_lab.In("run/speedup.png")));

        _lab.Start("sweep run --gamma 0..2:1", (Fault.HangAt, "2"));
        await _lab.StatusAsync("run", status => status.Points == 3);
        Assert.False(File.Exists(_lab.In("run/results.csv")));
        Assert.Empty(Directory.GetFiles(_lab.In("run"), "*.png"));
    }

    [Fact]
    public async Task A_point_that_throws_gives_NaN_or_hangs_fails_alone_and_retry_mends_it()
    {
        (string, string)[] faults =
            [(Fault.ThrowAt, "2"), (Fault.NanAt, "4"), (Fault.HangAt, "6"), (Fault.HeartbeatsUntilStuck, "6")];
        const string Command = "sweep --model sleepy --T 1 --gamma 0..9:1 --threads 1 --out run";
        Tool sweep = await _lab.Start(Command, faults).ExitsWithAsync(3);

        Assert.Contains("7 ok, 3 failed", sweep.Output);
        var failed = _lab.Results("run").Where(row => row["status"] == "failed");
        Assert.Equal(
            [
                ("2", "", "ArithmeticException: this point, \"as told\", throws"),
                ("4", "", "tau_alpha came out as NaN"),
                ("6", "", "the solver stopped answering at this point"),
            ],
            failed.Select(row => (row["gamma"], row["tau_alpha"], row["message"])));

        Assert.Equal(0, (int?)(await _lab.Start("host sweep run --json").ExitsWithAsync(3)).Json["computed"]);
        Assert.Equal((3, 7), await CountsAsync("host sweep run --retry"));
        Assert.All(_lab.Results("run"), row => Assert.Equal(("ok", ""), (row["status"], row["message"])));
    }

    [Fact]
    public async Task A_point_that_meets_the_time_limit_is_unfinished_until_the_limit_is_raised()
    {
        await _lab.RunAsync("sweep --T 0.613,0.8 --gamma 0,100 --t-max 1000 --out run");
        Assert.Equal(["unfinished", "inexact", "ok", "ok"], _lab.Results("run").Select(row => row["status"]));
        Assert.Contains("the baseline at gamma = 0 is unfinished", _lab.Results("run")[1]["message"]);
        Assert.Equal(("", ""), (_lab.Results("run")[0]["tau_alpha"], _lab.Results("run")[1]["speedup"]));
        Assert.NotEqual("", _lab.Results("run")[0]["message"]);

        Tool export = await _lab.RunAsync("export run --output t.csv");
        Assert.Contains("4 rows to t.csv; 1 of 4 points are unfinished", export.Error);

        await _lab.RunAsync("sweep run --t-max 1e6");
        Assert.Equal(69694.4628564 / 109.25019362, _lab.Results("run")[1].Number("speedup"), 1e-5);
    }

    private async Task<(int? Computed, int? Reused)> CountsAsync(string command)
    {
        JsonNode summary = await _lab.JsonAsync(command);
        return ((int?)summary["computed"], (int?)summary["reused"]);
    }
}
