using System.Text.Json.Nodes;
using IoCluster.Sweeps.Scheduling;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Sweeps;

/// <summary>Sweeps that are killed or interrupted.</summary>
public sealed class ResumeTests : IDisposable
{
    private const string Slow =
        "sweep --model sleepy --seconds 0.05 --T 1,2 --gamma 1..5000:1 --threads 2 --out 'my run'";

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task Killed_at_each_stage_the_same_command_ends_in_the_bytes_of_a_calm_sweep()
    {
        const string Sweep = "sweep --p 3,4 --T 0.65..0.94:0.01 --gamma 0.1..100:0.1";
        await _lab.RunAsync($"{Sweep} --out calm --threads 1");

        bool Has(string pattern) =>
            Directory.Exists(_lab.In("run")) && Directory.GetFiles(_lab.In("run"), pattern).Length > 0;
        long Done() => SweepStatus.Read(_lab.In("run/status.json"))?.Done ?? 0;

        // Each process stalls somewhere after its stage, so that it cannot end before the kill.
        (Func<bool> Reached, (string, string) Stall)[] stages =
        [
            (() => Directory.Exists(_lab.In("run")), (Fault.StallAfter, "0")),
            (() => Has("journal.db"), (Fault.StallAfter, "0")),
            (() => Has("sweep.toml"), (Fault.StallAfter, "0")),
            (() => Done() > 0, (Fault.StallAfter, "15000")),
            (() => Done() > 20_000, (Fault.StallAfter, "40000")),
            (() => Has(".results.csv.*"), (Fault.StallInTable, "1")),
        ];
        foreach ((Func<bool> reached, (string, string) stall) in stages)
        {
            Tool sweep = _lab.Start($"{Sweep} --threads 2 --out run", stall, (Fault.LongestTask, "0.05"));
            await Wait.UntilAsync(() => reached() || sweep.HasExited, sweep);
            await sweep.KillWhileItRunsAsync();
            Assert.DoesNotContain("error", sweep.Error);
            Assert.False(Has("results.csv"));
        }

        JsonNode last = await _lab.JsonAsync($"{Sweep} --out run");
        Assert.Equal(0, (int?)last["computed"]);
        Assert.Equal(_lab.Read("calm/results.csv"), _lab.Read("run/results.csv"));
        Assert.False(Has(".results.csv.*"));
        _lab.AssertNothingStoredTwice("run");
    }

    [Theory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    [InlineData("HUP", 143)]
    [InlineData("USR1", 143)]
    [InlineData("USR2", 143)]
    public async Task A_signal_leaves_the_finished_rows_and_the_command_that_resumes(string signal, int exitCode)
    {
        Tool sweep = _lab.Start(Slow);
        await _lab.StatusAsync("my run", status => status.Done > 0);
        sweep.Signal(signal);
        await sweep.ExitsWithAsync(exitCode);

        Assert.Contains("iocluster sweep 'my run' --threads 2", sweep.Error);
        IReadOnlyList<IReadOnlyDictionary<string, string>> rows = _lab.Results("my run");
        Assert.InRange(rows.Count, 1, 9999);
        Assert.All(rows, AssertHasItsTime);
        JsonNode status = await _lab.JsonAsync("host status 'my run'");
        Assert.Equal(("stopped", rows.Count), ((string?)status["state"], (int?)status["done"]));

        JsonNode resumed = await _lab.JsonAsync("sweep 'my run' --threads 2", (Fault.SlowerBy, "0"));
        Assert.Equal((rows.Count, 10_000 - rows.Count), ((int?)resumed["reused"], (int?)resumed["computed"]));
        Assert.Equal(10_000, _lab.Results("my run").Count);
    }

    [Fact]
    public async Task A_terminal_that_is_closed_stops_a_sweep_in_good_order_unless_it_runs_under_nohup()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && File.Exists("/usr/bin/script"), "It needs util-linux's script.");
        string command = Lab.ShellCommandFor(Slow);
        Tool terminal = _lab.Start(["script", "--quiet", "--command", $"exec {command} 2>log", "/dev/null"]);
        await _lab.StatusAsync("my run", status => status.Done > 0);
        await terminal.KillWhileItRunsAsync();
        long done = (await _lab.StatusAsync("my run", status => status.State == "stopped")).Done;
        Assert.Equal(done, _lab.Results("my run").Count);
        await Wait.UntilAsync(() => _lab.Read("log").Contains("To carry on", StringComparison.Ordinal), "the advice");

        Tool sweep = _lab.Start(["nohup", .. Lab.CommandFor(Slow)]);
        await _lab.StatusAsync("my run", status => status.State == "running" && status.Done > done);
        sweep.Signal("HUP");
        done = (await _lab.StatusAsync("my run", _ => true)).Done;
        done = (await _lab.StatusAsync("my run", status => status.Done > done)).Done;
        var resumed = await _lab.StatusAsync("my run", status => status.Done > done || sweep.HasExited);
        Assert.Equal("running", resumed.State);
    }

    [Fact]
    public async Task Interrupted_with_many_rows_it_prints_the_export_command_instead()
    {
        Tool sweep = _lab.Start("sweep --model sleepy --T 1..1000:1 --gamma 1..1e6:1 --threads 1 --out big");
        await _lab.StatusAsync("big", status => status.Done > 100_000);
        sweep.Signal("TERM");
        await sweep.ExitsWithAsync(143);

        Assert.Contains($"iocluster export big --output {Path.Combine("big", "results.csv")}", sweep.Error);
        Assert.False(File.Exists(_lab.In("big/results.csv")));
    }

    [Fact]
    public async Task A_second_sweep_in_the_folder_is_refused_and_told_who_holds_it()
    {
        Tool first = _lab.Start(Slow);
        await _lab.StatusAsync("my run", status => status.Done > 0);
        string request = _lab.Read("my run/sweep.toml");

        Tool second = await _lab.Start("sweep --T 1 --out 'my run'").ExitsWithAsync(2);
        Assert.Contains($"process {first.Id} on {Environment.MachineName}", second.Error);
        Assert.Equal(request, _lab.Read("my run/sweep.toml"));
        Assert.False(first.HasExited);
    }

    [Fact]
    public async Task Of_two_sweeps_that_start_together_exactly_one_runs()
    {
        Tool[] sweeps = [_lab.Start(Slow), _lab.Start(Slow)];
        Tool loser = await Wait.ForAsync(() => Array.Find(sweeps, sweep => sweep.HasExited), sweeps[0]);
        Assert.Contains("in use by another sweep", (await loser.ExitsWithAsync(2)).Error);
        await _lab.StatusAsync("my run", status => status.Done > 0);
    }

    [Fact]
    public async Task Readers_see_whole_rows_while_the_sweep_goes_on_and_know_when_it_was_killed()
    {
        Tool sweep = _lab.Start(Slow);
        long done = 0;
        for (int round = 0; round < 2; round++)
        {
            done = (await _lab.StatusAsync("my run", status => status.Done > done)).Done;
            IReadOnlyList<IReadOnlyDictionary<string, string>> rows =
                CsvText.Rows((await _lab.RunAsync("host export 'my run'")).Output);
            Assert.InRange(rows.Count, done, 9999);
            Assert.All(rows, AssertHasItsTime);
            done = rows.Count;
        }

        JsonNode running = await _lab.JsonAsync("host status 'my run'");
        Assert.Equal(("running", 10_000), ((string?)running["state"], (int?)running["points"]));
        var worker = running["workers"]?[0];
        Assert.Equal((2, true), ((int?)worker?["threads"], (bool?)worker?["connected"]));

        await sweep.KillWhileItRunsAsync();
        JsonNode killed = await _lab.JsonAsync("host status 'my run'");
        Assert.Equal(("stopped", false), ((string?)killed["state"], (bool?)killed["workers"]?[0]?["connected"]));
        Assert.InRange((long?)killed["done"] ?? 0, done, 9999);
    }

    [Fact]
    public async Task A_folder_that_was_killed_and_then_moved_resumes_where_it_is()
    {
        Tool sweep = _lab.Start(Slow);
        long done = (await _lab.StatusAsync("my run", status => status.Done > 0)).Done;
        await sweep.KillWhileItRunsAsync();
        Directory.Move(_lab.In("my run"), _lab.In("déplacé [red] <b>"));

        Tool resumed = await _lab.RunAsync("sweep 'déplacé [red] <b>' --json", (Fault.SlowerBy, "0"));
        Assert.InRange((long?)resumed.Json["reused"] ?? 0, done, 9999);
        Assert.Equal(10_000, _lab.Results("déplacé [red] <b>").Count);
        Assert.DoesNotContain('\e', resumed.Error + resumed.Output);
        Tool shown = await _lab.RunAsync("host status 'déplacé [red] <b>'");
        Assert.StartsWith("déplacé [red] <b>: finished", shown.Output);
    }

    private static void AssertHasItsTime(IReadOnlyDictionary<string, string> row) =>
        Assert.Equal(SleepySolver.Tau(row.Number("T"), row.Number("gamma")), row.Number("tau_alpha"));
}
