using System.Globalization;
using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>error [quench|sizes|temperatures]</c>: the CPU time of a sweep of unequal points under <c>--error</c>, against
/// that of the one <c>--samples</c> that reaches the same worst error. Both include the tool's start.
/// </summary>
internal sealed class ErrorBenchmark : IBenchmark
{
    /// <summary>The gain is largest where the noisy points are the cheap ones, as in the first grid.</summary>
    private static readonly Dictionary<string, (string Axes, string Error, string Time)> Grids = new()
    {
        ["quench"] = ("--model quench --N 16,32,64,128 --T 0.3 --gamma 0,1 --t-max 3 --target -0.6", "3%", "t_target"),
        ["sizes"] = ("--N 16,32,64 --T 0.8 --gamma 0,3,10", "3%", "tau_alpha"),
        ["temperatures"] = ("--N 16,32,64 --T 0.65,0.8,1 --gamma 0,3", "10%", "tau_alpha"),
    };

    public string Name => "error";

    public async Task RunAsync(string[] args)
    {
        using var bench = new Workbench();
        (string axes, string error, string time) = Grids[args.FirstOrDefault("quench")];
        string sweep = $"sweep --method simulation {axes} --threads 1";
        double cpu = (await bench.CpuOfAsync($"{sweep} --error {error} --out error")).Cpu;
        double[] counts = Column(bench, "error", "samples");
        double[] errors = Errors(bench, "error", time);
        double worst = errors.Max();
        Say($"{axes} --error {error}: {counts.Min()} to {counts.Max()} samples, worst error {worst:P2}, {cpu:F1} s");

        // An error falls as 1/√n, so this is the number that brings every point to the worst error.
        int samples = (int)counts.Zip(errors, (count, own) => count * Math.Pow(own / worst, 2)).Max();
        double fixedCpu = (await bench.CpuOfAsync($"{sweep} --samples {samples} --out fixed")).Cpu;
        Say($"--samples {samples}: worst error {Errors(bench, "fixed", time).Max():P2}, {fixedCpu:F1} s");
        Say($"--error takes {cpu / fixedCpu:F2} of that, and may take 0.5");
        Environment.ExitCode = cpu <= fixedCpu / 2 ? 0 : 1;
    }

    private static double[] Errors(Workbench bench, string folder, string time) =>
        [.. Column(bench, folder, $"{time}_error").Zip(Column(bench, folder, time), (error, value) => error / value)];

    /// <summary>Only the message, which is the last column, can hold a comma.</summary>
    private static double[] Column(Workbench bench, string folder, string name)
    {
        string[][] lines = [.. File.ReadLines(bench.In($"{folder}/results.csv")).Select(line => line.Split(','))];
        int place = Array.IndexOf(lines[0], name);
        return [.. lines.Skip(1).Select(line => double.Parse(line[place], CultureInfo.InvariantCulture))];
    }
}
