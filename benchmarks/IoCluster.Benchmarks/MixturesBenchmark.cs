using IoCluster.Benchmarks.Support;
using IoCluster.Physics;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>mixtures</c>: what a point of a mixed model, or of more copies, costs beside one of two pure copies. Each is
/// taken at the same ε and γ, on every 100th point of the standard grid.
/// </summary>
internal sealed class MixturesBenchmark : IBenchmark
{
    private const int Rounds = 5;

    private static readonly (string Name, Mixture Model, int Copies)[] Cases =
    [
        ("p = 3", Mixture.Pure(3), 2),
        ("3+4", new Mixture((3, 1), (4, 1)), 2),
        ("three copies", Mixture.Pure(3), 3),
        ("four copies", Mixture.Pure(3), 4),
        ("eight copies", Mixture.Pure(3), 8),
    ];

    public string Name => "mixtures";

    public Task RunAsync(string[] args)
    {
        // The cases take turns at each point, and each is given its best round there.
        var solver = new PSpinSolver();
        double[] seconds = new double[Cases.Length];
        (double Epsilon, double Gamma)[] points = CollocationBenchmark.StandardGrid(every: 100);
        foreach ((double epsilon, double gamma) in points)
        {
            for (int place = 0; place < Cases.Length; place++)
            {
                (_, Mixture model, int copies) = Cases[place];
                double temperature = model.Temperature(epsilon);
                double Once(int round) => Timing.Best(0, () => solver.Solve(model, temperature, gamma, copies));
                seconds[place] += Enumerable.Range(0, copies > 4 ? 2 : Rounds).Min(Once) / points.Length;
            }
        }

        foreach ((int place, double each) in seconds.Index())
        {
            Say($"{Cases[place].Name}: {1e6 * each:F1} µs a point, {each / seconds[0]:F2} times the first");
        }

        return Task.CompletedTask;
    }
}
