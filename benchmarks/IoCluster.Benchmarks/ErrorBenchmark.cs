using System.Globalization;
using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>error [sizes|temperatures]</c>: the CPU time of a sweep of unequal points under <c>--error</c>, against that of
/// the one <c>--samples</c> that reaches the same worst error. Both include the tool's start.
/// </summary>
internal sealed class ErrorBenchmark : IBenchmark
{
    /// <summary>In the first grid the noisy points are the cheap ones. In the second they are also the dearest.</summary>
    private static readonly Dictionary<string, (string Axes, string Error)> Grids = new()
    {
        ["sizes"] = ("--N 16,32,64 --T 0.8 --gamma 0,3,10", "3%"),
        ["temperatures"] = ("--N 16,32,64 --T 0.65,0.8,1 --gamma 0,3", "10%"),
    };

    public string Name => "error";

    public async Task RunAsync(string[] args)
    {
        using var bench = new Workbench();
        (string axes, string error) = Grids[args.FirstOrDefault("sizes")];
        string sweep = $"sweep --method simulation {axes} --threads 1";
        double cpu = (await bench.CpuOfAsync($"{sweep} --error {error} --out error")).Cpu;
        double[] counts = Column(bench, "error", "samples");
        double[] errors = Errors(bench, "error");
        double worst = errors.Max();
        Say($"{axes} --error {error}: {counts.Min()} to {counts.Max()} samples, worst error {worst:P2}, {cpu:F1} s");

        // An error falls as 1/√n, so this is the number that brings every point to the worst error.
        int samples = (int)counts.Zip(errors, (count, own) => count * Math.Pow(own / worst, 2)).Max();
        double fixedCpu = (await bench.CpuOfAsync($"{sweep} --samples {samples} --out fixed")).Cpu;
        Say($"--samples {samples}: worst error {Errors(bench, "fixed").Max():P2}, {fixedCpu:F1} s");
        Say($"--error takes {cpu / fixedCpu:F2} of that, and may take 0.5");
        Environment.ExitCode = cpu <= fixedCpu / 2 ? 0 : 1;
    }

    private static double[] Errors(Workbench bench, string folder) =>
    [
        .. Column(bench, folder, "tau_alpha_error")
            .Zip(Column(bench, folder, "tau_alpha"), (error, time) => error / time),
    ];

    /// <summary>Only the message, which is the last column, can hold a comma.</summary>
    private static double[] Column(Workbench bench, string folder, string name)
    {
        string[][] lines = [.. File.ReadLines(bench.In($"{folder}/results.csv")).Select(line => line.Split(','))];
        int place = Array.IndexOf(lines[0], name);
        return [.. lines.Skip(1).Select(line => double.Parse(line[place], CultureInfo.InvariantCulture))];
    }
}
