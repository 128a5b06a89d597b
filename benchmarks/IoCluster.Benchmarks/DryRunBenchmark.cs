using System.Text.Json.Nodes;
using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>dry-run</c>: the cost that a dry run foretells, against the time that the sweep then takes on one thread.
/// </summary>
internal sealed class DryRunBenchmark : IBenchmark
{
    public string Name => "dry-run";

    public async Task RunAsync(string[] args)
    {
        foreach (string grid in (string[])
        [
            "--p 3,4 --epsilon log:1e-4..1:100 --gamma 0,log:0.1..100:999",
            "--T 0.5..3:0.005 --gamma 0,log:0.1..300:500 --until decay",
            "--method decimation --T 0.613,0.62,0.7,1 --gamma 0..2.4:0.2",
        ])
        {
            using var bench = new Workbench();
            double foretold = 3600 * (
                (double?)JsonNode.Parse((await bench.RunAsync($"sweep {grid} --dry-run --json")).Output)?["core_hours"] ?? 0);
            double taken = (await bench.RunAsync($"sweep {grid} --threads 1")).Seconds;
            Say($"{grid}: {foretold:F1} s foretold, {taken:F1} s taken, a ratio of {foretold / taken:F2}");
        }
    }
}
