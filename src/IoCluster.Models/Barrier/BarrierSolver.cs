using IoCluster.Physics.Barrier;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace IoCluster.Models;

/// <summary>
/// The escape over one barrier. Run 0 is all that is not random. Each further run holds some passage times, and its
/// progress counts them, so that asking for more samples computes only the new ones.
/// </summary>
internal sealed class BarrierSolver : RunSolver
{
    /// <summary>
    /// A sample may take only microseconds, too little to be stored alone. This number must never change, since stored
    /// runs number their samples by it.
    /// </summary>
    private const int SamplesPerRun = 64;

    private const int TemperaturePlace = 0;
    private const int GammaPlace = 1;
    private const int MostSamples = 1_000_000;
    private const string TauPassage = "tau_passage";

    private static readonly Setting Coefficients =
        new("potential", "coefficients of the polynomial V(x), lowest order first", Canonical)
        {
            Default = "0,0,-0.5,0,0.25",
        };

    private static readonly Setting SampleCount = Standard.SampleCount(fewest: 0, usual: 0, MostSamples);

    private static readonly string[] ExactColumns =
    [
        "lambda_plus", "tau_kramers", Baseline.Speedup, "gap_real", "gap_imag", "gap_error",
        "instanton_x2_peak", "instanton_action", "entropy_production",
    ];

    private readonly double[] _potential;
    private readonly int _samples;
    private readonly double _seed;
    private readonly double _timeLimit;

    /// <summary>Its speed-up is a closed form, so it needs no baseline.</summary>
    private BarrierSolver(SolverSetup setup)
        : base(ColumnsOf(setup), time: "tau_kramers")
    {
        _potential = Parse(setup.Text(Coefficients));
        _samples = (int)setup.Number(SampleCount);
        _seed = setup.Number(Standard.Seed);
        _timeLimit = setup.Number(Standard.TimeLimit);
        ErrorTarget = Standard.ErrorTargetOf(setup, TauPassage, MostSamples) is { } target
            ? target with { SamplesPerRun = SamplesPerRun, OtherRuns = 1 }
            : null;
    }

    public static SolverKind Kind { get; } = new(
        "barrier",
        "spectral",
        Revision: 2,
        [Standard.Temperature, Standard.Gamma],
        [Coefficients, SampleCount, Standard.Seed, Standard.TimeLimit, Standard.Error],
        setup => new BarrierSolver(setup),
        new Probe([0.25, 0.5], 1e-5))
    {
        Corrections = [new(2, "a well or a top of this potential was missed", HasMissedWells)],
    };

    public override int RunCount => 1 + ((_samples + SamplesPerRun - 1) / SamplesPerRun);

    public override ErrorTarget? ErrorTarget { get; }

    public override IReadOnlyList<string> CurveColumns { get; } =
        ["t", "x1", "x2", "x1_expansion", "x2_expansion", "x2_first_order"];

    /// <summary>The instanton leaves the well in the infinite past.</summary>
    public override double EarliestTime => double.NegativeInfinity;

    public override IReadOnlyList<string> SampleColumns => _samples > 0 ? ["sample", TauPassage] : [];

    /// <summary>
    /// Reading stored runs does not need it, so they can be read even if their potential is now refused.
    /// </summary>
    private Escape Escape => field ??= InputException.At($"--{Coefficients.Name}", () => EscapeFrom(_potential));

    public override void Check(double[] point) => _ = Escape;

    public override Goal GoalOf(double[] point, IReadOnlyList<Run?> runs) =>
        new(RunCount, Math.Clamp(_samples, 1, SamplesPerRun));

    public override double ErrorOf(double[] point, IReadOnlyList<Run?> runs)
    {
        double[] times = [.. PassageTimes(runs).Select(sample => sample.Time)];
        return times.Length == SamplesWanted(runs) ? StandardError(times) / times.Mean() : double.NaN;
    }

    public override Run Compute(RunRequest request, IRunHost host) =>
        request.Index == 0 ? ComputeExact(request.Point, host) : ComputeSamples(request, host);

    public override Row? Reduce(double[] point, IReadOnlyList<Run?> runs, IReadOnlyList<Run?> baseline)
    {
        if (runs[0] is not { } exact)
        {
            return null;
        }

        if (_samples == 0)
        {
            return new Row(exact.Status, exact.Values, exact.Message);
        }

        double[] times = [.. PassageTimes(runs).Select(sample => sample.Time)];
        double[] known = ErrorTarget is null ? exact.Values : [.. exact.Values, times.Length];
        if (times.Length == SamplesWanted(runs))
        {
            return new Row(exact.Status, [.. known, times.Mean(), StandardError(times)], exact.Message);
        }

        // The samples that are missing are the long ones, so the mean of the others would be too short.
        string why = runs.FirstOrDefault(run => run?.Status == Status.Unfinished)?.Message
            ?? Invariant($"{times.Length} of {SamplesWanted(runs)} samples are done");
        return new Row(Status.Unfinished, [.. known, double.NaN, double.NaN], Join(why, exact.Message));
    }

    public override IReadOnlyList<double[]> Samples(Solution solution) =>
        [.. PassageTimes(solution.Runs).Select(sample => new[] { sample.Number, sample.Time })];

    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times)
    {
        var instanton = new Instanton(Escape, solution.Point[GammaPlace]);
        IReadOnlyList<double> at = times ?? instanton.ChooseTimes();
        double well = Escape.Origin;
        double[] RowAt(double time, Phase exact, Phase expanded) =>
            [time, well + exact.X1, well + exact.X2, well + expanded.X1, well + expanded.X2, well + expanded.Carried];
        return [.. at.Zip(instanton.Path(at), instanton.Expansion(at)).Select(x => RowAt(x.First, x.Second, x.Third))];
    }

    private static Column[] ColumnsOf(SolverSetup setup)
    {
        // Only under --error do the points differ in their number of samples.
        Column[] count = setup.Values.ContainsKey(Standard.Error.Name) ? [new(SampleCount.Name, Whole: true)] : [];
        Column[] passage = setup.Number(SampleCount) > 0 ? [new(TauPassage), new($"{TauPassage}_error")] : [];
        return [.. ExactColumns.Select(name => new Column(name)), .. count, .. passage];
    }

    private static double StandardError(double[] times) => times.StandardDeviation() / Math.Sqrt(times.Length);

    private static double[] Parse(string text) =>
        [.. Numbers.Plain(text).Trim().TrimStart('[').TrimEnd(']').Split(',').Select(Numbers.Parse)];

    private static string Canonical(string text)
    {
        try
        {
            IEnumerable<double> coefficients = Parse(text).Reverse().SkipWhile(c => c == 0).Reverse().DefaultIfEmpty(0);
            return string.Join(',', coefficients.Select(c => Numbers.Format(c)));
        }
        catch (InputException refusal)
        {
            throw WithExample(refusal);
        }
    }

    private static Escape EscapeFrom(double[] coefficients)
    {
        try
        {
            return Escape.From(coefficients);
        }
        catch (ArgumentException refusal)
        {
            throw WithExample(refusal);
        }
    }

    private static InputException WithExample(Exception refusal) =>
        new($"{refusal.Message}. Give the coefficients of 1, x, x^2, ...: x^4/4 - x^2/2 is {Coefficients.Default}");

    private static Predicate<double[]> HasMissedWells(SolverSetup setup)
    {
        bool missed = FormerWells.MissedAny(Parse(setup.Text(Coefficients)));
        return _ => missed;
    }

    private static string Join(params string[] messages) =>
        string.Join("; ", messages.Where(message => message.Length > 0));

    private Run ComputeExact(double[] point, IRunHost host)
    {
        double temperature = point[TemperaturePlace];
        double gamma = point[GammaPlace];
        Spectrum spectrum = Spectrum.Find(Escape.Potential, temperature, gamma, host.Pulse);
        (double peak, double action) = new Instanton(Escape, gamma, host.Pulse).Measure();
        double kramers = Escape.KramersTime(temperature, gamma), logKramers = Escape.LogKramersTime(temperature, gamma);
        string message = Join(
            spectrum.Doubt,
            double.IsNaN(action) ? "the instanton did not reach the well within the work limit" : "",
            double.IsFinite(kramers) ? "" : Invariant($"tau_kramers overflows: it is exp({logKramers:g10})"));
        double[] values =
        [
            Escape.LambdaPlus(gamma), double.IsFinite(kramers) ? kramers : double.NaN, Escape.Speedup(gamma),
            spectrum.Gap.Real, spectrum.Gap.Imaginary, spectrum.Error,
            peak, action, Escape.Potential.EntropyProduction(temperature, gamma),
        ];

        // The exact run reports the most progress that a goal can ask for, so that it is never computed again.
        return new Run(0, SamplesPerRun, message.Length == 0 ? Status.Ok : Status.Inexact, values, message);
    }

    private Run ComputeSamples(RunRequest request, IRunHost host)
    {
        var passage = new Passage(Escape, request.Point[TemperaturePlace], request.Point[GammaPlace]);
        List<double> times = [.. request.From?.Values ?? []];
        Run Stopped(string why) => new(request.Index, request.Goal, Status.Unfinished, [.. times], why);
        if (passage.Obstacle is { } obstacle)
        {
            return Stopped(obstacle);
        }

        while (times.Count < request.Goal)
        {
            int number = ((request.Index - 1) * SamplesPerRun) + times.Count;
            double time = passage.Sample(_seed, number, _timeLimit, host.Pulse);
            if (double.IsNaN(time))
            {
                string limit = _timeLimit <= passage.WorkLimit ? "time" : "work";
                double end = Math.Min(_timeLimit, passage.WorkLimit);
                return Stopped(Invariant($"sample {number} met the {limit} limit at t = {end:g6}"));
            }

            times.Add(time);
            if (host.ShouldSave && times.Count > (request.From?.Progress ?? 0))
            {
                break;
            }
        }

        return new Run(request.Index, times.Count, Status.Ok, [.. times]);
    }

    private int SamplesWanted(IReadOnlyList<Run?> runs) => Math.Min(_samples, (runs.Count - 1) * SamplesPerRun);

    /// <summary>The samples that were asked for and are there, in order. The last run may hold more.</summary>
    private IEnumerable<(int Number, double Time)> PassageTimes(IReadOnlyList<Run?> runs)
    {
        static IEnumerable<(int Number, double Time)> Numbered(Run? run, int earlierRuns) =>
            (run?.Values ?? []).Select((time, i) => ((earlierRuns * SamplesPerRun) + i, time));
        return runs.Skip(1).SelectMany(Numbered).Where(sample => sample.Number < _samples);
    }
}
