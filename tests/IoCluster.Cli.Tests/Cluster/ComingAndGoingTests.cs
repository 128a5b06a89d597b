using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cli.Tests.Cluster;

public sealed class ComingAndGoingTests : IDisposable
{
    private readonly Site _site = new();

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task A_worker_waits_for_its_coordinator_follows_a_restart_and_serves_the_next_sweep()
    {
        _site.MakeJoinFile();
        Tool early = _site.Worker("early");
        await early.SaysAsync($"127.0.0.1:{_site.Port}: no sweep is listening there");
        Tool first = _site.Coordinator();
        await _site.WorkingAsync("early");
        Tool late = _site.Worker("late");
        await _site.WorkingAsync("early", "late");

        await first.KillAsync();
        Tool second = _site.Coordinator();
        await second.SaysAsync("listening");
        Task earlyIsBack = early.SaysAsync(Site.Welcome, times: 2);
        Task lateIsBack = late.SaysAsync(Site.Welcome, times: 2);
        await Wait.WithinAsync(seconds: 30, earlyIsBack, lateIsBack);
        await _site.FinishAsync(second);

        // Another solver, folder and port. The table is that of a run on one machine, byte for byte.
        const string Grid = "sweep --T 0.6,0.613,0.65 --gamma 0..10:0.1";
        await _site.Lab.RunAsync($"{Grid} --out next --threads 0 --listen 127.0.0.1:0 --join-file join.json");
        await _site.Lab.RunAsync($"{Grid} --out alone");
        Assert.Equal(_site.Lab.Read("alone/results.csv"), _site.Lab.Read("next/results.csv"));
    }

    [Fact]
    public async Task The_coordinator_outlives_all_its_workers()
    {
        Tool coordinator = _site.Coordinator();
        Tool killed = _site.Worker("killed"), frozen = _site.Worker("frozen"), last = _site.Worker("last");
        await _site.WorkingAsync("killed", "frozen", "last");

        await killed.KillAsync();
        frozen.Signal("STOP");
        await coordinator.SaysAsync("lost worker killed");
        WorkerStatus silent = await _site.WorkerAsync("frozen", worker => !worker.Connected);
        Assert.InRange(silent.SecondsSinceHeard, 0, 30);
        await _site.WorkingAsync("last");

        // Akka's default resolver would down the coordinator 27 s after this.
        await last.KillAsync();
        await _site.WorkerAsync("last", worker => worker.SecondsSinceHeard > 40);
        Assert.Equal("waiting for workers", _site.Status?.Waiting);

        frozen.Signal("CONT");
        await _site.WorkingAsync("frozen");
        await _site.FinishAsync(coordinator);
    }
}
