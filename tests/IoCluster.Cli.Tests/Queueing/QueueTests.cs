using System.Text.Json.Nodes;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Models;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Storage;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Queueing;

/// <summary><c>iocluster queue</c> and <c>sweep --queue</c>, as real processes.</summary>
public sealed class QueueTests : IDisposable
{
    /// <summary>One point, which takes longer than any test.</summary>
    private const string OneLongPoint = "sweep --model sleepy --seconds 3000 --T 0.5 --gamma 0";

    private readonly Site _site = new();

    private Lab Lab => _site.Lab;

    private QueueFolder Queue => new(Lab.In("lab"));

    private string Listening => $"host queue lab --threads 0 --listen 127.0.0.1:{_site.Port} --join-file join.json";

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task Three_solvers_give_the_tables_of_calm_sweeps_through_kills_of_workers_and_of_the_queue()
    {
        var sweeps = new Dictionary<string, string>
        {
            ["grid"] = "--T 0.62,0.7 --gamma 0..10:0.25",
            ["samples"] = "--method simulation --N 12 --T 0.9 --gamma 0,2 --samples 8",
            ["quench"] = "--model quench --p 3+4 --T 0 --gamma 0..1:0.1 --t-max 1",
        };
        Task calm = Task.WhenAll(sweeps.Select(sweep => Lab.RunAsync($"sweep {sweep.Value} --out calm-{sweep.Key}")));
        await Task.WhenAll(sweeps.Select(sweep => Lab.RunAsync($"sweep {sweep.Value} --out {sweep.Key} --queue lab")));
        await calm;

        // These workers stall after some units, so every kill comes with work in hand and work left.
        Tool queue = Lab.Start(Listening);
        Tool first = _site.Worker("first", (Fault.StallAfter, "4"));
        Tool second = _site.Worker("second", (Fault.StallAfter, "4"));
        await Task.WhenAll(first.SaysAsync(Fault.Stalled), second.SaysAsync(Fault.Stalled));
        await first.KillWhileItRunsAsync();
        await queue.SaysAsync("lost worker first");
        await queue.KillWhileItRunsAsync();
        Assert.All(Queue.List(), sweep => Assert.Equal(QueueFolder.NoQueueRuns, sweep.Reason));

        queue = Lab.Start(Listening);
        await second.SaysAsync(Site.Welcome, times: 2);
        await second.KillWhileItRunsAsync();
        _site.Worker("third");
        _site.Worker("fourth");
        await Task.WhenAll(sweeps.Keys.Select(name => StateAsync(name, EntryState.Finished)));

        Assert.All(sweeps.Keys, name =>
        {
            Assert.Equal(Lab.Read($"calm-{name}/results.csv"), Lab.Read($"{name}/results.csv"));
            Lab.AssertNothingStoredTwice(name);
        });
        queue.Signal("TERM");
        await queue.ExitsWithAsync(143);
    }

    [Fact]
    public async Task A_small_sweep_overtakes_a_long_one_which_can_then_be_changed_and_removed()
    {
        Tool queue = Lab.Start("host queue lab --threads 1");
        await Lab.RunAsync($"{OneLongPoint} --out long --queue lab");
        await StateAsync("long", EntryState.Running);

        // The only thread is in the middle of the long point.
        await Lab.RunAsync("sweep --model sleepy --T 0.5 --gamma 0..9:1 --out small --queue lab");
        await StateAsync("small", EntryState.Finished);
        Assert.Equal(10, Lab.Results("small").Count);

        await Lab.RunAsync("host sweep long --queue lab --priority 4");
        Tool changed = await Lab.RunAsync("host sweep long --queue lab --seconds 0.02 --gamma 0..99999:1");
        Assert.Contains("Changed long in the queue lab, with priority 4", changed.Output);
        long seen = (await Lab.StatusAsync("long", status => status is { Points: 100_000, Done: > 0 })).Done;
        Assert.Equal(1, queue.Times("long: stopping"));

        await Lab.RunAsync("queue lab --remove long");
        await queue.SaysAsync("long: stopped", times: 2);
        Assert.InRange(Lab.Results("long").Count, seen, 99_999);
        Assert.Equal([Real("small")], Queue.List().Select(sweep => sweep.Folder));
        Tool again = await Lab.Start("queue lab --remove long").ExitsWithAsync(2);
        Assert.Contains("is not in the queue lab", again.Error);
    }

    [Fact]
    public async Task A_sweep_that_fails_or_is_in_use_stops_no_other()
    {
        Enter("moved", ("T", "0.7"));
        Enter("foreign", ("T", "0.7"));
        Enter("large", ("T", "0.9"), ("method", "simulation"), ("N", "400"));
        Enter("sound", ("T", "0.7"));
        Enter("busy", ("T", "0.7"));
        Directory.Delete(Lab.In("moved"), recursive: true);
        Lab.Write("foreign/results.csv", "mine");
        Lab.Write("lab/entry-0000000000000000.json", "{");
        Tool other = Lab.Start($"{OneLongPoint} --out busy");
        await Lab.StatusAsync("busy", status => status.Points > 0);

        Tool queue = Lab.Start("host queue lab --memory 10M");

        await StateAsync("sound", EntryState.Finished);
        Assert.Contains("has no folder", (await StateAsync("moved", EntryState.Failed)).Reason);
        Assert.Contains("would be overwritten", (await StateAsync("foreign", EntryState.Failed)).Reason);
        Assert.Contains("--memory is 10M", (await StateAsync("large", EntryState.Failed)).Reason);
        Assert.Equal("mine", Lab.Read("foreign/results.csv"));
        await queue.SaysAsync("this entry cannot be read");
        await queue.SaysAsync("busy: waiting, since");
        await other.KillWhileItRunsAsync();
        await StateAsync("busy", EntryState.Finished);
        Assert.Equal(Lab.Read("sound/results.csv"), Lab.Read("busy/results.csv"));

        Tool twin = await Lab.Start("queue lab").ExitsWithAsync(2);
        Assert.Contains($"already running, as process {queue.Id}", twin.Error);
    }

    [Fact]
    public async Task A_worker_with_another_revision_of_one_solver_stays_for_the_queues_other_sweeps()
    {
        Enter("grid", ("T", "0.7"));
        Enter("quench", ("T", "0"), ("model", "quench"));
        Assert.NotEqual(CollocationSolver.Kind.Revision, QuenchSolver.Kind.Revision);
        Tool queue = Lab.Start(Listening);

        Tool worker = _site.Worker("old", (Fault.Revision, $"{CollocationSolver.Kind.Revision}"));

        await queue.SaysAsync("quench: worker old gets no task of this sweep");
        await StateAsync("grid", EntryState.Finished);
        Assert.False(worker.HasExited);
    }

    [Fact]
    public async Task A_sweep_waits_for_a_queue_says_so_and_can_be_changed_meanwhile()
    {
        Lab.Write("list.csv", "T,gamma\n0.7,1\n0.8,2\n");
        Tool entered = await Lab.RunAsync("sweep --points list.csv --out listed --queue lab");
        Assert.Contains("No queue is running in lab, so this sweep waits", entered.Error);
        await Lab.RefusedAsync("export listed", "was entered in the queue", "has not begun");
        File.Delete(Lab.In("list.csv"));

        JsonNode changed = await Lab.JsonAsync("sweep listed --threshold 0.2 --queue lab --priority -3");
        Assert.Equal((-3, false), ((int?)changed["priority"], (bool?)changed["queue_is_running"]));
        Lab.Start("queue lab --threads 1");

        await StateAsync("listed", EntryState.Finished);
        Assert.Equal([1, 2], Lab.Results("listed").Select(row => row.Number("gamma")));
        Assert.Contains("threshold = 0.2", Lab.Read("listed/sweep.toml"));
        Assert.False(File.Exists(new SweepFolder(Lab.In("listed")).QueuedFile));
    }

    [Theory]
    [InlineData("sweep --T nonsense --out run --queue lab", "--T")]
    [InlineData("sweep --T 0.7 --out run --priority 1", "Name one with --queue")]
    [InlineData("sweep --T 0.7 --out lab --queue lab", "both the queue and a sweep")]
    [InlineData("sweep --T 0.7 --out run --queue lab --threads 2", "the queue decides")]
    [InlineData("queue lab --threads 0", "needs --listen")]
    public Task A_request_that_is_refused_leaves_nothing_behind(string command, string why) =>
        Lab.RefusedAsync(command, why);

    [Fact]
    public void Sweeps_that_are_entered_at_the_same_moment_are_all_kept()
    {
        using var together = new Barrier(8);
        void EnterWithTheOthers(int user)
        {
            together.SignalAndWait();
            Enter($"run{user}", ("T", "0.7"));
        }

        Thread[] users = [.. Enumerable.Range(0, 8).Select(user => new Thread(() => EnterWithTheOthers(user)))];
        Array.ForEach(users, user => user.Start());
        Array.ForEach(users, user => user.Join());

        Assert.Equal(8, Queue.List().Count(sweep => sweep.State == EntryState.Waiting));
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("""{"folder": null}""")]
    public void An_entry_with_no_folder_is_listed_as_unreadable(string text)
    {
        Queue.Create();
        Lab.Write("lab/entry-0.json", text);

        Assert.Contains("this entry cannot be read", Assert.Single(Queue.List()).Reason);
    }

    private string Real(string folder) => QueueFolder.FullPath(new SweepFolder(Lab.In(folder)));

    private void Enter(string folder, params (string, string)[] options)
    {
        Sweep sweep = Sweep.From(BuiltIn.Catalog, Request.Of(options));
        Queue.Enter(new SweepFolder(Lab.In(folder)), sweep, priority: null, retry: false);
    }

    private Task<QueuedSweep> StateAsync(string folder, string state) => Wait.ForAsync(
        () => Queue.List().FirstOrDefault(sweep => sweep.Folder == Real(folder) && sweep.State == state),
        $"{folder} to be {state}");
}
