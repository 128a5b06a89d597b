using System.Diagnostics;
using IoCluster.Benchmarks.Support;
using IoCluster.Cluster;
using IoCluster.Cluster.Working;
using IoCluster.Physics;
using IoCluster.Sweeps;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>sweep [million]</c>: a point of the standard grid through the journal, against the paper's scheme; and two
/// threads against one. With <c>million</c> the grid has ten times the temperatures, so that a sweep's first and last
/// moments count for less.
/// </summary>
internal sealed class SweepBenchmark : IBenchmark
{
    public string Name => "sweep";

    public async Task RunAsync(string[] args)
    {
        // The first round lets the runtime optimise everything, and is dropped. The rivals then take turns, each for a
        // second or two, since a virtual machine changes its speed about that often.
        bool isMillion = args is ["million"];
        Sweep grid = isMillion ? InProcess.StandardGrid(1000) : InProcess.StandardGrid();
        int count = isMillion ? 3 : 11;
        List<Round> rounds = [];
        for (int round = 0; round <= count; round++)
        {
            double paper = SchemeSeconds();
            InProcess.Timed one = await TimeAsync(grid, 1);
            InProcess.Timed two = await TimeAsync(grid, 2);
            double computing = two.CpuSeconds[..2].Sum();
            double ofBothCores = computing / (2 * two.Seconds);
            double ofProcess = computing / two.CpuSeconds.Sum();
            rounds.Add(new Round(paper, one.Seconds, two.Seconds, Bare(grid, 2), ofBothCores, ofProcess));
        }

        rounds.RemoveAt(0);
        string Spread(Func<Round, double> figure, string format) => MedianAndRange(rounds.Select(figure), format);
        long points = grid.Points.Count;
        Say($"the median of {count} rounds, and their range");
        Say($"the paper's scheme at M = 1024, in ms: {Spread(round => 1e3 * round.Paper, "F1")}");
        string perPoint = Spread(round => 1e3 * round.One / points, "F4");
        string pointsPerScheme = Spread(round => round.Paper * points / round.One, "F0");
        Say($"a point of the standard grid, journal included, in ms: {perPoint}");
        Say($"  so many points take as long as the paper's scheme: {pointsPerScheme}");
        Say($"two threads against one: {Spread(round => round.One / round.Two, "F2")}");
        string ofBare = Spread(round => round.BareTwo / round.Two, "P0");
        Say($"  their share of the rate of two bare threads, with no sweep: {ofBare}");
        Say($"  the share of both cores that goes to the two computing threads: {Spread(round => round.Busy, "P1")}");
        Say($"  their share of the CPU time that the process takes: {Spread(round => round.OfProcess, "P1")}");
    }

    /// <summary>The seconds that plain threads take for the grid, with no sweep around the solver.</summary>
    private static double Bare(Sweep sweep, int threads)
    {
        const int PointsAtOnce = 100;
        long taken = 0;
        void Work()
        {
            var solver = new PSpinSolver();
            long end = Interlocked.Add(ref taken, PointsAtOnce);
            while (end <= sweep.Points.Count)
            {
                for (long index = end - PointsAtOnce; index < end; index++)
                {
                    double[] point = sweep.Points.PointAt(index);
                    solver.Solve(p: (int)point[0], temperature: point[^2], gamma: point[^1]);
                }

                end = Interlocked.Add(ref taken, PointsAtOnce);
            }
        }

        var clock = Stopwatch.StartNew();
        Thread[] team = [.. Enumerable.Range(0, threads).Select(_ => new Thread(Work))];
        Array.ForEach(team, thread => thread.Start());
        Array.ForEach(team, thread => thread.Join());
        return clock.Elapsed.TotalSeconds;
    }

    private static double SchemeSeconds()
    {
        const int Solves = 20;
        var clock = Stopwatch.StartNew();
        for (int i = 0; i < Solves; i++)
        {
            PapersScheme.Solve();
        }

        return clock.Elapsed.TotalSeconds / Solves;
    }

    private static async Task<InProcess.Timed> TimeAsync(Sweep sweep, int threads)
    {
        using var pool = new ComputePool(InProcess.Catalog, "local", threads, long.MaxValue);
        await using var station = new Station(pool, reception: null);
        return await InProcess.RunAsync(sweep, new RunnerOptions(station, Console.WriteLine, _ => { }));
    }

    private sealed record Round(double Paper, double One, double Two, double BareTwo, double Busy, double OfProcess);
}
