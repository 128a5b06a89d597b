using System.Text.Json.Nodes;
using IoCluster.Cli.Tests.Dashboard;
using IoCluster.Physics;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Sweeps;

public sealed class PointsAndRefinementTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task An_earlier_table_as_a_points_file_gives_that_table_again_and_the_folder_keeps_the_list()
    {
        await _lab.RunAsync("sweep --p 4,3 --T 0.5,0.7 --gamma 2,1 --out grid");
        File.Copy(_lab.In("grid/results.csv"), _lab.In("list.csv"));
        await _lab.RunAsync("sweep --points list.csv --out list");
        Assert.Equal(_lab.Read("grid/results.csv"), _lab.Read("list/results.csv"));

        File.Delete(_lab.In("list.csv"));
        Assert.Equal(8, (int?)(await _lab.JsonAsync("sweep list"))["reused"]);

        _lab.Write("more.csv", "gamma;T\n1;0,7\n5;0,7\n");
        JsonNode more = await _lab.JsonAsync("sweep list --points more.csv");
        Assert.Equal((1, 1), ((int?)more["computed"], (int?)more["reused"]));
        Assert.Single(Directory.GetFiles(_lab.In("list"), "points-*"));
    }

    [Fact]
    public async Task A_list_keeps_the_fixed_axes_of_its_sweep_file_and_is_never_the_table_that_it_replaces()
    {
        _lab.Write("run.toml", "p = 4\nT = 0.6\ngamma = 2.4\n");
        _lab.Write("list.csv", "T\n0.7\n");
        await _lab.RunAsync("sweep run.toml --points list.csv");
        Assert.Equal(["4 0.7 2.4"], _lab.Results("run").Select(row => $"{row["p"]} {row["T"]} {row["gamma"]}"));
        await _lab.RefusedAsync("sweep run --points run/results.csv", "Copy it first");
    }

    [Fact]
    public async Task Points_and_baselines_with_no_time_are_never_passed_over_in_silence()
    {
        Tool sweep = await _lab.RunAsync("sweep --T 0.613,0.62 --gamma 1 --t-max 10 --refine 0.01 --json");
        Assert.False((bool?)sweep.Json["tolerance_reached"]);
        Assert.Equal(2, (int?)sweep.Json["statuses"]?["unfinished"]);
    }

    [Fact]
    public async Task A_refinement_that_is_killed_ends_in_the_bytes_of_a_calm_one()
    {
        const string Sweep = "sweep --model sleepy --seconds 0.02 --T 10,0.1 --gamma 0,30 --refine 0.02";
        Tool calm = await _lab.RunAsync($"{Sweep} --out calm --json", (Fault.SlowerBy, "0"));
        Assert.True((bool?)calm.Json["tolerance_reached"]);
        Assert.Equal((int?)calm.Json["points"], (int?)calm.Json["computed"]);

        Tool sweep = _lab.Start($"{Sweep} --threads 1 --out run");
        await _lab.StatusAsync("run", status => status.Done > 40);
        await sweep.KillWhileItRunsAsync();
        Served dashboard = await Served.StartAsync(_lab, "run");
        JsonNode killed = await _lab.JsonAsync("host status run");
        Assert.Equal(("stopped", null), ((string?)killed["state"], (bool?)killed["tolerance_reached"]));
        Assert.InRange((int?)killed["round"] ?? 0, 2, (int?)calm.Json["round"] ?? 0);
        Assert.Equal(HowFar(killed), HowFar((await dashboard.AskAsync("sweep"))["status"]));

        JsonNode resumed = await _lab.JsonAsync("sweep run", (Fault.SlowerBy, "0"));
        JsonNode finished = await _lab.JsonAsync("host status run");
        JsonNode shown = await dashboard.AskAsync("sweep", answer => (string?)answer["status"]?["state"] == "finished");
        Assert.Equal(HowFar(finished), HowFar(shown["status"]));
        Assert.All([resumed, finished], end => Assert.Equal((int?)calm.Json["round"], (int?)end["round"]));
        Assert.All([resumed, finished], end => Assert.True((bool?)end["tolerance_reached"]));

        Assert.Equal(_lab.Read("calm/results.csv"), _lab.Read("run/results.csv"));
        Assert.Equal(_lab.Read("calm/results.csv"), (await _lab.RunAsync("host export run")).Output);
        (double, double)[] points = [.. _lab.Results("run").Select(row => (row.Number("T"), row.Number("gamma")))];
        Assert.Equal(points.Order(), points);
        _lab.AssertNothingStoredTwice("run");
    }

    [Fact]
    public async Task A_refinement_runs_on_a_remote_worker_whose_name_stays_text()
    {
        const string Sweep = "sweep --model sleepy --T 1 --gamma 0,10 --refine 0.05";
        await _lab.RunAsync($"{Sweep} --out calm");
        _lab.Start("host worker join.json --wait --threads 1 --name =1+1,[red]");
        await _lab.RunAsync($"{Sweep} --threads 0 --listen 127.0.0.1:0 --join-file join.json --out run");
        Assert.Equal(_lab.Read("calm/results.csv"), _lab.Read("run/results.csv"));

        // The worker's name is no formula to a spreadsheet, and no markup to the terminal.
        Assert.Contains(",\"'=1+1,[red]\",", (await _lab.RunAsync("host export run --provenance")).Output);
        Assert.Contains("=1+1,[red]", (await _lab.RunAsync("host status run")).Output);
    }

    [Fact]
    public async Task A_remote_worker_fetches_a_list_that_is_larger_than_one_message()
    {
        int[] gammas = [.. Enumerable.Range(1, 150_000)];
        new Random(1).Shuffle(gammas);
        _lab.Write("list.csv", "T,gamma\n" + string.Concat(gammas.Select(gamma => $"2,{gamma}\n")));
        _lab.Start("host worker join.json --wait --threads 1");

        await _lab.RunAsync(
            "sweep --model sleepy --points list.csv --threads 0 --listen 127.0.0.1:0 --join-file join.json --out list");

        IEnumerable<double> times = _lab.Results("list").Select(row => row.Number("tau_alpha"));
        Assert.Equal(gammas.Select(gamma => SleepySolver.Tau(2, gamma)), times);
    }

    [Fact]
    public async Task An_interrupted_retry_leaves_a_refined_table_whole()
    {
        await _lab.RunAsync("sweep --T 0.62,1 --gamma 0,1 --refine 0.1 --t-max 300 --out run");
        string table = _lab.Read("run/results.csv");

        Tool retry = _lab.Start("sweep run --retry --threads 0 --listen 127.0.0.1:0 --join-file join.json");
        await _lab.StatusAsync("run", status => status is { State: "running", Round: 1 });
        Assert.Equal(table, (await _lab.RunAsync("export run")).Output);
        retry.Signal("TERM");

        await retry.ExitsWithAsync(143);
        Assert.Equal(table, _lab.Read("run/results.csv"));
    }

    [Fact]
    public async Task A_refinement_says_when_it_stops_short()
    {
        Tool sweep = await _lab.RunAsync("sweep --T 0.6125,1 --refine 1e-4 --max-points 12 --out run");
        Assert.Contains("did not reach the tolerance 0.0001: it stopped at --max-points 12", sweep.Output);
        Assert.Equal(12, _lab.Results("run").Count);
    }

    [Fact]
    public async Task Scaled_curves_cross_the_threshold_together_at_one()
    {
        await _lab.RunAsync("sweep --T 0.5,0.613,0.62 --gamma 0,2.4 --out run");
        IReadOnlyList<IReadOnlyDictionary<string, string>> lines =
            CsvText.Rows((await _lab.RunAsync("export run --curves --scaled --at 0,1")).Output);

        Assert.Equal(["p", "T", "epsilon", "gamma", "t_scaled", "t", "C11", "C12", "C21"], lines[0].Keys);
        Assert.Equal(8, lines.Count);
        Assert.All(lines, line => Assert.Equal(Math.Exp(-line.Number("t_scaled")), line.Number("C11"), 1e-6));
        IReadOnlyList<IReadOnlyDictionary<string, string>> late =
            CsvText.Rows((await _lab.RunAsync("export run --curves --at 1e4")).Output);
        Assert.Equal(PSpin.Plateau(3, 0.5), late[0].Number("C11"), 1e-6);
    }

    private static string HowFar(JsonNode? status)
    {
        string[] keys = ["state", "points", "done", "round", "tolerance_reached"];
        return string.Join(' ', keys.Select(key => status?[key]));
    }
}
