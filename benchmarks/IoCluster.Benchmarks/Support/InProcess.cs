using System.Diagnostics;
using IoCluster.Cluster;
using IoCluster.Cluster.Sqlite;
using IoCluster.Models;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Benchmarks.Support;

/// <summary>
/// The real coordinator and SQLite journal inside the benchmark's process, so that start-up can be left out.
/// </summary>
internal static class InProcess
{
    public static Catalog Catalog { get; } = new([.. BuiltIn.Catalog.Kinds, FreeSolver.Kind]);

    /// <summary>The grid on which speed is quoted. It has a thousand points for each temperature.</summary>
    public static Sweep StandardGrid(int temperatures = 100) =>
        Sweep(("p", "3"), ("epsilon", $"log:1e-4..1:{temperatures}"), ("gamma", "0,log:0.1..100:999"));

    public static Sweep Sweep(params (string, string)[] options) => Sweeps.Sweep.From(Catalog, Request.Of(options));

    /// <summary>A grid of so many thousand points that cost nothing to compute.</summary>
    public static Sweep FreeGrid(int thousands) =>
        Sweep(("model", "free"), ("T", $"lin:1..2:{thousands}"), ("gamma", "0..999:1"));

    /// <summary>
    /// Runs a sweep into a new journal, and times it from the start of its coordinator to its last commit.
    /// </summary>
    public static async Task<Timed> RunAsync(Sweep sweep, RunnerOptions options)
    {
        using var bench = new Workbench();
        var folder = new SweepFolder(bench.In("run"));
        var journal = new SqliteJournal(folder);
        await using SweepRunner runner = await SweepRunner.OpenAsync(folder, journal, options, default);

        // A few blocks first, so that the actor system is up, the database open and every worker connected.
        Sweep few = Sweep(("model", "free"), ("T", "999"), ("gamma", "0..9999:1"));
        await runner.RunAsync(runner.Read(few, retry: false, default), default);
        Course course = runner.Read(sweep, retry: false, default);
        Dictionary<int, double> before = CpuByThread();
        var clock = Stopwatch.StartNew();
        await runner.RunAsync(course, default);
        double seconds = clock.Elapsed.TotalSeconds;
        IEnumerable<double> used = CpuByThread().Select(cpu => cpu.Value - before.GetValueOrDefault(cpu.Key));
        return new Timed(seconds, [.. used.OrderDescending()]);
    }

    private static Dictionary<int, double> CpuByThread()
    {
        using var self = Process.GetCurrentProcess();
        Dictionary<int, double> seconds = [];
        foreach (ProcessThread thread in self.Threads)
        {
            try
            {
                seconds[thread.Id] = thread.TotalProcessorTime.TotalSeconds;
            }
            catch (InvalidOperationException)
            {
                // It has just ended.
            }
        }

        return seconds;
    }

    /// <summary>The seconds of a sweep by the clock, and those of each thread on a core, the busiest first.</summary>
    internal sealed record Timed(double Seconds, double[] CpuSeconds);
}
