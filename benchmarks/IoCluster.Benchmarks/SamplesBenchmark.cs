using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>samples</c>: a coordinator's CPU for many samples of one small simulation, table included. That for a few samples
/// is its start-up, and is taken off.
/// </summary>
internal sealed class SamplesBenchmark : IBenchmark
{
    private const int Few = 10;
    private const string Simulation = "--method simulation --N 8 --T 2 --gamma 0";

    public string Name => "samples";

    public async Task RunAsync(string[] args)
    {
        foreach (Tool tool in Tool.All)
        {
            double startUp = await CpuAsync(tool, Few);
            Say($"{tool.Name}: {startUp:F2} s for {Few} samples");
            foreach (int samples in (int[])[1000, 3000, 10_000])
            {
                double more = await CpuAsync(tool, samples) - startUp;
                Say($"  {samples} samples take {more:F2} s more, or {1e3 * more / samples:F3} ms each");
            }
        }
    }

    /// <summary>The median of three.</summary>
    private static async Task<double> CpuAsync(Tool tool, int samples)
    {
        List<double> rounds = [];
        for (int round = 0; round < 3; round++)
        {
            using var bench = new Workbench(tool);
            bench.Start($"worker {Hub.JoinFile} --wait --threads 1");
            string sweep = $"sweep {Simulation} --samples {samples} --out run --threads 0 {Hub.Listen}";
            rounds.Add((await bench.CpuOfAsync(sweep)).Cpu);
        }

        return Median(rounds);
    }
}
