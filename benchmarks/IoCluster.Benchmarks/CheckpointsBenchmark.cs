using System.Diagnostics;
using System.Globalization;
using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>checkpoints</c>: the size of a folder with one long sample, which is stopped by Ctrl-C and saves its state again
/// and again. All that it needs is the newest state, as after the first.
/// </summary>
internal sealed class CheckpointsBenchmark : IBenchmark
{
    private const int Stops = 20;
    private const string Sweep =
        "sweep --method simulation --N 256 --T 0.62 --gamma 0 --samples 1 --step 0.002 --threads 1 --out run";

    public string Name => "checkpoints";

    public async Task RunAsync(string[] args)
    {
        foreach (Tool tool in Tool.All)
        {
            using var bench = new Workbench(tool);
            List<long> sizes = [];
            for (int stop = 0; stop < Stops; stop++)
            {
                await ComputeAndStopAsync(bench);
                sizes.Add(new DirectoryInfo(bench.In("run")).EnumerateFiles().Sum(file => file.Length));
            }

            Say($"{tool.Name}: {sizes[0]:N0} bytes after one checkpoint, and {sizes[^1]:N0} after {Stops}");
            Say($"  the most was {(double)sizes.Max() / sizes[0]:F2} times the first");
        }
    }

    private static async Task ComputeAndStopAsync(Workbench bench)
    {
        Process sweep = bench.Start(Sweep);
        while (Cpu(sweep) < 2.5)
        {
            await Task.Delay(50);
        }

        using Process interrupt = Process.Start("kill", ["-INT", sweep.Id.ToString(CultureInfo.InvariantCulture)]);
        await sweep.WaitForExitAsync();
    }
}
