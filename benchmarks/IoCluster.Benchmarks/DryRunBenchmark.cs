using System.Text.Json.Nodes;
using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>dry-run</c>: the cost that a dry run foretells, against the time that the sweep then takes on one thread.
/// </summary>
internal sealed class DryRunBenchmark : IBenchmark
{
    private static readonly string[] Grids =
    [
        "--p 3,4 --epsilon log:1e-4..1:100 --gamma 0,log:0.1..100:999",
        "--T 0.5..3:0.005 --gamma 0,log:0.1..300:500 --until decay",
        "--method decimation --T 0.613,0.62,0.7,1 --gamma 0..2.4:0.2",
        "--method simulation --T 0.7",
        "--method simulation --N 24,48 --T 0.66,1.5 --gamma 0,10 --samples 32",
        "--method simulation --p 4 --N 32 --T 0.7 --gamma 0,1,3",
        "--method simulation --p 2 --N 256 --T 1.2 --gamma 0,3 --samples 64",
        "--method simulation --until escape --N 32,64 --T 0.55 --gamma 0,10 --samples 32",
    ];

    public string Name => "dry-run";

    public async Task RunAsync(string[] args)
    {
        foreach (string grid in Grids)
        {
            using var bench = new Workbench();
            JsonNode? cost = JsonNode.Parse((await bench.RunAsync($"sweep {grid} --dry-run --json")).Output);
            double foretold = 3600 * ((double?)cost?["core_hours"] ?? 0);
            string bound = (bool?)cost?["is_lower_bound"] == true ? "more than " : "";
            double taken = (await bench.RunAsync($"sweep {grid} --threads 1")).Seconds;
            Say($"{grid}: {bound}{foretold:F1} s foretold, {taken:F1} s taken, a ratio of {foretold / taken:F2}");
        }
    }
}
