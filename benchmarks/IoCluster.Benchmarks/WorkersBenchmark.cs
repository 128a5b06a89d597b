using System.Diagnostics;
using IoCluster.Benchmarks.Support;
using IoCluster.Sweeps.Scheduling;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>workers</c>: the coordinator's memory with 24 worker processes, all computing, and whether it holds them all.
/// </summary>
internal sealed class WorkersBenchmark : IBenchmark
{
    private const int Workers = 24;

    /// <summary>Longer than any time-out, so that a worker that was going to be dropped would be.</summary>
    private static readonly TimeSpan Held = TimeSpan.FromSeconds(20);

    public string Name => "workers";

    public async Task RunAsync(string[] args)
    {
        using var bench = new Workbench();
        var clock = Stopwatch.StartNew();
        Process coordinator = bench.Start(
            $"sweep --epsilon log:1e-4..1:100000 --gamma 0,log:0.1..100:999 --out run --threads 0 {Hub.Listen}");
        await bench.StatusAsync("run", status => status.Waiting is not null);
        for (int i = 0; i < Workers; i++)
        {
            bench.Start($"worker join.json --threads 1 --name w{i}");
        }

        await bench.StatusAsync(
            "run", status => status.Workers.Count(worker => worker is { Connected: true, Done: > 0 }) == Workers);
        Say($"{Workers} workers were at work {clock.Elapsed.TotalSeconds:F0} s after the start");
        int fewest = Workers;
        double silence = 0;
        clock.Restart();
        SweepStatus last = await bench.StatusAsync("run", status =>
        {
            fewest = Math.Min(fewest, status.Workers.Count(worker => worker.Connected));
            silence = Math.Max(silence, status.Workers.Max(worker => worker.SecondsSinceHeard));
            return clock.Elapsed > Held;
        });
        Say($"in the next {Held.TotalSeconds} s at least {fewest} were connected");
        Say($"  the longest silence was {silence} s");
        Say($"the coordinator's peak was {Peak(coordinator):F0} MiB, with {last.Done} points recorded");
    }
}
