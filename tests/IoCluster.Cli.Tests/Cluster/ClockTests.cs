using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cli.Tests.Cluster;

/// <summary>
/// Each process gets a wall clock of its own from libfaketime, which the test sets by writing a file.
/// </summary>
public sealed class ClockTests : IDisposable
{
    private readonly string _library = Programs.Run("faketime", "-m", "now", "printenv", "LD_PRELOAD").Trim();
    private readonly Site _site = new();

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task Clocks_that_disagree_and_jump_change_nothing()
    {
        Tool coordinator = _site.Coordinator("", Clock("hub", "+3000d"));
        Tool worker = _site.Worker("adrift", Clock("desk", "-3000d"));
        await _site.WorkingAsync("adrift");
        foreach ((string hub, string desk) in new[] { ("-400d", "+400d"), ("+400d", "-400d") })
        {
            Clock("hub", hub);
            Clock("desk", desk);

            // Five seconds of work, in which both read their new clocks and exchange ten heartbeats.
            long done = _site.Status?.Done ?? 0;
            WorkerStatus status = await _site.WorkerAsync("adrift", status => status.Done > done + 100);
            Assert.InRange(status.Rate, 1, 20);
            Assert.InRange(_site.Status?.Rate ?? 0, 0.1, 100);
        }

        Assert.Equal((1, 0), (worker.Times(Site.Welcome), coordinator.Times("lost worker")));
        await _site.FinishAsync(coordinator);

        // The worker's log shows that its clock was really wrong.
        Assert.DoesNotContain($"{DateTime.Now.Year}-", worker.Error.Split('\n')[0]);
    }

    [Fact]
    public async Task A_worker_works_only_within_its_hours()
    {
        Tool coordinator = _site.Coordinator();
        Tool worker = _site.Lab.Start(
            "host worker join.json --wait --threads 1 --name owl --hours 19:00-07:00",
            Clock("desk", "@2030-01-01 12:00:00"));
        await Task.WhenAll(worker.SaysAsync("resting"), coordinator.SaysAsync("waiting for workers"));
        Assert.Equal(0, _site.Status?.Workers.Count);

        Clock("desk", "@2030-01-01 23:00:00");
        await _site.WorkingAsync("owl");
        Clock("desk", "@2030-01-02 07:00:00");
        await worker.SaysAsync("resting", times: 2);
        Assert.Contains("handed its tasks back", worker.Error);
        await _site.WorkerAsync("owl", status => !status.Connected);

        Clock("desk", "@2030-01-02 19:00:00");
        await _site.WorkingAsync("owl");
    }

    private (string, string)[] Clock(string machine, string time)
    {
        _site.Lab.Write("clock.new", time);
        File.Move(_site.Lab.In("clock.new"), _site.Lab.In(machine), overwrite: true);
        return
        [
            ("LD_PRELOAD", _library), ("FAKETIME_TIMESTAMP_FILE", _site.Lab.In(machine)),
            ("FAKETIME_CACHE_DURATION", "1"),
            ("FAKETIME_DONT_FAKE_MONOTONIC", "1"), ("FAKETIME_FORCE_MONOTONIC_FIX", "0"), ("NO_FAKE_STAT", "1"),
        ];
    }
}
