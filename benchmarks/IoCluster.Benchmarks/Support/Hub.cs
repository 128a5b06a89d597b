using System.Diagnostics;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Benchmarks.Support;

/// <summary>
/// A coordinator in a process of its own. It computes nothing, so all of its CPU is the cost of coordinating.
/// </summary>
internal sealed class Hub(Workbench bench, string sweep)
{
    public const string JoinFile = "join.json";

    /// <summary>With a join file of its own, so that no benchmark touches the user's.</summary>
    public const string Listen = $"--listen 127.0.0.1:0 --join-file {JoinFile}";

    /// <summary>More points than any benchmark gets through.</summary>
    public const string EndlessGrid = "--T lin:0.7..2:100000 --gamma 0,log:0.1..100:9999";

    public Process Process { get; } = bench.Start($"sweep {sweep} --out run --threads 0 {Listen}");

    public Task<SweepStatus> StatusAsync(Func<SweepStatus, bool> condition) => bench.StatusAsync("run", condition);

    /// <summary>
    /// Watches the sweep for so long. Both ends of that time are moments at which it wrote its status.
    /// </summary>
    public async Task<Spell> WatchAsync(TimeSpan time)
    {
        SweepStatus first = await NextStatusAsync();
        double cpuBefore = Workbench.Cpu(Process);
        var clock = Stopwatch.StartNew();
        await Task.Delay(time);
        SweepStatus last = await NextStatusAsync();
        int connected = last.Workers.Count(worker => worker.Connected);
        double cpu = Workbench.Cpu(Process) - cpuBefore;
        return new Spell(last.UnitsDone - first.UnitsDone, clock.Elapsed.TotalSeconds, cpu, connected);
    }

    private async Task<SweepStatus> NextStatusAsync()
    {
        long done = (await StatusAsync(_ => true)).UnitsDone;
        return await StatusAsync(status => status.UnitsDone > done);
    }

    /// <summary>
    /// What the coordinator recorded in some seconds, the CPU that it took, and the workers that it had.
    /// </summary>
    internal sealed record Spell(long Points, double Seconds, double CpuSeconds, int Workers)
    {
        public double PerSecond => Points / Seconds;

        public double PerCpuSecond => Points / CpuSeconds;
    }
}
