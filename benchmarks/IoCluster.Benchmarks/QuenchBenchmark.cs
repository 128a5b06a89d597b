using System.Diagnostics;
using IoCluster.Benchmarks.Support;
using IoCluster.Physics;
using IoCluster.Physics.Quench;
using static System.FormattableString;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>quench</c>: the two-time solver on 3+4 from T₀ = ∞ to T = 0, at the default tolerance, in CPU time and in units
/// of the paper's scheme. <c>quench long</c> goes on to t = 10⁵.
/// </summary>
internal sealed class QuenchBenchmark : IBenchmark
{
    private const double Tolerance = 1e-6;

    public string Name => "quench";

    private static double CpuSeconds => Environment.CpuUsage.TotalTime.TotalSeconds;

    public Task RunAsync(string[] args)
    {
        bool isLong = args is ["long"];
        Measure(gamma: 0, isLong ? [100, 1e3, 1e4, 1e5] : [100, 1e3]);
        Measure(gamma: 3, isLong ? [10, 100, 1e3, 1e4, 1e5] : [10, 100]);
        return Task.CompletedTask;
    }

    private static void Measure(double gamma, double[] times)
    {
        var problem =
            new QuenchProblem(new Mixture((3, 1), (4, 1)), double.PositiveInfinity, Protocol.Constant(0, gamma));

        // The forecast also has the code compiled, which a sweep pays for only once.
        double foreseen = QuenchForecast.Of(problem, Tolerance, times[^1]).Seconds;
        Console.WriteLine(Invariant($"γ = {gamma}, foreseen to take {foreseen:F1} s"));
        var run = new QuenchRun(problem, Tolerance);
        double seconds = 0;
        foreach (double time in times)
        {
            double before = seconds;
            double start = CpuSeconds;
            run.AdvanceTo(time);
            seconds += CpuSeconds - start;
            if (run.Failure is not null)
            {
                Console.WriteLine($"  failed: {run.Failure}");
                Environment.ExitCode = 1;
                return;
            }

            QuenchReading reading = run.History.At(time);
            double scheme = SchemeSeconds();
            string growth = before > 0 ? Invariant($", {seconds / before:F1} times the last") : "";
            Console.WriteLine(
                Invariant($"  t = {time}: E = {reading.Energy:F9} ± {reading.EnergyError:G2}, C = {reading.C11:F7}"));
            Console.WriteLine(
                Invariant($"    {seconds:F2} s, {seconds / scheme:F0} schemes of {scheme * 1e3:F0} ms{growth}"));
            Console.WriteLine(Invariant($"    {Memory(run)}{ShareOfPeak(run, seconds)}"));
        }
    }

    /// <summary>The median of a few solves, since the machine's speed changes from second to second.</summary>
    private static double SchemeSeconds()
    {
        double[] seconds = new double[9];
        for (int round = 0; round < seconds.Length; round++)
        {
            double start = CpuSeconds;
            PapersScheme.Solve();
            seconds[round] = CpuSeconds - start;
        }

        return Workbench.Median(seconds);
    }

    private static string Memory(QuenchRun run)
    {
        double state = run.Save().Length / 1e6;
        using var process = Process.GetCurrentProcess();
        long held = GC.GetTotalMemory(forceFullCollection: true) >> 20;
        return Invariant($"state {state:F1} MB, heap {held} MiB, process at most {process.PeakWorkingSet64 >> 20} MiB");
    }

    private static string ShareOfPeak(QuenchRun run, double seconds)
    {
        if (run.TakesLongSteps)
        {
            return ", in long steps";
        }

        double peak = CollocationBenchmark.PeakRate();
        double share = run.Short.MultiplyAdds / seconds / peak;
        return Invariant($", {share:P0} of the peak of {peak / 1e9:F0} multiply-adds a ns");
    }
}
