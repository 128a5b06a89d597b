using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using static System.FormattableString;

namespace IoCluster.Models;

/// <summary>
/// The p-spin at finite N, by Langevin dynamics. A run is one sample: its progress counts time steps, and its values are
/// its measurements at every horizon that it has passed, one after the other.
/// </summary>
internal sealed class SimulationSolver : RunSolver
{
    /// <summary>The couplings of larger systems are refused outright. Below it, --memory decides.</summary>
    private const double MostBytes = 1e12;

    /// <summary>A saved state holds up to 60 copies of the spins, and must fit in one message to the coordinator.</summary>
    private const int MostSpins = 32_768;

    private static readonly Setting CouplingsSetting =
        Setting.Choice("couplings", "isotropic sums over all index tuples, distinct skips repeats", "isotropic", "distinct") with
        {
            Default = "isotropic",
        };

    private static readonly Setting Step =
        Setting.Number("step", "the time step, in units of 1/sqrt(1 + gamma^2)", new(1e-6, 10)) with { Default = "0.05" };

    // The coordinator holds every sample of an open point in memory.
    private static readonly Setting SampleCount =
        Setting.Number(Standard.Samples.Name, Standard.Samples.Meaning, new(1, 10_000, Whole: true)) with
        {
            Default = "16",
            OnlyExtends = true,
        };

    private static readonly Setting TimeLimit = Standard.TimeLimit with { Default = "1000", OnlyExtends = true };

    // Samples store whole curves, so another threshold only changes how far they must run.
    private static readonly Setting Threshold = Standard.Threshold with { OnlyExtends = true };

    private static readonly Column[] ResultColumns =
    [
        new("samples", Whole: true), new("tau_alpha"), new("tau_alpha_error"), new(Baseline.Speedup), new("speedup_error"),
        new("c12_peak"), new("c12_peak_error"), new("t_peak"), new("energy"), new("energy_error"), new("energy_drift"),
        new("overlap"), new("horizon"),
    ];

    private readonly CouplingKind _couplings;
    private readonly double _step, _seed, _timeLimit, _threshold;

    /// <summary>
    /// A sample that was returned only to be saved. Keeping it spares drawing its couplings again each minute.
    /// </summary>
    private Sample? _paused;

    private SimulationSolver(SolverSetup setup)
        : base(ResultColumns, Standard.TauAlpha, Standard.Uncoupled)
    {
        _couplings = Enum.Parse<CouplingKind>(setup.Text(CouplingsSetting), ignoreCase: true);
        (_step, _seed) = (setup.Number(Step), setup.Number(Standard.Seed));
        (_timeLimit, _threshold) = (setup.Number(TimeLimit), setup.Number(Threshold));
        RunCount = (int)setup.Number(SampleCount);
    }

    public static SolverKind Kind { get; } = new(
        "pspin",
        "simulation",
        Revision: 1,
        [
            Standard.P with { Bounds = new(2, 4, Whole: true) },
            new Axis("N", "spins in each copy", new(4, 1e6, Whole: true)) { Default = "128" },
            Standard.PSpinTemperature,
            Standard.Gamma,
        ],
        [CouplingsSetting, Step, SampleCount, Standard.Seed, TimeLimit, Threshold],
        setup => new SimulationSolver(setup),
        new Probe([3, 24, 0.8, 1], Tolerance: 1e-4))
    {
        Guides = [Standard.PapersSpeedup],
    };

    public override IReadOnlyList<string> CurveColumns { get; } =
        ["t", "C11", "C12", "C21", "C11_error", "C12_error", "C21_error"];

    public override IReadOnlyList<string> SampleColumns { get; } = ["sample", "tau_alpha", "energy", "overlap", "horizon"];

    public override int RunCount { get; }

    public override void Check(double[] point)
    {
        (int p, int n, double temperature, _) = LandscapeAt(point);
        double lowest = Landscape.StaticTemperature(p);
        if (temperature <= lowest)
        {
            throw new InputException(
                Invariant($"T = {temperature} is at or below the static transition of p = {p}, T_s = {lowest:0.######}. ") +
                "A simulation starts in equilibrium by planting, which holds only above T_s: choose a higher T");
        }

        double bytes = Couplings.Bytes(p, n);
        if (bytes > MostBytes)
        {
            throw new InputException(
                Invariant($"the couplings of p = {p}, N = {n} need {bytes / 1e12:0.#} TB of memory: choose a smaller N"));
        }

        if (n > MostSpins)
        {
            throw new InputException(
                $"the state of a sample with N = {n} would be too large to save: choose N up to {MostSpins}");
        }
    }

    public override long MemoryNeeded(double[] point) => (long)Sample.Bytes(LandscapeAt(point));

    public override Goal GoalOf(double[] point, IReadOnlyList<Run?> runs) => new(RunCount, Read(point, runs).Goal);

    public override long FurthestGoal(double[] point)
    {
        Schedule schedule = ScheduleAt(point);
        int last = Enumerable.Range(0, Schedule.HorizonCount).LastOrDefault(horizon => schedule.Time(horizon) <= _timeLimit);
        return schedule.Steps(last);
    }

    public override Run Compute(RunRequest request, IRunHost host)
    {
        var key = new SampleKey(LandscapeAt(request.Point), request.Point[3], _step, _seed, request.Index);
        Sample sample = Resume(key, request.From, host);
        try
        {
            List<double> values = [.. request.From?.Values ?? []];
            while (sample.Steps < request.Goal)
            {
                values.AddRange(sample.Advance());
                if (sample.Steps < request.Goal && host.ShouldSave)
                {
                    _paused = sample;
                    break;
                }
            }

            return new Run(request.Index, sample.Steps, Status.Ok, [.. values]) { State = sample.Save() };
        }
        finally
        {
            if (_paused != sample)
            {
                sample.Dispose();
            }
        }
    }

    public override void Release()
    {
        _paused?.Dispose();
        _paused = null;
    }

    public override bool IsWellFormed(double[] point, Run run)
    {
        Schedule schedule = ScheduleAt(point);
        return run.Values.Length == Enumerable.Range(0, Schedule.HorizonCount)
            .TakeWhile(horizon => schedule.Steps(horizon) <= run.Progress)
            .Sum(horizon => Measurement.Length(schedule.LagCount(horizon)));
    }

    public override Row? Reduce(double[] point, IReadOnlyList<Run?> runs, IReadOnlyList<Run?> baseline)
    {
        SimulationReading reading = Read(point, runs);
        (Status status, string message) = reading.Verdict();
        if (reading.Ensemble is not { } samples)
        {
            return reading.IsFinal ? new Row(status, [runs.Count, .. Columns.Skip(1).Select(_ => double.NaN)], message) : null;
        }

        double Tau(Measurement curves) => curves.Crossing(_threshold);
        double[] tau = reading.HasTau ? [Tau(samples.Mean), samples.Error(Tau)] : [double.NaN, double.NaN];

        // A finished row takes no speed-up from a baseline that is still rough.
        SimulationReading plain = point[3] == 0 ? reading : Read([.. point[..3], 0], baseline);
        double[] speedup = reading.HasTau && plain is { HasTau: true, Ensemble: { } slow } && (plain.IsFinal || !reading.IsFinal)
            ? [Tau(slow.Mean) / Tau(samples.Mean), Ensemble.PairedError(slow, samples, (a, b) => Tau(a) / Tau(b))]
            : [double.NaN, double.NaN];

        double peakTime = reading.IsSound && point[3] != 0 ? samples.PeakTime() : double.NaN;
        double Peak(Measurement curves) => reading.IsSound && point[3] == 0 ? 0 : curves.At(Component.C12, peakTime);

        double[] values =
        [
            samples.Count, .. tau, .. speedup, Peak(samples.Mean), samples.Error(Peak), peakTime,
            samples.Mean.Energy, samples.Error(mean => mean.Energy), samples.Mean.Drift,
            reading.IsSound ? samples.Mean.Overlap : double.NaN, reading.Horizon,
        ];
        return new Row(status, values, message);
    }

    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times)
    {
        if (Read(solution.Point, solution.Runs) is not { IsSound: true, Ensemble: { } samples })
        {
            return [.. (times ?? []).Select(time => (double[])[time, .. CurveColumns.Skip(1).Select(_ => double.NaN)])];
        }

        Component[] components = Enum.GetValues<Component>();
        double[] Line(double time) =>
        [
            time,
            .. components.Select(component => samples.Mean.At(component, time)),
            .. components.Select(component => samples.Error(mean => mean.At(component, time))),
        ];
        return [.. (times ?? Enumerable.Range(0, samples.Mean.LagCount).Select(samples.Mean.Time)).Select(Line)];
    }

    public override IReadOnlyList<double[]> Samples(Solution solution)
    {
        SimulationReading reading = Read(solution.Point, solution.Runs);
        double[] Line(int index, Measurement own) => reading.IsSound
            ? [index, own.Crossing(_threshold), own.Energy, own.Overlap, reading.Horizon]
            : [index, double.NaN, own.Energy, double.NaN, reading.Horizon];
        return [.. reading.Ensemble?.Samples.Select(sample => Line(sample.Key, sample.Value)) ?? []];
    }

    private Landscape LandscapeAt(double[] point) => new((int)point[0], (int)point[1], point[2], _couplings);

    private Schedule ScheduleAt(double[] point) => new(_step, point[3]);

    private SimulationReading Read(double[] point, IReadOnlyList<Run?> runs) =>
        new(LandscapeAt(point), ScheduleAt(point), _threshold, _timeLimit, runs);

    private Sample Resume(SampleKey key, Run? from, IRunHost host)
    {
        if (_paused is { } paused && paused.Key == key && paused.Steps == from?.Progress)
        {
            (paused.Pulse, _paused) = (host.Pulse, null);
            return paused;
        }

        Release();
        return new Sample(key, from?.State ?? [], host.Pulse);
    }
}
