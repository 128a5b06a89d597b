using IoCluster.Physics.Quench;
using IoCluster.Sweeps.Solvers;
using static System.FormattableString;

namespace IoCluster.Models;

/// <summary>
/// A quench at infinite N, by the two-time equations. A point has one run, which knows neither --t-max nor --target:
/// a row is read off its history, and is the same however far the run has gone beyond.
/// </summary>
internal sealed class QuenchSolver : RunSolver
{
    private const double ProbeTime = 0.5;

    /// <summary>A forecast from the first strides may be off by this factor either way.</summary>
    private const double ForecastSpread = 2;

    /// <summary>
    /// A speed-up has no error of its own, so the times that it is made of must be good to this share.
    /// </summary>
    private const double SharpPassage = 0.01;

    private static readonly Setting Tolerance =
        Setting.Number("tolerance", Standard.ToleranceMeaning, new(1e-10, 1e-2)) with { Default = "1e-06" };

    private static readonly string[] ColumnNames =
    [
        "energy", "energy_error", "energy1", "energy2", "overlap", "c11", "c12",
        QuenchOptions.TargetTime, "t_target_error", Baseline.Speedup,
    ];

    private static readonly string[] CurveNames =
        ["t", "E1", "E2", "mu1", "mu2", "overlap", "C11", "C12", "C21", "C22", "chi11"];

    private readonly QuenchOptions _options;
    private readonly double _tolerance;

    private QuenchSolver(SolverSetup setup)
        : base([.. ColumnNames.Select(name => new Column(name))], QuenchOptions.TargetTime, QuenchOptions.Uncoupled)
    {
        _options = new QuenchOptions(setup);
        _tolerance = setup.Number(Tolerance);
    }

    // Different processors may choose other steps, so the probe compares readings and not the history itself.
    public static SolverKind Kind { get; } = new(
        Model: QuenchOptions.Model,
        Method: "collocation",
        Revision: 1,
        Axes: [.. MixtureAxes.All, .. QuenchOptions.Axes],
        Settings:
        [
            Tolerance, QuenchOptions.TimeLimitSetting, QuenchOptions.TargetSetting, QuenchOptions.ProtocolSetting,
        ],
        Create: setup => new QuenchSolver(setup),
        Probe: new([.. MixtureAxes.Pure(3), .. QuenchOptions.Sudden(temperature: 0.3, gamma: 1)], Tolerance: 1e-5)
        {
            Settings = new Dictionary<string, string> { [Standard.TimeLimit.Name] = Invariant($"{ProbeTime}") },
            Digest = values => QuenchValues.HistoryIn(values) is { } history ? LineAt(history, ProbeTime) : [],
        });

    public override IReadOnlyList<string> CurveColumns => CurveNames;

    public override double? LatestWaitingTime => _options.TimeLimit;

    public override IReadOnlyList<CurvePicture> Pictures => _options.Pictures;

    public override int RunCount => 1;

    /// <summary>The cost rises steeply with γ, so <c>--dry-run</c> should try each γ of a small sweep.</summary>
    public override int FewestForecasts => 12;

    public override void Check(double[] point) => _options.Check(point);

    public override long MemoryNeeded(double[] point) => QuenchForecast.MostBytes;

    public override Goal GoalOf(double[] point, IReadOnlyList<Run?> runs) =>
        new(Runs: 1, QuenchValues.GoalOf(_options.TimeLimit));

    public override RunCost Foresee(RunRequest request, IRunHost host)
    {
        QuenchProblem problem = _options.ProblemAt(request.Point);
        double whole = QuenchForecast.Of(problem, _tolerance, _options.TimeLimit, host.Pulse).Seconds;
        double reached = HistoryOf(request.From)?.End ?? 0;
        double seconds = whole * Math.Max(0, 1 - (reached / _options.TimeLimit));
        double most = seconds * ForecastSpread;
        return new RunCost(Start: Cost.Exactly(0), Run: new Cost(seconds / ForecastSpread, most, most));
    }

    public override Run Compute(RunRequest request, IRunHost host) =>
        new QuenchRunner(_options, _tolerance).Advance(request, host);

    public override bool IsWellFormed(double[] point, Run run) => HistoryOf(run) is not null;

    public override Row? Reduce(double[] point, IReadOnlyList<Run?> runs, IReadOnlyList<Run?> baseline)
    {
        Run? run = runs[0];
        QuenchHistory? history = FinishedHistoryOf(run);
        if (run is null || history is null)
        {
            return null;
        }

        bool brokeDown = history.End < _options.TimeLimit;
        if (brokeDown)
        {
            return Row.WithoutValues(Status.Unstable, Columns.Count, run.Message);
        }

        QuenchReading end = history.At(_options.TimeLimit);
        double target = _options.TargetAt(point);
        Passage passage = PassageOf(history, target);
        Passage uncoupled = PassageOf(FinishedHistoryOf(baseline[0]), target);
        double[] values =
        [
            end.Energy, end.EnergyError, end.Energy1, end.Energy2, end.Overlap, end.C11, end.C12,
            passage.Time, passage.Error, Baseline.Ratio(uncoupled.Time, passage.Time),
        ];
        string message = Row.JoinRemarks(Doubts(end, passage, uncoupled));
        return new Row(message.Length == 0 ? Status.Ok : Status.Inexact, values, message);
    }

    /// <summary>The stored run holds C and χ against t′ = 0. Any other waiting time takes a run of its own.</summary>
    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times)
    {
        QuenchHistory? history = solution.WaitingTime > 0 ? SolveAgain(solution, times) : HistoryOf(solution.Runs[0]);
        if (history is null)
        {
            return [.. (times ?? []).Select(EmptyLine)];
        }

        // A stored run may have gone beyond --t-max, and the curves must not depend on that.
        double[] Line(double time) => time <= _options.TimeLimit ? LineAt(history, time) : EmptyLine(time);
        IEnumerable<double> at = times ?? history.CurveTimes(_options.TimeLimit);
        return [.. at.Select(Line)];
    }

    private static QuenchHistory? HistoryOf(Run? run) => run is null ? null : QuenchValues.HistoryIn(run.Values);

    private static double[] LineAt(QuenchHistory history, double time)
    {
        if (history.End == 0 || time > history.End)
        {
            return EmptyLine(time);
        }

        QuenchReading r = history.At(time);
        return [time, r.Energy1, r.Energy2, r.Mu1, r.Mu2, r.Overlap, r.C11, r.C12, r.C21, r.C22, r.Chi11];
    }

    private static double[] EmptyLine(double time) => [time, .. CurveNames.Skip(1).Select(_ => double.NaN)];

    private static bool IsBlurred(Passage passage) => passage.Error > SharpPassage * passage.Time;

    private IEnumerable<string> Doubts(QuenchReading end, Passage passage, Passage uncoupled)
    {
        const string Cause = "the energy levels off too near the target for its error";
        if (!(end.EnergyError <= _tolerance))
        {
            yield return Invariant($"energy_error is above the tolerance {_tolerance:g}");
        }

        if (IsBlurred(passage))
        {
            yield return $"t_target is in doubt, since {Cause}";
        }
        else if (IsBlurred(uncoupled) && !double.IsNaN(passage.Time))
        {
            yield return $"speedup is in doubt, since at gamma = 0 {Cause}";
        }
    }

    /// <summary>The history of a run that has reached --t-max or has broken down before. Null for any other.</summary>
    private QuenchHistory? FinishedHistoryOf(Run? run) =>
        run?.Progress >= QuenchValues.GoalOf(_options.TimeLimit) ? HistoryOf(run) : null;

    /// <summary>Solves the point again for its waiting time, as far as the times that are asked for.</summary>
    private QuenchHistory SolveAgain(Solution solution, IReadOnlyList<double>? times)
    {
        var run = new QuenchRun(_options.ProblemAt(solution.Point), _tolerance, solution.WaitingTime);
        double latest = times?.Append(solution.WaitingTime).Max() ?? double.PositiveInfinity;
        run.AdvanceTo(Math.Min(latest, _options.TimeLimit), solution.Cancellation.ThrowIfCancellationRequested);
        return run.History;
    }

    /// <summary>The first passage up to --t-max. Its time and error are NaN if there is none.</summary>
    private Passage PassageOf(QuenchHistory? history, double target) =>
        history?.FirstPassage(target, _options.TimeLimit) ?? new Passage(double.NaN, double.NaN);
}
