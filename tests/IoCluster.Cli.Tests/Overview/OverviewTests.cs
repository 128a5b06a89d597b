using System.Text.Json.Nodes;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cli.Tests.Dashboard;
using IoCluster.Models;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Tests.Overview;

/// <summary><c>status</c> of several sweeps and of a queue, and <c>--watch</c>.</summary>
public sealed class OverviewTests : IDisposable
{
    private readonly Lab _lab = new();

    public void Dispose() => _lab.Dispose();

    [Fact]
    public async Task A_folder_of_folders_has_a_line_for_each_sweep_and_a_damaged_one_hides_no_other()
    {
        _lab.CopySample("2/oscillator", "runs/a-cut");
        _lab.Write("runs/a-cut/journal.db", new string('x', 4096));
        _lab.CopySample("2/collocation", "runs/b-whole");
        _lab.CopySample("1/postgresql", "runs/c-elsewhere");
        _lab.CopySample("1/oscillator-killed", "runs/d-killed");
        _lab.CopySample("2/oscillator", "runs/e-newer");
        _lab.Write("runs/e-newer/iocluster.json", """{ "format": 99, "journal": "sqlite" }""");
        Directory.CreateDirectory(_lab.In("runs/notes"));
        Dictionary<string, string> before = _lab.Snapshot();

        Tool text = await _lab.Start("status runs").ExitsWithAsync(1);
        Assert.StartsWith("5 sweeps: 3 unreadable, 1 finished, 1 stopped\n", text.Output);
        Assert.Matches(@"\nruns/a-cut +unreadable .*damaged", text.Output);
        Assert.Matches(@"\nruns/b-whole +finished +pspin/collocation +4 of 4 points", text.Output);
        Assert.Matches(@"\nruns/c-elsewhere +unreadable .*--journal", text.Output);
        Assert.Matches(@"\nruns/d-killed +stopped +oscillator/\w+ +65 of ", text.Output);
        Assert.Matches(@"\nruns/e-newer +unreadable .*99", text.Output);

        Tool json = await _lab.Start("status nowhere runs/d-killed runs/d-killed/ --json").ExitsWithAsync(1);
        Assert.Equal(["nowhere", "runs/d-killed"], Column(json.Json, "folder"));
        Assert.Equal(["there is no folder nowhere", null], Column(json.Json, "error"));
        JsonObject alone = (await _lab.JsonAsync("status runs/d-killed")).AsObject();
        Assert.All(alone, pair => Assert.True(JsonNode.DeepEquals(pair.Value, json.Json[1]?[pair.Key]), pair.Key));
        Assert.Equal(before, _lab.Snapshot());
    }

    [Fact]
    public async Task One_sweep_shows_its_method_axes_and_settings()
    {
        _lab.CopySample("2/simulation", "run");
        _lab.Write("run/sweep.toml", "method = 'simulation'\nN = 16\nepsilon = '0.5..1:0.1'\nsamples = 4\n");
        string[] lines = (await _lab.RunAsync("status run")).Output.Split('\n');
        IEnumerable<string> plain = lines.Select(line => string.Join(' ', Lab.Words(line)));

        // A stored request that names no start was made when every start was planted.
        string[] expected =
            ["method simulation", "p 3", "N 16", "epsilon 0.5..1:0.1 (6 values)", "samples 4", "start planted"];
        Assert.All(expected, line => Assert.Contains(line, plain));
    }

    [Fact]
    public async Task A_queue_shows_priorities_and_states_and_says_when_nothing_runs_it()
    {
        var queue = new QueueFolder(_lab.In("lab"));
        queue.Create();
        Assert.Empty((await _lab.JsonAsync("status lab")).Items());
        QueueEntry Enter(string folder, int priority, Request request) =>
            queue.Enter(new SweepFolder(_lab.In(folder)), Sweep.From(BuiltIn.Catalog, request), priority, retry: false);

        _lab.CopySample("2/collocation", "done");
        _lab.CopySample("2/collocation", "widened");
        _lab.Write("list.csv", "T,gamma\n0.7,1\n0.8,2\n0.9,3\n");
        Sweep stored = new SweepFolder(_lab.In("done")).ReadSweep(BuiltIn.Catalog);
        Request wider = stored.Definition.OverriddenBy(Request.Of(("gamma", $"{stored.TextOf("gamma")},77")));
        QueueEntry done = Enter("done", 3, stored.Definition);
        QueueEntry refused = Enter("refused", 2, Request.Of(("T", "0.7")));
        QueueEntry listed = Enter("listed", 1, Request.Of(("points", _lab.In("list.csv"))));
        Enter("widened", -1, wider);
        _lab.Write("lab/entry-0.json", "{");
        queue.WriteState(new QueueState(Environment.MachineName, 1,
        [
            new EntryState(done.Ticket, EntryState.Finished),
            new EntryState(refused.Ticket, EntryState.Failed, "it has no room"),
            new EntryState(listed.Ticket, EntryState.Running),
        ]));

        string text = (await _lab.Start("status lab").ExitsWithAsync(1)).Output;
        Assert.Contains("No queue is running in lab, so its sweeps wait. To start it, run: iocluster queue lab", text);
        Assert.Matches(@"\ndone +3 +finished .*\nrefused +2 +failed .*it has no room\nlisted ", text);
        Assert.Matches(@"\nlisted +1 +waiting .* 0 of 3 points", text);
        Assert.Matches(@"\nlab/entry-0.json +unreadable .*\nwidened +-1 +waiting .* 4 of 6 points", text);

        File.Delete(_lab.In("lab/entry-0.json"));
        Directory.Delete(_lab.In("done"), recursive: true);
        using FileStream? held = await FileLock.TakeAsync(queue.LockFile, TestContext.Current.CancellationToken);
        JsonNode json = await _lab.JsonAsync("status lab");
        Assert.Equal(["stopped", "failed", "running", "waiting"], Column(json, "state"));
        Assert.Equal(["3", "2", "1", "-1"], Column(json, "priority"));
        Assert.Equal(["0", "0", "0", "4"], Column(json, "done"));
        Assert.Equal([null, "it has no room", null, null], Column(json, "reason"));
    }

    [Fact]
    public async Task Watching_goes_on_until_the_end_on_a_screen_and_in_a_pipe_and_stops_when_nobody_reads()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "needs util-linux's script for a terminal");
        string script = Programs.Require("script");
        string watch = Lab.ShellCommandFor("host status runs/a --watch");

        // The sweep waits for a worker, so it ends only when the test wants it to.
        Tool sweep = _lab.Start(
            "sweep --model sleepy --T 1 --gamma 0..9:1 --threads 0 --listen 127.0.0.1:0 --out runs/a");
        await _lab.StatusAsync("runs/a", status => status.Waiting is not null);
        Tool pipe = _lab.Start("host status runs --watch --json");
        string onScreen = $"stty cols 100 rows 30; {watch}";
        Tool screen = _lab.Start([script, "-qec", onScreen, "/dev/null"], ("TERM", "xterm"));
        Tool head = _lab.Start(["sh", "-c", $"{watch} | head -n 1"]);

        Assert.StartsWith("runs/a: running", (await head.ExitsWithAsync(0)).Output);
        await Wait.UntilAsync(() => pipe.Output.Contains("running") && screen.Output.Contains("running"), screen);
        _lab.Start($"host worker '{_lab.UsualJoinFile}' --threads 1");
        await Task.WhenAll(sweep.ExitsWithAsync(0), pipe.ExitsWithAsync(0), screen.ExitsWithAsync(0));

        string[] reports = pipe.Output.TrimEnd().Split('\n');
        Assert.Equal(["running"], Column(JsonNode.Parse(reports[0]), "state"));
        Assert.Equal(["finished"], Column(JsonNode.Parse(reports[^1]), "state"));
        Assert.Equal(["10"], Column(JsonNode.Parse(reports[^1]), "done"));
        Assert.Contains("\e[", screen.Output);
        Assert.Contains("runs/a: finished\r\n10 of 10 points", screen.Output);
    }

    private static IEnumerable<string?> Column(JsonNode? array, string key) =>
        array.Items().Select(item => item?[key]?.ToString());
}
