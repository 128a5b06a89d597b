using System.Diagnostics;
using System.Globalization;
using IoCluster.Benchmarks.Support;
using IoCluster.Cluster.Sqlite;
using IoCluster.Sweeps.Storage;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>scale [MILLIONS]</c>: time, memory and journal size of a million points and of ten million, and memory at 10⁹.
/// </summary>
internal sealed class ScaleBenchmark : IBenchmark
{
    public string Name => "scale";

    public async Task RunAsync(string[] args)
    {
        int millions = args.Length == 1 ? int.Parse(args[0], CultureInfo.InvariantCulture) : 10;
        double one = await MeasureAsync(1);
        double many = millions > 1 ? await MeasureAsync(millions) : one;
        Say($"{millions} million points take {many / one:F1} times as long as one million");

        using var bench = new Workbench();
        Process huge = bench.Start($"sweep {StartBenchmark.Huge} --out run");
        long done = (await bench.StatusAsync("run", status => status.Done > 500_000)).Done;
        Say($"a grid of 10^9 points, after {done} of them: {Peak(huge):F0} MiB");
    }

    private static async Task<double> MeasureAsync(int millions)
    {
        using var bench = new Workbench();
        string grid = $"--epsilon log:1e-4..1:{1000 * millions} --gamma 0,log:0.1..100:999";
        double cpuBefore = CpuOfEndedChildren();
        (double seconds, double peak, _) = await bench.RunAsync($"sweep {grid} --out run");
        double sweepCpu = CpuOfEndedChildren() - cpuBefore;
        double bytes = new FileInfo(bench.In("run/journal.db")).Length / (1e6 * millions);
        Say($"{millions} million points, table and picture included: {seconds:F1} s, {peak:F0} MiB");
        Say($"  {bytes:F0} bytes a point in the journal");

        File.Delete(bench.In("run/results.csv"));
        (double Seconds, double Peak, string) export = await bench.RunAsync("export run --output table.csv");
        Say($"  export: {export.Seconds:F1} s, {export.Peak:F0} MiB");
        double exportCpu = CpuOfEndedChildren() - cpuBefore - sweepCpu;
        Say($"  its {exportCpu:F1} s of CPU are 1/{(sweepCpu - exportCpu) / exportCpu:F0} of the rest of the sweep");

        RecordId last = new SqliteJournal(new SweepFolder(bench.In("run"))).ReadAfter().Last().Id;
        (double back, Process resumed) = await StartBenchmark.FirstResultAsync(bench, $"{grid} --p 3,4", "run", last);
        Say($"  started again with a wider grid: back at work after {back:F1} s, in {Peak(resumed):F0} MiB");
        return seconds;
    }
}
