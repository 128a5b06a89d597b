using System.Diagnostics;
using IoCluster.Benchmarks.Support;
using IoCluster.Cluster;
using IoCluster.Cluster.Working;
using IoCluster.Physics.Decimation;
using IoCluster.Sweeps;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>sweep</c>: a point of the standard grid through the journal, against the paper's scheme; and two threads against one.
/// </summary>
internal sealed class SweepBenchmark : IBenchmark
{
    private const int Rounds = 5;

    public string Name => "sweep";

    public async Task RunAsync(string[] args)
    {
        // The first round lets the runtime optimise everything, and is dropped. The rivals then take turns.
        Sweep grid = InProcess.StandardGrid;
        List<(double Paper, double One, double Two)> rounds = [];
        for (int round = 0; round <= Rounds; round++)
        {
            rounds.Add(
                (Median(Enumerable.Range(0, 3).Select(_ => PapersScheme())), await SecondsAsync(grid, 1),
                    await SecondsAsync(grid, 2)));
        }

        rounds.RemoveAt(0);
        double point = Median(rounds.Select(round => round.One)) / grid.Points.Count;
        Say($"the paper's scheme at M = 1024: {1e3 * Median(rounds.Select(round => round.Paper)):F1} ms");
        Say($"a point of the standard grid, journal included: {1e3 * point:F4} ms");
        Say($"  the paper's scheme takes {Median(rounds.Select(round => round.Paper * grid.Points.Count / round.One)):F0} times as long");
        Say($"two threads are {Median(rounds.Select(round => round.One / round.Two)):F2} times as fast as one");
    }

    private static double PapersScheme()
    {
        var clock = Stopwatch.StartNew();
        DecimationRun.Solve(new FullEquations(3, 0.613, 2.4), new DecimationSettings());
        return clock.Elapsed.TotalSeconds;
    }

    private static async Task<double> SecondsAsync(Sweep sweep, int threads)
    {
        using var pool = new ComputePool(InProcess.Catalog, "local", threads, long.MaxValue);
        return (await InProcess.RunAsync(sweep, new RunOptions(pool, Console.WriteLine, _ => { }))).Seconds;
    }
}
