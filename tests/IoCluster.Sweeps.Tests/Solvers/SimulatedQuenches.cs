using IoCluster.Models;
using IoCluster.Physics.Quench;
using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Solvers;
using static System.FormattableString;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>Simulated quenches beside the two-time equations. The benchmarks use it too.</summary>
internal static class SimulatedQuenches
{
    public static double[] ThreePlusFour => [3, 4, 1, 1];

    /// <summary>The point of a quench to a constant T and γ.</summary>
    public static double[] Sudden(
        double[] model, int n, double temperature, double gamma, double start = double.PositiveInfinity) =>
        [.. model, n, start, .. QuenchOptions.Sudden(temperature, gamma)[1..]];

    public static SolverSetup Setup(params string[] settings) =>
        SimulatedPoint.Setup(SimulatedQuenchSolver.Kind, settings);

    public static SimulatedPoint Simulate(double[] point, params string[] settings) =>
        SimulatedPoint.Simulate(Setup(settings), [point])[0];

    /// <summary>What the two-time equations give at the end of the same quench.</summary>
    public static QuenchReading InfiniteN(SimulatedPoint point)
    {
        var options = new QuenchOptions(point.Settings);
        var run = new QuenchRun(options.ProblemAt(point.Point), tolerance: 1e-5);
        run.AdvanceTo(options.TimeLimit, () => { });
        return run.History.At(options.TimeLimit);
    }

    /// <summary>By how much the energy at a time lies above that of infinite N, for each size.</summary>
    public static Estimate[] Excesses(
        double[] model, double temperature, double gamma, double time, params (int N, int Samples)[] sizes)
    {
        Estimate Excess((int N, int Samples) size)
        {
            SimulatedPoint point = Simulate(
                Sudden(model, size.N, temperature, gamma), Invariant($"t-max={time}"), $"samples={size.Samples}");
            return new Estimate(point["energy"] - InfiniteN(point).Energy, point["energy_error"]);
        }

        return [.. sizes.Select(Excess)];
    }

    /// <summary>
    /// The value at infinite N of the straight line in 1/N through the values at N and at a multiple of it.
    /// </summary>
    public static Estimate Extrapolated(Estimate small, Estimate large, double multiple) => new(
        ((multiple * large.Value) - small.Value) / (multiple - 1),
        double.Hypot(multiple * large.Error, small.Error) / (multiple - 1));
}
