using System.Diagnostics;
using IoCluster.Benchmarks.Support;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Storage;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>queue [rate] [overtake] [share] [crowd]</c>: what a queue costs a sweep, how soon a small sweep gets past a long
/// one, how evenly equal priorities share, and the memory of a queue with 200 sweeps.
/// </summary>
internal sealed class QueueBenchmark : IBenchmark
{
    /// <summary>Points of nearly equal cost, and more of them than any measurement here gets through.</summary>
    private const string Endless = "--T lin:0.62..0.6201:100 --gamma 0,lin:2..2.001:200000";

    private const string LongSimulation = "--method simulation --N 128 --T 0.65 --gamma 0 --samples 64";

    private static readonly TimeSpan Window = TimeSpan.FromSeconds(20);

    public string Name => "queue";

    public async Task RunAsync(string[] args)
    {
        var checks = new OrderedDictionary<string, Func<Task>>
        {
            ["rate"] = RateAsync,
            ["overtake"] = OvertakeAsync,
            ["share"] = ShareAsync,
            ["crowd"] = CrowdAsync,
        };
        foreach (string name in args is [] ? [.. checks.Keys] : args)
        {
            await checks[name]();
        }
    }

    /// <summary>The two run at the same time on one thread each, so that both meet the same noise.</summary>
    private static async Task RateAsync()
    {
        using var bench = new Workbench();
        await bench.RunAsync($"sweep {Endless} --out queued --queue lab");
        Process queue = bench.Start("queue lab --threads 1");
        Process alone = bench.Start($"sweep {Endless} --out alone --threads 1");
        await WarmUpAsync(bench, "queued", "alone");
        double[] rates =
            await Task.WhenAll(PerCpuSecondAsync(bench, "queued", queue), PerCpuSecondAsync(bench, "alone", alone));
        Say($"points for a second of CPU: {rates[0]:F0} through the queue, {rates[1]:F0} alone");
        Say($"through the queue a sweep has {rates[0] / rates[1]:P1} of its rate alone");
    }

    private static async Task OvertakeAsync()
    {
        using var bench = new Workbench();
        bench.Start("queue lab --threads 0 --listen 127.0.0.1:0 --join-file join.json");
        bench.Start("worker join.json --wait --threads 1");
        await bench.RunAsync($"sweep {LongSimulation} --out long --queue lab");
        await bench.StatusAsync("long", status => status.Workers.Count > 0);
        await Task.Delay(Window / 4);
        for (int round = 0; round < 3; round++)
        {
            var clock = Stopwatch.StartNew();
            await bench.RunAsync($"sweep --T 0.62 --gamma 0..10:0.1 --out small{round} --queue lab");
            await bench.StatusAsync($"small{round}", status => status.Done > 0);
            Say($"behind a long simulation, a first result came {clock.Elapsed.TotalSeconds:F1} s after the command");
        }
    }

    /// <summary>The sweeps have the same points, so their counts are their shares of the workers' time.</summary>
    private static async Task ShareAsync()
    {
        using var bench = new Workbench();
        string[] folders = ["one", "two", "three"];
        foreach (string folder in folders)
        {
            await bench.RunAsync($"sweep {Endless} --out {folder} --queue lab");
        }

        bench.Start("queue lab --threads 0 --listen 127.0.0.1:0 --join-file join.json");
        bench.Start("worker join.json --wait --threads 1");
        bench.Start("worker join.json --wait --threads 1");
        await WarmUpAsync(bench, folders);
        long[] before = await Task.WhenAll(folders.Select(bench.NextCountAsync));
        await Task.Delay(3 * Window);
        long[] after = await Task.WhenAll(folders.Select(bench.NextCountAsync));
        double[] done = [.. after.Zip(before, (later, earlier) => (double)(later - earlier))];
        double fair = done.Average();
        Say($"in a minute, three equal sweeps had {done.Min() / fair:P0} to {done.Max() / fair:P0} of a fair share");
    }

    private static async Task CrowdAsync()
    {
        using var bench = new Workbench();
        var folder = new QueueFolder(bench.In("lab"));
        for (int number = 0; number < 200 + Lineup.MostOpen; number++)
        {
            var sweep = new SweepFolder(bench.In($"run{number}"));
            folder.Enter(sweep, InProcess.StandardGrid(), priority: 0, retry: false);
        }

        Process queue = bench.Start("queue lab --threads 2");
        int Finished() => folder.List().Count(sweep => sweep.State == EntryState.Finished);
        foreach (int finished in new[] { 1, 2 * Lineup.MostOpen, 5 * Lineup.MostOpen })
        {
            while (Finished() < finished)
            {
                await Task.Delay(1000);
            }

            double seconds = (await bench.RunAsync("status lab")).Seconds;
            Say($"{Finished()} of 208 sweeps finished: at most {Peak(queue):F0} MiB, and status takes {seconds:F2} s");
        }
    }

    private static async Task WarmUpAsync(Workbench bench, params string[] folders) =>
        await Task.WhenAll(folders.Select(folder => bench.StatusAsync(folder, status => status.Done > 200_000)));

    private static async Task<double> PerCpuSecondAsync(Workbench bench, string folder, Process process)
    {
        long before = await bench.NextCountAsync(folder);
        double cpuBefore = Cpu(process);

        // A count lags by up to a second, which would be 5% of one window.
        await Task.Delay(5 * Window);
        long after = await bench.NextCountAsync(folder);
        return (after - before) / (Cpu(process) - cpuBefore);
    }
}
