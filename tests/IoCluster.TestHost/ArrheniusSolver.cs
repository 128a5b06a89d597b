using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>
/// <c>--model arrhenius</c>: τ_α = exp(barrier/T)/(1 + γ²). This file and a line in the catalog are all that a new
/// solver needs, so it is the one to copy for rows.
/// </summary>
internal sealed class ArrheniusSolver(double barrier)
    : RowSolver(columns: ["tau_alpha", Baseline.Speedup], time: "tau_alpha", baseline: Standard.Uncoupled)
{
    private static readonly Setting Barrier =
        Setting.Number("barrier", "height of the barrier", new(0, 100)) with { Default = "1" };

    public static SolverKind Kind { get; } = new(
        Model: "arrhenius",
        Method: "formula",
        Revision: 1,
        Axes: [Standard.Temperature, Standard.Gamma],
        Settings: [Barrier],
        Create: setup => new ArrheniusSolver(setup.Number(Barrier)),
        Probe: new Probe(Point: [1, 0], Tolerance: 1e-12));

    public override IReadOnlyList<string> CurveColumns { get; } = ["t", "C11"];

    public override Row Solve(double[] point, Action pulse)
    {
        // The coordinates come in the order of Axes.
        double temperature = point[0];
        double gamma = point[1];
        double tau = Math.Exp(barrier / temperature) / (1 + (gamma * gamma));

        // The engine fills in the speed-up from the baseline, so it is left out here.
        return new Row(Status.Ok, [tau]);
    }

    /// <summary>The correlation is exp(−t/τ_α). If no times are asked for, it is followed for five times τ_α.</summary>
    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times)
    {
        double tau = solution.Row.Values[0];
        times ??= [.. Enumerable.Range(0, 51).Select(step => step * tau / 10)];
        return [.. times.Select(t => new[] { t, Math.Exp(-t / tau) })];
    }
}
