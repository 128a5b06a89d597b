using IoCluster.Physics.Simulation;
using IoCluster.Physics.Simulation.Quenches;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using static System.FormattableString;

namespace IoCluster.Models;

/// <summary>
/// A quench at finite N, by Langevin dynamics. A run is one sample: its progress counts time steps, and its values are
/// those of a <see cref="QuenchSampleValues"/>. From a finite T₀ it begins from a tempered start, which serves every
/// protocol.
/// </summary>
internal sealed class SimulatedQuenchSolver : RunSolver
{
    private const int NPlace = MixtureAxes.Count, StartPlace = NPlace + 1;

    /// <summary>At a microsecond each, so many steps take a sample four months.</summary>
    private const double MostSteps = 1e13;

    /// <summary>The last step ends on the limit, so a sample under another limit takes other steps.</summary>
    private static readonly Setting TimeLimit =
        QuenchOptions.TimeLimitSetting with { OnlyExtends = false, ComesAfterStart = true };

    private readonly SolverSetup _setup;
    private readonly QuenchOptions _options;
    private readonly CouplingKind _couplings;
    private readonly double _step, _seed, _effort;
    private readonly SimulationRunner _runner = new(showsShare: true);
    private readonly SimulationPace _pace = new();

    /// <summary>The schedule that was asked for last. Each run of a point is checked against it.</summary>
    private (double[] Point, QuenchSchedule Schedule)? _last;

    private SimulatedQuenchSolver(SolverSetup setup)
        : base(SimulatedQuenchTables.Columns, QuenchOptions.TargetTime, QuenchOptions.Uncoupled)
    {
        _setup = setup;
        _options = new QuenchOptions(setup);
        _couplings = SimulationOptions.CouplingsOf(setup);
        _step = setup.Number(SimulationOptions.Step);
        _seed = setup.Number(Standard.Seed);
        _effort = setup.Number(SimulationOptions.EffortSetting);
        RunCount = (int)setup.Number(SimulationOptions.SampleCount);
        ErrorTarget = Standard.ErrorTargetOf(setup, QuenchOptions.TargetTime, SimulationOptions.MostSamples);
    }

    // The probe is so hot and short that rounding errors stay small, also without a fused multiply-add.
    public static SolverKind Kind { get; } = new(
        Model: QuenchOptions.Model,
        Method: "simulation",
        Revision: 1,
        Axes: [.. MixtureAxes.UpTo(Landscape.HighestPower), SimulationOptions.Size, .. QuenchOptions.Axes],
        Settings:
        [
            SimulationOptions.CouplingsSetting, SimulationOptions.Step, SimulationOptions.SampleCount, Standard.Seed,
            SimulationOptions.EffortSetting, TimeLimit, QuenchOptions.TargetSetting with { ComesAfterStart = true },
            QuenchOptions.ProtocolSetting with { ComesAfterStart = true }, Standard.Error,
        ],
        Create: setup => new SimulatedQuenchSolver(setup),
        Probe: new([.. MixtureAxes.Pure(3), 24, .. QuenchOptions.Sudden(temperature: 3, gamma: 1)], Tolerance: 1e-3)
        {
            Settings = new Dictionary<string, string> { [TimeLimit.Name] = "1" },
        });

    public override IReadOnlyList<string> CurveColumns => SimulatedQuenchTables.CurveColumns;

    public override IReadOnlyList<string> SampleColumns => SimulatedQuenchTables.SampleColumns;

    public override IReadOnlyList<CurvePicture> Pictures => _options.Pictures;

    public override double? LatestWaitingTime => _options.TimeLimit;

    public override int RunCount { get; }

    public override ErrorTarget? ErrorTarget { get; }

    public override void Check(double[] point)
    {
        _options.Check(point);
        QuenchExperiment experiment = ExperimentAt(point);
        SimulationSize.Check(experiment.Landscape, experiment.HasStart);
        if (ScheduleAt(point).StepCount > MostSteps)
        {
            throw new InputException(
                Invariant($"a sample would take more than {MostSteps:0e0} steps: ")
                + "choose a smaller --t-max or a larger --step");
        }
    }

    public override long MemoryNeeded(double[] point)
    {
        QuenchExperiment experiment = ExperimentAt(point);
        return SimulationSize.Bytes(experiment.Landscape, experiment.HasStart);
    }

    public override Goal GoalOf(double[] point, IReadOnlyList<Run?> runs) => new(RunCount, ScheduleAt(point).StepCount);

    public override double ErrorOf(double[] point, IReadOnlyList<Run?> runs) => Read(point, runs).RelativeError;

    public override RunCost Foresee(RunRequest request, IRunHost host)
    {
        QuenchExperiment experiment = ExperimentAt(request.Point);

        // The first samples of a point follow a second path too, for the response. This run stands for the mean.
        double paths = 1 + Math.Min(1, (double)QuenchExperiment.ResponseSamples / RunCount);
        double steps = paths * (request.Goal - request.ProgressSoFar);
        Cost start = experiment.HasStart ? _pace.OfStart(experiment.Landscape, _effort, host) : Cost.Exactly(0);
        return new RunCost(start, Cost.Exactly(_pace.Seconds(experiment.Landscape, steps, host)));
    }

    public override Run Compute(RunRequest request, IRunHost host) =>
        _runner.Advance(request, host, () => Open(ExperimentAt(request.Point), request, host));

    public override double[]? StartOf(double[] point)
    {
        double initialTemperature = point[StartPlace];
        if (!double.IsFinite(initialTemperature))
        {
            return null;
        }

        // A start serves every protocol, so it is named with the plainest one.
        double[] landscape = point[..StartPlace];
        double[] plainProtocol = QuenchOptions.Sudden(temperature: 0, gamma: 0)[1..];
        return [.. landscape, initialTemperature, .. plainProtocol];
    }

    public override Run ComputeStart(RunRequest request, IRunHost host)
    {
        Landscape landscape = ExperimentAt(request.Point).Landscape;
        return _runner.AdvanceStart(request, host, new StartKey(landscape, _seed, request.Index, _effort));
    }

    public override void Release() => _runner.Release();

    public override bool IsWellFormed(double[] point, Run run)
    {
        QuenchSchedule schedule = ScheduleAt(point);
        if (run.Progress > schedule.StepCount)
        {
            return false;
        }

        return run.Values.Length == QuenchSampleValues.Length(schedule.MarksWithin(run.Progress));
    }

    public override Row? Reduce(double[] point, IReadOnlyList<Run?> runs, IReadOnlyList<Run?> baseline)
    {
        QuenchOutcome outcome = Read(point, runs);
        if (outcome.Count == 0)
        {
            return null;
        }

        double[] baselinePoint = QuenchOptions.BaselineOf(point);
        QuenchOutcome uncoupled = baselinePoint.SequenceEqual(point) ? outcome : Read(baselinePoint, baseline);
        (Physics.Status status, string message) = outcome.Verdict();
        double[] values = SimulatedQuenchTables.Row(outcome, outcome.Speedup(uncoupled));
        return new Row(status.ForEngine(), values, message);
    }

    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times)
    {
        QuenchOutcome outcome = solution.WaitingTime == 0 ? Read(solution.Point, solution.Runs) : RunAgain(solution);
        return SimulatedQuenchTables.Curves(outcome.Averages, times);
    }

    public override IReadOnlyList<double[]> Samples(Solution solution) =>
        SimulatedQuenchTables.Samples(Read(solution.Point, solution.Runs).Averages);

    private QuenchExperiment ExperimentAt(double[] point) =>
        new(_options.ProblemAt(point), (int)point[NPlace], _couplings, _step, _options.TimeLimit);

    private QuenchSchedule ScheduleAt(double[] point)
    {
        if (_last is { } last && last.Point.SequenceEqual(point))
        {
            return last.Schedule;
        }

        var schedule = new QuenchSchedule(ExperimentAt(point));
        _last = ([.. point], schedule);
        return schedule;
    }

    private QuenchSample Open(QuenchExperiment experiment, RunRequest request, IRunHost host)
    {
        if (request.From is { } from)
        {
            return QuenchSample.Resume(experiment, _seed, request.Index, from.Values, from.State, host.Pulse);
        }

        double[] startValues = request.Start?.Values ?? [];
        byte[] startState = request.Start?.State ?? [];
        return QuenchSample.Begin(experiment, _seed, request.Index, startValues, startState, host.Pulse);
    }

    private QuenchOutcome Read(double[] point, IReadOnlyList<Run?> runs)
    {
        long steps = ScheduleAt(point).StepCount;
        QuenchSampleValues? Finished(Run? run) => run?.Progress == steps ? new QuenchSampleValues(run.Values) : null;
        return new QuenchOutcome(ExperimentAt(point), _options.TargetAt(point), [.. runs.Select(Finished)]);
    }

    /// <summary>
    /// Stored samples hold only t′ = 0. For another waiting time, those that measure the response are computed again.
    /// </summary>
    private QuenchOutcome RunAgain(Solution solution)
    {
        QuenchExperiment experiment = ExperimentAt(solution.Point) with { WaitingTime = solution.WaitingTime };
        long steps = new QuenchSchedule(experiment).StepCount;
        var host = new LoneHost(_setup, cancellation: solution.Cancellation);
        var samples = new QuenchSampleValues?[Math.Min(RunCount, QuenchExperiment.ResponseSamples)];
        for (int index = 0; index < samples.Length; index++)
        {
            var request = new RunRequest(solution.Point, index, steps);
            if (experiment.HasStart)
            {
                request = request with { Start = ComputeStart(request, host) };
            }

            Run run = _runner.Advance(request, host, () => Open(experiment, request, host));
            samples[index] = new QuenchSampleValues(run.Values);
        }

        return new QuenchOutcome(experiment, _options.TargetAt(solution.Point), samples);
    }
}
