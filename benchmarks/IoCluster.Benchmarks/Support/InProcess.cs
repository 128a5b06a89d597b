using System.Diagnostics;
using IoCluster.Cluster;
using IoCluster.Cluster.Journals;
using IoCluster.Physics;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Benchmarks.Support;

/// <summary>The real coordinator and SQLite journal inside the benchmark's process, so that start-up can be left out.</summary>
internal static class InProcess
{
    public static Catalog Catalog { get; } = new([.. Catalog.BuiltIn.Kinds, Free.Kind]);

    /// <summary>The grid on which speed is quoted: 100,000 points.</summary>
    public static Sweep StandardGrid => Sweep(("p", "3"), ("epsilon", "log:1e-4..1:100"), ("gamma", "0,log:0.1..100:999"));

    public static Sweep Sweep(params (string, string)[] options) => Sweeps.Sweep.From(Catalog, Request.Of(options));

    /// <summary>A grid of so many thousand points that cost nothing to compute.</summary>
    public static Sweep FreeGrid(int thousands) =>
        Sweep(("model", "free"), ("T", $"lin:1..2:{thousands}"), ("gamma", "0..999:1"));

    /// <summary>
    /// Runs a sweep into a new journal. Returns the seconds from its first task to its last commit, by the clock and on all
    /// cores.
    /// </summary>
    public static async Task<(double Seconds, double CpuSeconds)> RunAsync(Sweep sweep, RunOptions options)
    {
        using var bench = new Workbench();
        var folder = new SweepFolder(bench.In("run"));
        await using SweepRunner runner = await SweepRunner.OpenAsync(folder, new SqliteJournal(folder), options, default);

        // One point first, so that the actor system is up, the database open and every worker connected.
        await runner.RunAsync(runner.Read(Sweep(("model", "free"), ("T", "999")), default, default), default);
        Replay replay = runner.Read(sweep, default, default);
        (Stopwatch clock, TimeSpan cpu) = (Stopwatch.StartNew(), Environment.CpuUsage.TotalTime);
        await runner.RunAsync(replay, default);
        return (clock.Elapsed.TotalSeconds, (Environment.CpuUsage.TotalTime - cpu).TotalSeconds);
    }

    /// <summary>
    /// Rows as large as those of the default method, at no cost, so that all that is left to measure is the sweep itself.
    /// </summary>
    private sealed class Free() : RowSolver(["tau_alpha", "tau_alpha_error", Standard.Speedup, "plateau", "c12_peak", "t_peak"])
    {
        public static SolverKind Kind { get; } =
            new(
                "free",
                "free",
                1,
                [Standard.P, Standard.PSpinTemperature, Standard.Gamma],
                [],
                _ => new Free(),
                new Probe([3, 1, 0], 0));

        public override IReadOnlyList<string> CurveColumns => [];

        public override IReadOnlyList<double[]> Curves(
            double[] point, IReadOnlyList<Part?> parts, IReadOnlyList<double>? times) => [];

        protected override Row Solve(double[] point, IPartRun run) => new(Status.Ok, [point[1], 1e-9, 0, point[2], 1]);
    }
}
