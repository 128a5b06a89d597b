using System.Diagnostics;
using IoCluster.Benchmarks.Support;
using IoCluster.Cluster.Sqlite;
using IoCluster.Sweeps.Storage;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>start</c>: short commands from start to finish, and the time to the first recorded result of a small and a huge
/// grid.
/// </summary>
internal sealed class StartBenchmark : IBenchmark
{
    public const string Huge = "--epsilon log:1e-4..1:40000 --gamma log:0.1..100:25000";

    private const string First = "--T 0.613,0.62,0.65 --gamma 0..10:0.1";

    public string Name => "start";

    /// <summary>Starts a sweep, and waits until its journal has one more block than it had.</summary>
    public static async Task<(double Seconds, Process Process)> FirstResultAsync(
        Workbench bench, string grid, string folder, RecordId after = default)
    {
        var journal = new SqliteJournal(new SweepFolder(bench.In(folder)));
        var clock = Stopwatch.StartNew();
        Process process = bench.Start($"sweep {grid} --out {folder}");
        bool HasBlock() => journal.ReadAfter(after).Any(item => item.Record is StoredBlock);
        while (!File.Exists(bench.In($"{folder}/sweep.toml")) || !HasBlock())
        {
            await Task.Delay(10);
        }

        return (clock.Elapsed.TotalSeconds, process);
    }

    public async Task RunAsync(string[] args)
    {
        foreach (string command in (string[])["solve --T 0.613 --gamma 2.4", $"sweep {First}"])
        {
            Say($"{command}: {await MedianAsync(async bench => (await bench.RunAsync(command)).Seconds):F2} s");
        }

        foreach ((string points, string grid) in new[] { ("303", First), ("10^9", Huge) })
        {
            double seconds = await MedianAsync(async bench => (await FirstResultAsync(bench, grid, "run")).Seconds);
            Say($"first recorded result of {points} points: {seconds:F2} s");
        }
    }

    private static async Task<double> MedianAsync(Func<Workbench, Task<double>> measure)
    {
        List<double> seconds = [];
        for (int round = 0; round < 7; round++)
        {
            using var bench = new Workbench();
            seconds.Add(await measure(bench));
        }

        return Median(seconds);
    }
}
