using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using static System.FormattableString;

namespace IoCluster.Models;

/// <summary>
/// The p-spin at finite N, by Langevin dynamics. A run is one sample: its progress counts time steps, and its values
/// are those of a <see cref="SampleValues"/>. A tempered sample begins from a start. All values of γ share that start,
/// so it is stored under the point with γ = 0.
/// </summary>
internal sealed class SimulationSolver : RunSolver
{
    private readonly SimulationOptions _options;
    private readonly SimulationRunner _runner = new(showsShare: false);
    private readonly SimulationCost _cost;

    private SimulationSolver(SimulationOptions options)
        : base(ColumnsOf(options), time: options.Time, baseline: Standard.Uncoupled)
    {
        _options = options;
        _cost = new SimulationCost(options);
    }

    // The probe is so hot that rounding errors die out, and a processor without fused multiply-add passes it too.
    public static SolverKind Kind { get; } = new(
        Model: "pspin",
        Method: "simulation",
        Revision: 1,
        Axes: SimulationOptions.Axes,
        Settings: SimulationOptions.Settings,
        Create: setup => new SimulationSolver(new SimulationOptions(setup)),
        Probe: new Probe([.. MixtureAxes.Pure(3), 24, 3, 1], Tolerance: 1e-4))
    {
        Guides = [Standard.PapersSpeedup],
    };

    public override IReadOnlyList<string> CurveColumns => SimulationTables.CurveColumns;

    public override IReadOnlyList<string> SampleColumns =>
        _options.TimesEscapes ? SimulationTables.EscapeSampleColumns : SimulationTables.DecaySampleColumns;

    public override Caveat? Caveat => IsTempered
        ? null
        : new Caveat("these samples have planted starts, which bias them at finite N", ["--start", "tempered"]);

    public override ILimit Limit => new InfiniteN(_options);

    public override int RunCount => _options.Samples;

    public override ErrorTarget? ErrorTarget => _options.ErrorTarget;

    private bool IsTempered => _options.Start == StartKind.Tempered;

    public override void Check(double[] point)
    {
        Landscape landscape = _options.LandscapeAt(point);
        double lowest = landscape.Model.StaticTemperature;
        if (!IsTempered && landscape.Temperature <= lowest)
        {
            throw new InputException(
                Invariant($"T = {landscape.Temperature} is at or below the static transition ") +
                $"of p = {landscape.Name}, " +
                Invariant($"T_s = {lowest:0.######}. ") +
                "Planting holds only above it: use --start tempered, or choose a higher T");
        }

        SimulationSize.Check(landscape, IsTempered);
    }

    public override long MemoryNeeded(double[] point) => SimulationSize.Bytes(_options.LandscapeAt(point), IsTempered);

    public override Goal GoalOf(double[] point, IReadOnlyList<Run?> runs) => new(RunCount, Read(point, runs).Goal);

    public override double ErrorOf(double[] point, IReadOnlyList<Run?> runs) => Read(point, runs).RelativeError;

    public override RunCost Foresee(RunRequest request, IRunHost host) => _cost.Foresee(request, host);

    public override Run Compute(RunRequest request, IRunHost host) =>
        _runner.Advance(request, host, () => Open(request, host));

    public override double[]? StartOf(double[] point) => IsTempered ? SimulationOptions.Uncoupled(point) : null;

    public override Run ComputeStart(RunRequest request, IRunHost host) =>
        _runner.AdvanceStart(request, host, _options.StartOf(request));

    public override void Release() => _runner.Release();

    public override bool IsWellFormed(double[] point, Run run) =>
        new SampleValues(_options.ExperimentAt(point), run.Progress, run.Values).IsWellFormed;

    public override Row? Reduce(double[] point, IReadOnlyList<Run?> runs, IReadOnlyList<Run?> baseline)
    {
        Reading reading = Read(point, runs);
        (Physics.Status status, string message) = reading.Verdict();
        if (reading.Ensemble is not { } samples)
        {
            double[] onlyTheCount = [runs.Count, .. Columns.Skip(1).Select(_ => double.NaN)];
            return reading.IsFinal ? new Row(status.ForEngine(), onlyTheCount, message) : null;
        }

        bool isOwnBaseline = SimulationOptions.IsUncoupled(point);
        Reading uncoupled = isOwnBaseline ? reading : Read(SimulationOptions.Uncoupled(point), baseline);
        Estimate speedup = reading.Speedup(uncoupled);
        double[] values = reading is EscapeReading escape
            ? SimulationTables.EscapeRow(escape, speedup)
            : SimulationTables.DecayRow((DecayReading)reading, samples, speedup);
        return new Row(status.ForEngine(), values, message);
    }

    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times) =>
        SimulationTables.Curves(Read(solution.Point, solution.Runs), times);

    public override IReadOnlyList<double[]> Samples(Solution solution)
    {
        Reading reading = Read(solution.Point, solution.Runs);
        return reading is EscapeReading escape
            ? SimulationTables.EscapeSamples(escape)
            : SimulationTables.DecaySamples((DecayReading)reading, _options.Threshold);
    }

    private static Column[] ColumnsOf(SimulationOptions options) =>
        options.TimesEscapes ? SimulationTables.EscapeColumns : SimulationTables.DecayColumns;

    private Sample Open(RunRequest request, IRunHost host)
    {
        SampleKey key = _options.SampleOf(request);
        if (request.From is { } from)
        {
            return Sample.Resume(key, from.Values, from.State, host.Pulse);
        }

        return Sample.Begin(key, request.Start?.Values ?? [], request.Start?.State ?? [], host.Pulse);
    }

    private Reading Read(double[] point, IReadOnlyList<Run?> runs)
    {
        Experiment experiment = _options.ExperimentAt(point);
        SampleValues? SampleIn(Run? run) => run is null ? null : new SampleValues(experiment, run.Progress, run.Values);
        SampleValues?[] samples = [.. runs.Select(SampleIn)];
        return _options.TimesEscapes
            ? new EscapeReading(experiment, _options.TimeLimit, samples)
            : new DecayReading(experiment, _options.Threshold, _options.TimeLimit, samples);
    }
}
