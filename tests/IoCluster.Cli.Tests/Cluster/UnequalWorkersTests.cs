using System.Text.Json.Nodes;
using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Sweeps.Scheduling;
using IoCluster.TestHost;

namespace IoCluster.Cli.Tests.Cluster;

public sealed class UnequalWorkersTests : IDisposable
{
    private readonly Site _site = new();

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task The_end_waits_neither_for_a_slow_worker_nor_for_one_that_hangs()
    {
        Tool coordinator = _site.Coordinator();
        _site.Worker("normal");
        _site.Worker("slow", (Fault.SlowerBy, "20"));
        Tool hung = _site.Worker("hung", (Fault.HangAll, "1"));

        // Its point takes an hour, and shows progress all the while, so its lease never runs out.
        const string Crawling = "host worker join.json --wait --threads 1 --name crawling";
        Tool crawling = _site.Start([], Crawling, (Fault.SlowerBy, "72000"));
        Task othersWork = _site.WorkingAsync("normal", "slow");
        await Task.WhenAll(hung.SaysAsync(Site.Welcome), crawling.SaysAsync(Site.Welcome), othersWork);

        JsonNode status = await _site.Lab.JsonAsync("host status run");
        Dictionary<string, double> rates = (status["workers"]?.AsArray() ?? [])
            .ToDictionary(worker => (string?)worker?["name"] ?? "", worker => (double?)worker?["rate"] ?? double.NaN);
        Assert.InRange(rates["slow"], 0.01, 1);
        Assert.InRange(rates["normal"], rates["slow"], 20);

        await _site.FinishAsync(coordinator);
        Assert.All(_site.Status?.Workers.Where(worker => worker.Name is "hung" or "crawling") ?? [], worker =>
            Assert.Equal(0, worker.Done));
    }

    [Fact]
    public async Task A_point_that_kills_every_worker_fails_alone()
    {
        Tool coordinator = _site.Lab.Start(
            "sweep --model sleepy --seconds 0.05 --T 0.5 --gamma 1..60:1 --out run --threads 0 " +
            "--listen 127.0.0.1:0 --join-file join.json");
        await Task.WhenAll(KeepStartingAsync("one"), KeepStartingAsync("other"));
        await coordinator.ExitsWithAsync(3);
        var failed = Assert.Single(_site.Lab.Results("run"), row => row["status"] != "ok");
        Assert.Equal(("23", "failed"), (failed["gamma"], failed["status"]));
        Assert.Equal(60, _site.Lab.Results("run").Count);

        async Task KeepStartingAsync(string name)
        {
            for (int starts = 0; !coordinator.HasExited; starts++)
            {
                Assert.InRange(starts, 0, 20);
                Tool worker = _site.Worker(name, (Fault.CrashAt, "23"));
                await Wait.UntilAsync(() => worker.HasExited || coordinator.HasExited, coordinator);
            }
        }
    }

    [Fact]
    public async Task Workers_that_are_wrong_failing_or_of_another_revision_record_nothing()
    {
        Tool coordinator = _site.Coordinator();
        _site.Worker("sound");
        await _site.WorkingAsync("sound");
        _site.Worker("failing", (Fault.ThrowAll, "1"));
        Tool wrong = _site.Worker("wrong", (Fault.WrongBy, "1.000001"));
        Tool newer = _site.Worker("newer", (Fault.Revision, "2"));

        await Task.WhenAll(wrong.ExitsWithAsync(2), newer.ExitsWithAsync(2));
        Assert.Contains("known point", wrong.Error);
        await coordinator.SaysAsync("worker newer is refused");
        Assert.All([newer, coordinator], side => Assert.Matches("revision 2 of sleepy.* revision 1", side.Error));

        WorkerStatus failing = await _site.WorkerAsync("failing", worker => worker.SetAside is not null);
        Assert.Equal(0, failing.Done);
        string status = (await _site.Lab.RunAsync("host status run")).Output;
        Assert.All(["failing", "wrong", "newer"], name => Assert.Matches($"{name} .*set aside", status));
        await _site.FinishAsync(coordinator);
    }
}
