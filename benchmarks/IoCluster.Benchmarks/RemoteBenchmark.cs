using System.Diagnostics;
using IoCluster.Benchmarks.Support;
using IoCluster.Cluster;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Sqlite;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>remote</c>: one thread in a worker process, over TLS on loopback, against one thread in the coordinator.
/// </summary>
internal sealed class RemoteBenchmark : IBenchmark
{
    public string Name => "remote";

    public async Task RunAsync(string[] args)
    {
        // The standard grid with twice the temperatures. One worker serves all rounds, and the first only warms both
        // sides up.
        Sweep sweep = InProcess.StandardGrid(200);
        using var bench = new Workbench();
        using var pool = new ComputePool(InProcess.Catalog, "local", threads: 1, long.MaxValue);
        bench.Start("worker join.json --wait --threads 1");
        List<double> ratios = [];
        for (int round = 0; round < 8; round++)
        {
            Sweep grid = round == 0 ? InProcess.StandardGrid() : sweep;
            double local = await RateAsync(grid, bench.In($"local{round}"), pool, null);
            using var reception = new Reception(new HostPort("127.0.0.1", 0), [], bench.In("join.json"));
            double remote = await RateAsync(grid, bench.In($"remote{round}"), null, reception);
            if (round > 0)
            {
                ratios.Add(remote / local);
                Say($"local {local:F0} points/s, remote {remote:F0} points/s: {remote / local:P0}");
            }
        }

        Say($"a remote thread has {Median(ratios):P0} of the rate of a local one (median)");
    }

    /// <summary>
    /// Points recorded a second, from the moment that the thread has its first task to the last commit.
    /// </summary>
    private static async Task<double> RateAsync(Sweep sweep, string path, ComputePool? pool, Reception? reception)
    {
        var clock = new Stopwatch();
        long before = 0;
        void Show(SweepStatus status)
        {
            if (!clock.IsRunning && status.UnitsDone > 0)
            {
                before = status.UnitsDone;
                clock.Start();
            }
        }

        var folder = new SweepFolder(path);
        await using var station = new Station(pool, reception);
        var options = new RunnerOptions(station, _ => { }, Show);
        var journal = new SqliteJournal(folder);
        await using SweepRunner runner = await SweepRunner.OpenAsync(folder, journal, options, default);
        SweepStatus end = (await runner.RunAsync(runner.Read(sweep, retry: false, default), default)).Status;
        return (end.UnitsDone - before) / clock.Elapsed.TotalSeconds;
    }
}
