using System.Globalization;
using IoCluster.Benchmarks.Support;
using IoCluster.Cluster.Lending;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>stand-ins WORKERS THREADS SECONDS</c>, which other benchmarks start: real workers, each with its own TLS link and
/// actor system, whose threads sleep so many seconds for a point of the default method and send a ready-made row.
/// </summary>
internal sealed class StandInWorkers : IBenchmark
{
    public string Name => "stand-ins";

    public async Task RunAsync(string[] args)
    {
        int workers = int.Parse(args[0], CultureInfo.InvariantCulture);
        int threads = int.Parse(args[1], CultureInfo.InvariantCulture);
        var catalog = new Catalog([FreeSolver.AsCollocation(double.Parse(args[2], CultureInfo.InvariantCulture))]);

        // A worker's actor system takes a thread of the pool while it starts.
        ThreadPool.SetMinThreads(8 + (workers / 10), 8);
        List<Task> lenders = [];
        for (int i = 0; i < workers; i++)
        {
            var joined = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            var pool = new ComputePool(catalog, $"w{i}", threads, long.MaxValue);
            lenders.Add(new Lender(Hub.JoinFile, pool, _ => joined.TrySetResult()).RunAsync(default));
            await joined.Task;
        }

        await Task.WhenAll(lenders);
    }
}
