using IoCluster.Physics.Decimation;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>
/// The p-spin at infinite N by the paper's own scheme. It assumes neither the accidental FDT nor the value of μ.
/// </summary>
internal sealed class DecimationSolver : RowSolver
{
    private const int TimesPerDecade = 40;

    private static readonly Setting GridSize =
        Setting.Number("grid-size", "points in the time grid", new(64, 16384, Whole: true)) with { Default = "1024" };

    private readonly DecimationSettings _settings;

    private DecimationSolver(DecimationSettings settings)
        : base(ColumnsOf(settings), time: Standard.TauAlpha, baseline: Standard.Uncoupled)
    {
        _settings = settings;
    }

    public static SolverKind Kind { get; } = new(
        Model: "pspin",
        Method: "decimation",
        Revision: 2,
        Axes: [.. MixtureAxes.All, MixtureAxes.Temperature, Standard.Gamma],
        Settings: [GridSize, Standard.Threshold, Standard.Until, Standard.TimeLimit],
        Create: setup => new DecimationSolver(SettingsOf(setup)),
        Probe: new Probe([.. MixtureAxes.Pure(3), 0.8, 1], Tolerance: 1e-7))
    {
        Corrections = [PSpinCorrections.FaintSwing, PSpinCorrections.Beat, PSpinCorrections.BelowStatic],
        PlantedNote = Physics.Planting.Note,
        Guides = [Standard.PapersSpeedup],
    };

    public override IReadOnlyList<string> CurveColumns { get; } =
        ["t", "C11", "C12", "C21", "F11", "F12", "F21", "mu", "C_error"];

    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times)
    {
        FullEquations equations = Equations(solution.Point);
        double tauAlpha = solution.Row.Values[TimePlace];
        IReadOnlyList<double> at = times ?? ChooseTimes(equations, tauAlpha);
        static double[] Line(double t, DecimationSample s) =>
            [t, s.C.M11, s.C.M12, s.C.M21, s.F.M11, s.F.M12, s.F.M21, s.Mu, s.Error];
        IEnumerable<double[]> lines = at.Zip(DecimationCurves.At(equations, _settings, at), Line);

        // A time that was asked for keeps its line, even if the integration did not get there.
        return [.. lines.Where(line => times is not null || !double.IsNaN(line[1]))];
    }

    public override double Crossover(double[] point, string column) =>
        CriticalRegion.Crossover(MixtureAxes.Of(point), _settings.Threshold, column);

    public override Row Solve(double[] point, Action pulse)
    {
        DecimationResult r = DecimationResult.Solve(Equations(point), _settings, pulse);
        double[] decayTimes = _settings.UntilDecay ? [r.TauLast, r.TauInt] : [];
        double[] values =
            [r.TauAlpha, r.TauAlphaError, r.Plateau, r.Peak, r.PeakTime, .. decayTimes, r.Energy, r.FdtResidual];
        return new Row(r.Status.ForEngine(), values, r.Message);
    }

    private static string[] ColumnsOf(DecimationSettings settings) =>
        [.. PSpinColumns.Of(settings.UntilDecay), "energy", "afdt_residual"];

    private static DecimationSettings SettingsOf(SolverSetup setup) => new(
        (int)setup.Number(GridSize),
        setup.Number(Standard.Threshold),
        Standard.IsUntilDecay(setup),
        setup.Number(Standard.TimeLimit));

    private static FullEquations Equations(double[] point)
    {
        (Physics.Mixture model, double temperature, double gamma) = MixtureAxes.Read(point);
        return new FullEquations(model, temperature, gamma);
    }

    /// <summary>
    /// Evenly spaced in log t, from well before the fastest motion to well after τ_α, or far out on a plateau.
    /// </summary>
    private static double[] ChooseTimes(FullEquations equations, double tauAlpha)
    {
        double firstDecade = Math.Floor(Math.Log10(0.01 / equations.FastestRate));
        double pastDecay = Math.Max(20 * tauAlpha, 8 / equations.EquilibriumMu);
        double lastDecade = Math.Log10(double.IsFinite(tauAlpha) ? pastDecay : 1e6);
        int count = (int)((lastDecade - firstDecade) * TimesPerDecade) + 1;
        return [.. Enumerable.Range(0, count).Select(i => Math.Pow(10, firstDecade + ((double)i / TimesPerDecade)))];
    }
}
