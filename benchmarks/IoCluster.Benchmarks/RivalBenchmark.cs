using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>rival</c>: the CPU for a point of the standard grid on one thread, with journal, table and picture, beside that
/// of the build that RIVAL names. Start-up is left out, by taking the difference of a large sweep and a small one.
/// </summary>
internal sealed class RivalBenchmark : IBenchmark
{
    private const int Rounds = 3;
    private const int Gammas = 1000;
    private const int FewTemperatures = 20;
    private const int ManyTemperatures = 220;
    private const string Avx512Switch = "DOTNET_EnableAVX512";

    public string Name => "rival";

    public async Task RunAsync(string[] args)
    {
        foreach (bool allowsAvx512 in (bool[])[true, false])
        {
            Environment.SetEnvironmentVariable(Avx512Switch, allowsAvx512 ? "1" : "0");
            Dictionary<Tool, List<double>> rounds = Tool.All.ToDictionary(tool => tool, _ => new List<double>());
            for (int round = 0; round < Rounds; round++)
            {
                foreach (Tool tool in Tool.All)
                {
                    rounds[tool].Add(await SecondsPerPointAsync(tool));
                }
            }

            string registers = allowsAvx512 ? "this machine's best registers" : "without AVX-512";
            Say($"{registers}, the median of {Rounds} rounds");
            foreach ((Tool tool, List<double> seconds) in rounds)
            {
                double[] gains = [.. rounds[Tool.All[0]].Zip(seconds, (first, own) => first / own)];
                string range = FormattableString.Invariant($"{gains.Min():F2} to {gains.Max():F2}");
                Say($"  {tool.Name}: {1e6 * Median(seconds):F1} µs, {Median(gains):F2} times as fast ({range})");
            }
        }
    }

    private static async Task<double> SecondsPerPointAsync(Tool tool)
    {
        using var bench = new Workbench(tool);
        async Task<double> CpuAsync(int temperatures)
        {
            string grid = $"--epsilon log:1e-4..1:{temperatures} --gamma 0,log:0.1..100:{Gammas - 1}";
            return (await bench.CpuOfAsync($"sweep {grid} --threads 1 --out grid{temperatures}")).Cpu;
        }

        double more = await CpuAsync(ManyTemperatures) - await CpuAsync(FewTemperatures);
        return more / ((ManyTemperatures - FewTemperatures) * Gammas);
    }
}
