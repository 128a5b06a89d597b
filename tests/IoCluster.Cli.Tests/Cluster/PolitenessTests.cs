using IoCluster.Cli.Tests.Cluster.Fixtures;
using IoCluster.Cluster.Membership;

namespace IoCluster.Cli.Tests.Cluster;

public sealed class PolitenessTests : IDisposable
{
    private readonly Site _site = new();

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task Every_thread_of_a_worker_has_the_lowest_priority()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "reads /proc");
        _site.MakeJoinFile();
        Tool worker = _site.Lab.Start("worker join.json --threads 3");
        await worker.SaysAsync("lends 3 threads");

        // In /proc/PID/task/TID/stat the thread's name is in brackets, and its niceness is the 17th field after them.
        string[] threads = Programs.Run("sh", "-c", $"cat /proc/{worker.Id}/task/*/stat 2>/dev/null; true").TrimEnd()
            .Split('\n');
        Assert.All(threads, stat => Assert.Equal("19", stat[(stat.LastIndexOf(')') + 2)..].Split(' ')[16]));
        Assert.Equal(3, threads.Count(stat => stat.Contains("(compute)", StringComparison.Ordinal)));
    }

    [Fact]
    public async Task A_worker_keeps_to_the_cores_that_it_is_given()
    {
        _site.MakeJoinFile();
        await _site.Lab.Start("host worker join.json", ("SLURM_CPUS_PER_TASK", "1")).SaysAsync("lends 1 thread ");
        await _site.Start(Programs.OnOneCore(), "host worker join.json").SaysAsync("lends 1 thread ");
    }

    [Fact]
    public async Task A_worker_hands_its_tasks_back_on_sigterm_and_ends_when_idle()
    {
        Tool coordinator = _site.Coordinator(), worker = _site.Worker("leaving");
        await _site.WorkingAsync("leaving");
        worker.Signal("TERM");
        await worker.ExitsWithAsync(143);
        Assert.Contains("handed its tasks back", worker.Error);
        await _site.WorkerAsync("leaving", status => !status.Connected);
        Assert.DoesNotContain("lost worker", coordinator.Error);

        // It outlasts its idle time for as long as there is work.
        Tool idler = _site.Lab.Start("host worker join.json --threads 1 --name idler --idle-exit 15s");
        await _site.WorkerAsync("idler", status => status.Done > 20 / 0.05);
        await _site.FinishAsync(coordinator);
        await idler.ExitsWithAsync(0);
        Assert.Contains("no task for 15 s", idler.Error);
    }

    [Fact]
    public async Task Workers_that_compute_flat_out_are_never_taken_for_dead()
    {
        Tool coordinator = _site.Lab.Start(
            "sweep --epsilon log:1e-4..1:3000 --gamma log:0.1..100:3000 --out run --threads 0 --listen 127.0.0.1:0");

        // Eight threads on one core are a machine four times overbooked, at the cost of one core to other tests.
        Tool worker = _site.Start(Programs.OnOneCore(), "host worker --wait --threads 8 --name busy");
        await _site.WorkingAsync("busy");
        await Task.Delay(1.7 * Link.Silence, TestContext.Current.CancellationToken);
        await _site.WorkingAsync("busy");
        Assert.Equal((1, 0), (worker.Times(Site.Welcome), coordinator.Times("lost worker")));
    }
}
