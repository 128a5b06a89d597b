using IoCluster.Models;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Benchmarks.Support;

/// <summary>
/// Ready-made rows as large as those of the default method, so that all that is left to measure is the sweep itself.
/// </summary>
/// <param name="secondsPerPoint">How long it sleeps for each.</param>
internal sealed class FreeSolver(double secondsPerPoint = 0) : RowSolver(
    ["tau_alpha", "tau_alpha_error", Baseline.Speedup, "plateau", "c12_peak", "t_peak"],
    "tau_alpha",
    Standard.Uncoupled)
{
    /// <summary>A sleep cannot be much shorter than this, so the cost of quick points is saved up.</summary>
    private const double ShortestSleep = 0.02;

    private static readonly Index TemperaturePlace = ^2;
    private static readonly Index GammaPlace = ^1;
    private static readonly double[] ProbePoint = CollocationSolver.Kind.Probe.Point;

    private double _secondsOwed;

    public static SolverKind Kind { get; } = new(
        "free",
        "free",
        1,
        CollocationSolver.Kind.Axes,
        [],
        _ => new FreeSolver(),
        new([.. MixtureAxes.Pure(3), 2, 1, 0], 0));

    public override IReadOnlyList<string> CurveColumns => [];

    /// <summary>
    /// It stands in for the default method, so that the real tool takes its blocks. Only the probe is computed.
    /// </summary>
    public static SolverKind AsCollocation(double secondsPerPoint) =>
        CollocationSolver.Kind with { Create = _ => new FreeSolver(secondsPerPoint) };

    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times) => [];

    public override Row Solve(double[] point, Action pulse)
    {
        double temperature = point[TemperaturePlace];
        double gamma = point[GammaPlace];
        if (temperature == ProbePoint[TemperaturePlace] && gamma == ProbePoint[GammaPlace])
        {
            return ((RowSolver)new SolverSetup(CollocationSolver.Kind).CreateSolver()).Solve(point, pulse);
        }

        _secondsOwed += secondsPerPoint;
        if (_secondsOwed >= ShortestSleep)
        {
            Thread.Sleep(TimeSpan.FromSeconds(_secondsOwed));
            _secondsOwed = 0;
        }

        double varying = temperature + (0.1 * gamma);
        return new Row(Status.Ok, [varying, 1e-9 * varying, 0, 0.3 * varying, 0.7 * varying]);
    }
}
