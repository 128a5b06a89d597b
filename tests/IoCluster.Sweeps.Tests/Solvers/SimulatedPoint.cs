using IoCluster.Models;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>One point of the simulation, run to its end on one thread. The benchmarks use it too.</summary>
internal sealed record SimulatedPoint(
    SolverSetup Settings, double[] Point, IReadOnlyList<Run?> Runs, IReadOnlyList<Run?> Baseline)
{
    public RunSolver Solver { get; } = (RunSolver)Settings.CreateSolver();

    public Row Row =>
        Solver.Reduce(Point, Runs, Baseline) ?? throw new InvalidOperationException("The point has no row.");

    public double this[string column] => Row.Values[Solver.PlaceOf(column)];

    public static SolverSetup Setup(params string[] settings) => Setup(SimulationSolver.Kind, settings);

    /// <summary>Settings are written name=value. Of two with one name the later counts.</summary>
    public static SolverSetup Setup(SolverKind kind, string[] settings)
    {
        var values = new Dictionary<string, string>();
        foreach (string[] pair in settings.Select(text => text.Split('=')))
        {
            values[pair[0]] = pair[1];
        }

        return new SolverSetup(kind, values);
    }

    public static RunSolver Create(params string[] settings) => (RunSolver)Setup(settings).CreateSolver();

    /// <summary>
    /// The whole point of a pure model's (p, N, T, γ). A whole point, (p, s, a, b, N, T, γ), stays as it is.
    /// </summary>
    public static double[] Whole(params double[] point) =>
        point.Length == 4 ? [.. MixtureAxes.Pure((int)point[0]), .. point[1..]] : point;

    /// <summary>Runs one point, in either form that <see cref="Whole"/> takes.</summary>
    public static SimulatedPoint Simulate(double[] point, params string[] settings) => Simulate([point], settings)[0];

    /// <summary>Runs several points. Those that differ only in γ share their starts.</summary>
    public static SimulatedPoint[] Simulate(IEnumerable<double[]> points, params string[] settings) =>
        Simulate(Setup(settings), points.Select(Whole));

    /// <summary>The same for any solver that takes samples.</summary>
    public static SimulatedPoint[] Simulate(SolverSetup setup, IEnumerable<double[]> points)
    {
        var host = new LoneHost(setup);
        SimulatedPoint Run(double[] point)
        {
            IReadOnlyList<Run?> runs = host.Solve(point).Runs;
            return new SimulatedPoint(setup, point, runs, new Run?[runs.Count]);
        }

        return [.. points.Select(Run)];
    }

    /// <summary>The same point, with its speed-up measured from another.</summary>
    public SimulatedPoint Over(SimulatedPoint baseline) => this with { Baseline = baseline.Runs };

    public IReadOnlyList<double[]> Curves(IReadOnlyList<double>? times = null) =>
        Solver.Curves(new(Point, Row, Runs), times);

    public IReadOnlyList<double[]> Samples() => Solver.Samples(new(Point, Row, Runs));
}
