using System.Diagnostics;
using IoCluster.Benchmarks.Support;
using IoCluster.Cluster;
using IoCluster.Cluster.Working;
using IoCluster.Physics;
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
        List<(double Paper, double One, double Two, double Ideal)> rounds = [];
        for (int round = 0; round <= Rounds; round++)
        {
            double paper = Median(Enumerable.Range(0, 3).Select(_ => PapersScheme()));
            rounds.Add((paper, await SecondsAsync(grid, 1), await SecondsAsync(grid, 2), Bare(grid, 1) / Bare(grid, 2)));
        }

        rounds.RemoveAt(0);
        double point = Median(rounds.Select(round => round.One)) / grid.Points.Count;
        double ratio = Median(rounds.Select(round => round.Paper * grid.Points.Count / round.One));
        Say($"the paper's scheme at M = 1024: {1e3 * Median(rounds.Select(round => round.Paper)):F1} ms");
        Say($"a point of the standard grid, journal included: {1e3 * point:F4} ms, 1/{ratio:F0} of that");
        Say($"two threads are {Median(rounds.Select(round => round.One / round.Two)):F2} times as fast as one");
        Say($"  with the bare solver, which is the most this machine allows: {Median(rounds.Select(round => round.Ideal)):F2}");
        rounds.ForEach(round => Say($"  a round: {round.One:F2} s, {round.Two:F2} s on two threads; bare ratio {round.Ideal:F2}"));
    }

    /// <summary>The seconds that plain threads take for every fourth point, with no sweep around the solver.</summary>
    private static double Bare(Sweep sweep, int threads)
    {
        var clock = Stopwatch.StartNew();
        long next = -1;
        Thread[] team = [.. Enumerable.Range(0, threads).Select(_ => new Thread(() =>
        {
            var solver = new PSpinSolver();
            for (long index; (index = 4 * Interlocked.Increment(ref next)) < sweep.Points.Count;)
            {
                double[] point = sweep.Points.PointAt(index);
                solver.Solve((int)point[0], point[1], point[2]);
            }
        }))];
        Array.ForEach(team, thread => thread.Start());
        Array.ForEach(team, thread => thread.Join());
        return clock.Elapsed.TotalSeconds;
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
