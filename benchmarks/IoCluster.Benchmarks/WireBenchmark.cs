using System.Globalization;
using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>wire [WORKERS THREADS SECONDS]</c>: as <c>crowd</c>, but each worker is a real one behind its own TLS link, and
/// the coordinator is a process of its own. The workers share its machine, so its CPU says more than the cores that
/// were fed.
/// </summary>
internal sealed class WireBenchmark : IBenchmark
{
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan Measured = TimeSpan.FromSeconds(10);

    public string Name => "wire";

    public async Task RunAsync(string[] args)
    {
        string[][] usual = [["12", "8", "2.5e-5"], ["100", "8", "0.1"], ["300", "1", "0.1"]];
        string[][] crowds = args.Length > 0 ? [args] : usual;
        foreach (string[] crowd in crowds)
        {
            int workers = int.Parse(crowd[0], CultureInfo.InvariantCulture);
            double secondsPerPoint = double.Parse(crowd[2], CultureInfo.InvariantCulture);
            using var bench = new Workbench();
            var hub = new Hub(bench, Hub.EndlessGrid);
            await hub.StatusAsync(status => status.Waiting is not null);
            bench.StartBenchmark($"stand-ins {string.Join(' ', crowd)}");
            await hub.StatusAsync(status => status.Workers.Count(worker => worker.Done > 0) >= workers);
            await Task.Delay(WarmUp);

            Hub.Spell spell = await hub.WatchAsync(Measured);
            double fed = spell.PerSecond * secondsPerPoint;
            double cores = spell.CpuSeconds / spell.Seconds;
            Say($"{workers} × {crowd[1]} threads at {secondsPerPoint} s a point: {fed:F0} cores fed");
            Say($"  the coordinator took {cores:P0} of a core and {Peak(hub.Process):F0} MiB");
            Say($"  {spell.Workers} workers connected");
        }
    }
}
