using System.Numerics;
using IoCluster.Physics;
using IoCluster.Physics.Oscillator;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>Two coupled copies of a harmonic oscillator, in closed form.</summary>
internal sealed class OscillatorSolver() : RowSolver(["gap_real", "gap_imag", "entropy_production", "afdt_residual"])
{
    private const int StiffnessPlace = 0;
    private const int TemperaturePlace = 1;
    private const int GammaPlace = 2;

    private static readonly Axis Stiffness = new("k", "stiffness of the oscillator", new(1e-6, 1e6)) { Default = "1" };

    public static SolverKind Kind { get; } = new(
        Model: "oscillator",
        Method: "exact",
        Revision: 1,
        Axes: [Stiffness, Standard.Temperature, Standard.Gamma],
        Settings: [],
        Create: _ => new OscillatorSolver(),
        Probe: new Probe([2, 0.5, 1], Tolerance: 1e-10));

    public override IReadOnlyList<string> CurveColumns { get; } = ["t", "C11", "C12", "C21", "F11", "F12", "F21"];

    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times)
    {
        HarmonicPair pair = PairAt(solution.Point);
        double[] Line(double t)
        {
            Matrix2 c = pair.Correlation(t);
            Matrix2 f = pair.IntegratedResponse(t);
            return [t, c.M11, c.M12, c.M21, f.M11, f.M12, f.M21];
        }

        IEnumerable<double> at = times ?? ChooseTimes(pair);
        return [.. at.Select(Line)];
    }

    public override Row Solve(double[] point, Action pulse)
    {
        HarmonicPair pair = PairAt(point);
        Complex gap = pair.Rate(1, 0);
        return new Row(Status.Ok, [gap.Real, Math.Abs(gap.Imaginary), pair.EntropyProduction, pair.FdtResidual]);
    }

    private static HarmonicPair PairAt(double[] point) =>
        new(point[StiffnessPlace], point[TemperaturePlace], point[GammaPlace]);

    /// <summary>
    /// Even steps, with at least 30 to a turn. They cover six decay times, or the first 300 turns if there are more.
    /// </summary>
    private static IEnumerable<double> ChooseTimes(HarmonicPair pair)
    {
        double perDecayTime = Math.Max(50, Math.Ceiling(5 * Math.Abs(pair.Gamma)));
        int steps = (int)Math.Min(6 * perDecayTime, 10_000);
        return Enumerable.Range(0, steps + 1).Select(i => i / (perDecayTime * pair.Stiffness));
    }
}
