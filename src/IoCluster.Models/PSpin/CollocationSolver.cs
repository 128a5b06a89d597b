using IoCluster.Physics;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>The p-spin at infinite N by adaptive collocation: the default solver.</summary>
internal sealed class CollocationSolver : RowSolver
{
    private const int CopiesPlace = MixtureAxes.Count;

    private static readonly Axis Copies =
        new("copies", "how many copies are coupled", new(2, 8, Whole: true)) { Default = "2", WhenAbsent = "2" };

    private static readonly Bounds Tolerances = new(PSpinOptions.MinTolerance, PSpinOptions.MaxTolerance);

    private static readonly Setting Tolerance =
        Setting.Number("tolerance", Standard.ToleranceMeaning, Tolerances) with
        {
            Default = Numbers.Format(new PSpinOptions().Tolerance),
        };

    private readonly PSpinSolver _solver;

    private CollocationSolver(PSpinOptions options)
        : base(PSpinColumns.Of(options.UntilDecay), time: Standard.TauAlpha, baseline: Standard.Uncoupled)
    {
        _solver = new PSpinSolver(options);
    }

    public static SolverKind Kind { get; } = new(
        Model: "pspin",
        Method: "collocation",
        Revision: 2,
        Axes: [.. MixtureAxes.All, Copies, MixtureAxes.Temperature, Standard.Gamma],
        Settings: [Tolerance, Standard.Threshold, Standard.Until, Standard.TimeLimit],
        Create: setup => new CollocationSolver(OptionsOf(setup)),
        Probe: new Probe([.. MixtureAxes.Pure(3), 2, 0.65, 2.4], Tolerance: 1e-6))
    {
        Corrections =
        [
            PSpinCorrections.FaintSwing, PSpinCorrections.NearPlateau, PSpinCorrections.Beat,
            PSpinCorrections.CancellingKernel, PSpinCorrections.BelowStatic,
        ],
        PlantedNote = Planting.Note,
        Guides = [Standard.PapersSpeedup with { OnlyAt = (Copies.Name, 2) }],
    };

    public override IReadOnlyList<string> CurveColumns { get; } = ["t", "C11", "C12", "C21"];

    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times)
    {
        (Mixture model, double temperature, double gamma) = MixtureAxes.Read(solution.Point);
        int copies = (int)solution.Point[CopiesPlace];
        IReadOnlyList<Correlation> curves = _solver.Curves(model, temperature, gamma, times, copies);
        return [.. curves.Select(c => new[] { c.Time, c.C11, c.C12, c.C21 })];
    }

    public override double Crossover(double[] point, string column) =>
        CriticalRegion.Crossover(MixtureAxes.Of(point), _solver.Options.Threshold, column);

    public override double? Accuracy(string column) =>
        column is PSpinColumns.TauLast or PSpinColumns.TauIntegrated ? 100 * _solver.Options.Tolerance : null;

    public override Row Solve(double[] point, Action pulse)
    {
        (Mixture model, double temperature, double gamma) = MixtureAxes.Read(point);
        PSpinResult r = _solver.Solve(model, temperature, gamma, (int)point[CopiesPlace], pulse);
        double[] values = _solver.Options.UntilDecay
            ? [r.TauAlpha, r.TauAlphaError, r.Plateau, r.C12Peak, r.PeakTime, r.TauLast, r.TauIntegrated]
            : [r.TauAlpha, r.TauAlphaError, r.Plateau, r.C12Peak, r.PeakTime];
        return new Row(r.Status.ForEngine(), values, r.Message);
    }

    private static PSpinOptions OptionsOf(SolverSetup setup) => new()
    {
        Tolerance = setup.Number(Tolerance),
        Threshold = setup.Number(Standard.Threshold),
        UntilDecay = Standard.IsUntilDecay(setup),
        TimeLimit = setup.Number(Standard.TimeLimit),
    };
}
