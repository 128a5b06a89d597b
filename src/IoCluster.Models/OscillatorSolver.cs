using System.Numerics;
using IoCluster.Physics;
using IoCluster.Physics.Oscillator;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>Two coupled copies of a harmonic oscillator, in closed form.</summary>
internal sealed class OscillatorSolver() : RowSolver(["gap_real", "gap_imag", "entropy_production", "afdt_residual"])
{
    private static readonly Axis Stiffness = new("k", "stiffness of the oscillator", new(1e-6, 1e6)) { Default = "1" };

    public static SolverKind Kind { get; } = new(
        "oscillator",
        "exact",
        Revision: 1,
        [Stiffness, Standard.Temperature, Standard.Gamma],
        [],
        _ => new OscillatorSolver(),
        new Probe([2, 0.5, 1], 1e-10));

    public override IReadOnlyList<string> CurveColumns { get; } = ["t", "C11", "C12", "C21", "F11", "F12", "F21"];

    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times)
    {
        var pair = new HarmonicPair(solution.Point[0], solution.Point[1], solution.Point[2]);
        return
        [
            .. (times ?? ChooseTimes(pair)).Select(t =>
            {
                (Matrix2 c, Matrix2 f) = (pair.Correlation(t), pair.IntegratedResponse(t));
                return new[] { t, c.M11, c.M12, c.M21, f.M11, f.M12, f.M21 };
            }),
        ];
    }

    public override Row Solve(double[] point, Action pulse)
    {
        var pair = new HarmonicPair(point[0], point[1], point[2]);
        Complex gap = pair.Rate(1, 0);
        return new Row(Status.Ok, [gap.Real, Math.Abs(gap.Imaginary), pair.EntropyProduction, pair.FdtResidual]);
    }

    /// <summary>
    /// Even steps with some 30 to a turn. They cover six decay times, or the first 300 turns if there are more.
    /// </summary>
    private static IEnumerable<double> ChooseTimes(HarmonicPair pair)
    {
        double perDecayTime = Math.Max(50, Math.Ceiling(5 * Math.Abs(pair.Gamma)));
        return Enumerable.Range(0, (int)Math.Min(6 * perDecayTime, 10_000) + 1).Select(i => i / (perDecayTime * pair.Stiffness));
    }
}
