using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>The simulation's axes and settings, and the experiment that they describe at each point.</summary>
internal sealed class SimulationOptions
{
    /// <summary>The coordinator holds every sample of an open point in memory.</summary>
    public const int MostSamples = 10_000;

    private const int NPlace = MixtureAxes.Count, TemperaturePlace = NPlace + 1, GammaPlace = NPlace + 2;
    private const string Escape = "escape";

    public static readonly Axis Size = new("N", "spins in each copy", new(4, 1e6, Whole: true)) { Default = "128" };

    public static readonly Setting CouplingsSetting =
        Setting.Choice(
            "couplings", "isotropic sums over all index tuples, distinct skips repeats", "isotropic", "distinct") with
        {
            Default = "isotropic",
        };

    private static readonly Setting StartSetting =
        Setting.Choice(
            "start", "tempered is exact; planted is quicker at large N, and biased", "tempered", "planted") with
        {
            Default = "tempered",
            WhenAbsent = "planted",
        };

    public static readonly Setting EffortSetting =
        Setting.Number("start-effort", "a factor on the length that a tempered start chooses", new(1, 1000)) with
        {
            Default = "1",
            WhenAbsent = "1",
        };

    private static readonly Setting Until =
        Setting.Choice(Standard.Until.Name, Standard.Until.Meaning, "alpha", Escape) with
        {
            Default = "alpha",
            WhenAbsent = "alpha",
            ComesAfterStart = true,
        };

    private static readonly Setting Look =
        Setting.Number(
            "look", "the time between looks for an escape, in the units of --step; 0 is always", new(0, 10)) with
        {
            Default = "0.025",
            WhenAbsent = "0.025",
            ComesAfterStart = true,
        };

    public static readonly Setting Step =
        Setting.Number(
            "step",
            "the time step for a pure model at gamma = 0; it shrinks as gamma and the weights grow",
            new(1e-6, 10)) with
        {
            Default = "0.05",
            ComesAfterStart = true,
        };

    public static readonly Setting SampleCount = Standard.SampleCount(fewest: 1, usual: 16, MostSamples);

    private static readonly Setting TimeLimitSetting = Standard.TimeLimit with { Default = "1000", OnlyExtends = true };

    // A sample stores its whole curve, so another threshold only changes how far it must run. Under --until escape it
    // stores its passage through this one threshold, and so is of no use for another.
    private static readonly Setting ThresholdSetting = Standard.Threshold with
    {
        OnlyExtends = true,
        ChangesRunsWhen = setup => setup.Text(Until) == Escape,
        ComesAfterStart = true,
    };

    private readonly CouplingKind _couplings;
    private readonly EscapeRule? _escape;
    private readonly double _step, _seed;

    public SimulationOptions(SolverSetup setup)
    {
        _couplings = CouplingsOf(setup);
        _step = setup.Number(Step);
        _seed = setup.Number(Standard.Seed);
        Start = Enum.Parse<StartKind>(setup.Text(StartSetting), ignoreCase: true);
        Effort = setup.Number(EffortSetting);
        Samples = (int)setup.Number(SampleCount);
        TimeLimit = setup.Number(TimeLimitSetting);
        Threshold = setup.Number(ThresholdSetting);
        _escape = setup.Text(Until) == Escape ? new EscapeRule(Threshold, setup.Number(Look)) : null;
        Time = TimesEscapes ? SimulationTables.TauEscape : Standard.TauAlpha;
        ErrorTarget = Standard.ErrorTargetOf(setup, Time, MostSamples);

        RefuseIfIdle(setup, EffortSetting, isUsed: Start == StartKind.Tempered, "--start tempered");
        RefuseIfIdle(setup, Look, isUsed: TimesEscapes, "--until escape");
        if (_escape is { Look: > 0 } rule && rule.Look < _step / EscapeRule.MostLooksPerStep)
        {
            throw new InputException(
                $"--look {setup.Text(Look)} is more than {EscapeRule.MostLooksPerStep} looks in a step: use --look 0");
        }
    }

    public static Axis[] Axes { get; } =
    [
        .. MixtureAxes.UpTo(Landscape.HighestPower),
        Size,
        MixtureAxes.Temperature,
        Standard.Gamma,
    ];

    public static Setting[] Settings { get; } =
    [
        CouplingsSetting, Step, SampleCount, Standard.Seed, TimeLimitSetting, ThresholdSetting,
        StartSetting, EffortSetting, Until, Look, Standard.Error,
    ];

    public StartKind Start { get; }

    public double Effort { get; }

    public int Samples { get; }

    /// <summary>The column of the time that is measured.</summary>
    public string Time { get; }

    public ErrorTarget? ErrorTarget { get; }

    public double TimeLimit { get; }

    public double Threshold { get; }

    public bool TimesEscapes => _escape is not null;

    public static CouplingKind CouplingsOf(SolverSetup setup) =>
        Enum.Parse<CouplingKind>(setup.Text(CouplingsSetting), ignoreCase: true);

    /// <summary>The same point at γ = 0.</summary>
    public static double[] Uncoupled(double[] point) => [.. point[..GammaPlace], 0];

    public static bool IsUncoupled(double[] point) => point[GammaPlace] == 0;

    public Landscape LandscapeAt(double[] point) =>
        new(MixtureAxes.Of(point), (int)point[NPlace], point[TemperaturePlace], _couplings);

    public Experiment ExperimentAt(double[] point) => new(LandscapeAt(point), point[GammaPlace], _step, Start, _escape);

    public SampleKey SampleOf(RunRequest request) => new(ExperimentAt(request.Point), _seed, request.Index);

    public StartKey StartOf(RunRequest request) => new(LandscapeAt(request.Point), _seed, request.Index, Effort);

    /// <summary>Refuses a setting that was changed although only this other option would use it.</summary>
    private static void RefuseIfIdle(SolverSetup setup, Setting setting, bool isUsed, string option)
    {
        if (!isUsed && setup.Text(setting) != setting.Default)
        {
            throw new InputException(
                $"--{setting.Name} goes with {option}: add that, or give --{setting.Name} {setting.Default}");
        }
    }
}
