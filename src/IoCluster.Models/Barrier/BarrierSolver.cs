using IoCluster.Physics.Barrier;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace IoCluster.Models;

/// <summary>
/// The escape over one barrier. Run 0 holds every value that is not random. Each further run holds some passage times,
/// and its progress counts them, so that asking for more samples computes only the new ones.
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
    private const string TauKramers = "tau_kramers";
    private const string TauPassage = "tau_passage";

    private static readonly Setting Coefficients =
        new("potential", "coefficients of the polynomial V(x), lowest order first", PotentialText.Canonical)
        {
            Default = PotentialText.DoubleWell,
        };

    private static readonly Setting SampleCount = Standard.SampleCount(fewest: 0, usual: 0, MostSamples);

    private static readonly string[] ExactColumns =
    [
        "lambda_plus", TauKramers, Baseline.Speedup, "gap_real", "gap_imag", "gap_error",
        "instanton_x2_peak", "instanton_action", "entropy_production",
    ];

    private readonly double[] _potential;
    private readonly int _samples;
    private readonly double _seed;
    private readonly double _timeLimit;

    /// <summary>Its speed-up is a closed form, so it needs no baseline.</summary>
    private BarrierSolver(SolverSetup setup)
        : base(ColumnsOf(setup), time: TauKramers)
    {
        _potential = PotentialText.Parse(setup.Text(Coefficients));
        _samples = (int)setup.Number(SampleCount);
        _seed = setup.Number(Standard.Seed);
        _timeLimit = setup.Number(Standard.TimeLimit);
        if (Standard.ErrorTargetOf(setup, TauPassage, MostSamples) is { } target)
        {
            ErrorTarget = target with { SamplesPerRun = SamplesPerRun, OtherRuns = 1 };
        }
    }

    public static SolverKind Kind { get; } = new(
        Model: "barrier",
        Method: "spectral",
        Revision: 2,
        Axes: [Standard.Temperature, Standard.Gamma],
        Settings: [Coefficients, SampleCount, Standard.Seed, Standard.TimeLimit, Standard.Error],
        Create: setup => new BarrierSolver(setup),
        Probe: new Probe([0.25, 0.5], Tolerance: 1e-5))
    {
        Corrections = [new(Revision: 2, "a well or a top of this potential was missed", HasMissedWells)],
    };

    public override int RunCount => 1 + ((_samples + SamplesPerRun - 1) / SamplesPerRun);

    public override ErrorTarget? ErrorTarget { get; }

    public override IReadOnlyList<string> CurveColumns { get; } =
        ["t", "x1", "x2", "x1_expansion", "x2_expansion", "x2_first_order"];

    /// <summary>The instanton leaves the well in the infinite past.</summary>
    public override double EarliestTime => double.NegativeInfinity;

    public override IReadOnlyList<string> SampleColumns => _samples > 0 ? ["sample", TauPassage] : [];

    /// <summary>
    /// It is made on first use. So stored runs can still be read when their potential is one that is now refused.
    /// </summary>
    private Escape Escape => field ??= InputException.At($"--{Coefficients.Name}", MakeEscape);

    /// <summary>Making the escape refuses a potential that has no barrier.</summary>
    public override void Check(double[] point) => _ = Escape;

    public override Goal GoalOf(double[] point, IReadOnlyList<Run?> runs) =>
        new(RunCount, Progress: Math.Clamp(_samples, 1, SamplesPerRun));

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

        // Under --error the column "samples" follows the exact ones.
        double[] known = ErrorTarget is null ? exact.Values : [.. exact.Values, times.Length];
        if (times.Length == SamplesWanted(runs))
        {
            return new Row(exact.Status, [.. known, times.Mean(), StandardError(times)], exact.Message);
        }

        // The samples that are missing are the long ones, so the mean of the others would be too short.
        Run? stopped = runs.FirstOrDefault(run => run?.Status == Status.Unfinished);
        string why = stopped?.Message ?? Invariant($"{times.Length} of {SamplesWanted(runs)} samples are done");
        return new Row(Status.Unfinished, [.. known, double.NaN, double.NaN], Row.JoinRemarks(why, exact.Message));
    }

    public override IReadOnlyList<double[]> Samples(Solution solution) =>
        [.. PassageTimes(solution.Runs).Select(sample => new[] { sample.Number, sample.Time })];

    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times)
    {
        var instanton = new Instanton(Escape, solution.Point[GammaPlace]);
        IReadOnlyList<double> at = times ?? instanton.ChooseTimes();
        double well = Escape.Origin;
        double[] Line(double time, Phase exact, Phase expanded) =>
            [time, well + exact.X1, well + exact.X2, well + expanded.X1, well + expanded.X2, well + expanded.Carried];
        Phase[] path = instanton.Path(at);
        Phase[] expansion = instanton.Expansion(at);
        return [.. at.Select((time, i) => Line(time, path[i], expansion[i]))];
    }

    private static Column[] ColumnsOf(SolverSetup setup)
    {
        // Only under --error do the points differ in their number of samples.
        Column[] count = setup.Has(Standard.Error) ? [new(SampleCount.Name, Whole: true)] : [];
        Column[] passage = setup.Number(SampleCount) > 0 ? [new(TauPassage), new($"{TauPassage}_error")] : [];
        return [.. ExactColumns.Select(name => new Column(name)), .. count, .. passage];
    }

    private static double StandardError(double[] times) => times.StandardDeviation() / Math.Sqrt(times.Length);

    private static Predicate<double[]> HasMissedWells(SolverSetup setup)
    {
        bool missed = FormerWells.MissedAny(PotentialText.Parse(setup.Text(Coefficients)));
        return _ => missed;
    }

    private Escape MakeEscape()
    {
        try
        {
            return Escape.From(_potential);
        }
        catch (ArgumentException refusal)
        {
            throw PotentialText.WithExample(refusal);
        }
    }

    private Run ComputeExact(double[] point, IRunHost host)
    {
        double temperature = point[TemperaturePlace];
        double gamma = point[GammaPlace];
        Spectrum spectrum = Spectrum.Find(Escape.Potential, temperature, gamma, host.Pulse);
        (double peak, double action) = new Instanton(Escape, gamma, host.Pulse).Measure();
        double kramers = Escape.KramersTime(temperature, gamma);
        List<string> doubts = [spectrum.Doubt];
        if (double.IsNaN(action))
        {
            doubts.Add("the instanton did not reach the well within the work limit");
        }

        if (!double.IsFinite(kramers))
        {
            double logarithm = Escape.LogKramersTime(temperature, gamma);
            doubts.Add(Invariant($"{TauKramers} overflows: it is exp({logarithm:g10})"));
            kramers = double.NaN;
        }

        string message = Row.JoinRemarks(doubts);
        double[] values =
        [
            Escape.LambdaPlus(gamma), kramers, Escape.Speedup(gamma),
            spectrum.Gap.Real, spectrum.Gap.Imaginary, spectrum.Error,
            peak, action, Escape.Potential.EntropyProduction(temperature, gamma),
        ];

        // This run reports the most progress that a goal can ask for, so that it is never computed again.
        Status status = message.Length == 0 ? Status.Ok : Status.Inexact;
        return new Run(Index: 0, Progress: SamplesPerRun, status, values, message);
    }

    private Run ComputeSamples(RunRequest request, IRunHost host)
    {
        var passage = new Passage(Escape, request.Point[TemperaturePlace], request.Point[GammaPlace]);
        List<double> times = [.. request.From?.Values ?? []];

        // An unfinished run reports its goal as its progress, so that only --retry computes it again.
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
            if (host.ShouldSave && times.Count > request.ProgressSoFar)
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
