using System.Diagnostics;
using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>idle</c>: the CPU time of a worker that has no coordinator, and of one that is connected but has no task.
/// </summary>
internal sealed class IdleBenchmark : IBenchmark
{
    public string Name => "idle";

    public async Task RunAsync(string[] args)
    {
        using var bench = new Workbench();
        await bench.RunAsync("sweep --T 0.7 --out over --listen 127.0.0.1:0 --join-file over.json");
        Process alone = bench.Start("worker over.json");

        // No sample of this sweep fits in that worker's memory.
        bench.Start($"sweep --method simulation --T 0.7 --N 128 --out run --threads 0 {Hub.Listen}");
        Process connected = bench.Start("worker join.json --wait --memory 1M");
        await bench.StatusAsync("run", status => status.Workers.Any(worker => worker.Connected));
        await Task.Delay(TimeSpan.FromSeconds(5));

        TimeSpan first = alone.TotalProcessorTime;
        TimeSpan second = connected.TotalProcessorTime;
        Stopwatch clock = Stopwatch.StartNew();
        await Task.Delay(TimeSpan.FromSeconds(30));
        alone.Refresh();
        connected.Refresh();
        Say($"waiting for a coordinator: {(alone.TotalProcessorTime - first) / clock.Elapsed:P1} of a core");
        Say($"connected, with no task: {(connected.TotalProcessorTime - second) / clock.Elapsed:P1} of a core");
    }
}
