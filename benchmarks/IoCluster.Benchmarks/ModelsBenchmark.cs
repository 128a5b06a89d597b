using IoCluster.Benchmarks.Support;
using IoCluster.Models;
using IoCluster.Sweeps.Solvers;
using static System.FormattableString;

namespace IoCluster.Benchmarks;

/// <summary>What a point of the other solvers costs, beside one solve by the paper's scheme.</summary>
internal sealed class ModelsBenchmark : IBenchmark
{
    public string Name => "models";

    public Task RunAsync(string[] args)
    {
        double scheme = Milliseconds(PapersScheme.Solve);
        void Report(string what, double milliseconds) =>
            Console.WriteLine(Invariant($"{what,-62}{milliseconds,9:f2} ms{milliseconds / scheme,9:f3} schemes"));
        void Measure(SolverKind kind, params double[] point)
        {
            var run = new LoneHost(new SolverSetup(kind));
            IEnumerable<string> values =
                from axis in kind.Axes.Index()
                where !axis.Item.IsOptional
                select Invariant($"{axis.Item.Name} = {point[axis.Index]}");
            Report($"{kind.Name}, {string.Join(", ", values)}", Milliseconds(() => run.Solve(point)));
        }

        Report("the paper's scheme, M = 1024, with no error estimate", scheme);
        Measure(DecimationSolver.Kind, [.. MixtureAxes.Pure(3), 0.613, 2.4]);
        (double, double)[] barrierPoints = [(0.25, 1), (0.05, 2.4), (0.01, 2.4), (0.1, 10), (0.1, 1e6)];
        foreach ((double temperature, double gamma) in barrierPoints)
        {
            Measure(BarrierSolver.Kind, temperature, gamma);
        }

        Measure(OscillatorSolver.Kind, 1, 1, 1);
        return Task.CompletedTask;
    }

    /// <summary>
    /// The least processor time of several calls, which leaves out compilation and other people's work.
    /// </summary>
    private static double Milliseconds(Action work) => Enumerable.Range(0, 6).Min(_ =>
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        work();
        return (Environment.CpuUsage.TotalTime - before).TotalMilliseconds;
    });
}
