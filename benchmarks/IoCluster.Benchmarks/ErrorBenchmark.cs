using System.Globalization;
using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>error [ERROR]</c>: the CPU time of a sweep of unequal points under <c>--error</c>, against that of the one
/// <c>--samples</c> that reaches the same worst error. Both include the tool's start.
/// </summary>
internal sealed class ErrorBenchmark : IBenchmark
{
    private const string Grid = "--method simulation --N 16,32,64 --T 0.65,0.8,1 --gamma 0,3 --threads 1";

    /// <summary>The fixed number is sought in these steps, and the last one that fails is timed.</summary>
    private const double Growth = 1.1;

    public string Name => "error";

    public async Task RunAsync(string[] args)
    {
        using var bench = new Workbench();
        string error = args.FirstOrDefault("10%");
        double cpu = (await bench.CpuOfAsync($"sweep {Grid} --error {error} --out error")).Cpu;
        double[] counts = Column(bench, "error", "samples");
        double worst = WorstError(bench, "error");
        Say($"--error {error}: {counts.Min()} to {counts.Max()} samples, worst error {worst:P1}, {cpu:F1} s");

        // The search goes up from few samples, so it ends at the first number that is enough, even if by luck.
        int tooFew = 16;
        for (int samples = tooFew; ; samples = (int)Math.Ceiling(Growth * samples))
        {
            await bench.RunAsync($"sweep {Grid} --samples {samples} --out error");
            if (WorstError(bench, "error") <= worst)
            {
                break;
            }

            tooFew = samples;
        }

        double fixedCpu = (await bench.CpuOfAsync($"sweep {Grid} --samples {tooFew} --out fixed")).Cpu;
        Say($"--samples {tooFew}: worst error still {WorstError(bench, "fixed"):P1}, {fixedCpu:F1} s");
        Say($"--error takes {cpu / fixedCpu:F2} of that, and may take 0.5");
        Environment.ExitCode = cpu <= fixedCpu / 2 ? 0 : 1;
    }

    private static double WorstError(Workbench bench, string folder) =>
        Column(bench, folder, "tau_alpha_error")
            .Zip(Column(bench, folder, "tau_alpha"), (error, time) => error / time).Max();

    /// <summary>Only the message, which is the last column, can hold a comma.</summary>
    private static double[] Column(Workbench bench, string folder, string name)
    {
        string[][] lines = [.. File.ReadLines(bench.In($"{folder}/results.csv")).Select(line => line.Split(','))];
        int place = Array.IndexOf(lines[0], name);
        return [.. lines.Skip(1).Select(line => double.Parse(line[place], CultureInfo.InvariantCulture))];
    }
}
