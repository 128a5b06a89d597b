using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>feed</c>: the points that a coordinator takes in for each second of its CPU, TLS and journal included, from
/// worker processes that send as fast as they can. Any build has the oscillator, whose rows cost next to nothing, so
/// that is what a rival is compared on.
/// </summary>
internal sealed class FeedBenchmark : IBenchmark
{
    private const int Rounds = 3;

    /// <summary>Tasks have grown to their size by then, and the runtime has optimised what they go through.</summary>
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(6);

    private static readonly TimeSpan Measured = TimeSpan.FromSeconds(4);

    public string Name => "feed";

    public async Task RunAsync(string[] args)
    {
        for (int round = 0; round < Rounds; round++)
        {
            List<double> rates = [];
            foreach (Tool tool in Tool.All)
            {
                using var bench = new Workbench(tool);
                bench.Start($"worker {Hub.JoinFile} --wait --threads 1");
                var hub = new Hub(bench, $"--model oscillator {Hub.EndlessGrid}");
                rates.Add(await MeasureAsync($"the oscillator, {tool.Name}", hub));
            }

            if (rates.Count == 2)
            {
                Say($"  this build takes in {rates[1] / rates[0]:F1} times as much as the rival");
            }

            await MeasureReadyMadeAsync();
        }
    }

    private static async Task MeasureReadyMadeAsync()
    {
        using var bench = new Workbench();
        var hub = new Hub(bench, Hub.EndlessGrid);
        await hub.StatusAsync(status => status.Waiting is not null);
        bench.StartBenchmark("stand-ins 1 1 0");
        await MeasureAsync("ready-made rows of the default method", hub);
    }

    private static async Task<double> MeasureAsync(string what, Hub hub)
    {
        await hub.StatusAsync(status => status.UnitsDone > 0);
        await Task.Delay(WarmUp);
        Hub.Spell spell = await hub.WatchAsync(Measured);
        Say($"{what}: {spell.PerCpuSecond:N0} points for a second of CPU, {spell.PerSecond:N0} by the clock");
        Say($"  the coordinator took {Peak(hub.Process):F0} MiB");
        return spell.PerCpuSecond;
    }
}
