using IoCluster.Physics.Quench;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>
/// The axes and settings that every method of the quench has, and the problem that they describe at each point.
/// </summary>
internal sealed class QuenchOptions
{
    public const string Model = "quench";

    /// <summary>The column that a speed-up compares.</summary>
    public const string TargetTime = "t_target";

    /// <summary>
    /// A protocol is kept in the sweep file, which may have 1 MB. This many corners, with all their digits, take three
    /// quarters of that.
    /// </summary>
    private const int MostCorners = 10_000;

    private const double LongestTime = 1e9;

    private static readonly Bounds Durations = new(1e-12, LongestTime);

    // The places of the axes, counted from the end of a point, since a method may have its own before them.
    private static readonly Index StartPlace = ^6, EndTemperaturePlace = ^5, EndGammaPlace = ^4, RampPlace = ^3;
    private static readonly Index TemperaturePlace = ^2, GammaPlace = ^1;

    private static readonly Axis Temperature = Standard.Temperature with
    {
        Bounds = new(0, 1000),
        AllowsNone = true,
        DefaultUnder = setup => NoneIfInProtocol(setup, Standard.Temperature.Name),
    };

    private static readonly Axis Gamma = Standard.Gamma with
    {
        Bounds = new(-100, 100),
        AllowsNone = true,
        DefaultUnder = setup => NoneIfInProtocol(setup, Standard.Gamma.Name),
    };

    private static readonly Axis Start =
        new("T0", "the temperature before a quench, above T_d", new(0, double.PositiveInfinity)) { Default = "inf" };

    private static readonly Axis EndTemperature =
        new("T-end", "T at the end of a linear ramp", Temperature.Bounds) { WhenAbsent = Axis.NoneWord };

    private static readonly Axis EndGamma =
        new("gamma-end", "gamma at the end of a linear ramp", Gamma.Bounds) { WhenAbsent = Axis.NoneWord };

    private static readonly Axis Ramp = new("t-ramp", "the length of a ramp, by default --t-max", Durations)
    {
        WhenAbsent = Axis.NoneWord,
        GoesWith = [EndTemperature.Name, EndGamma.Name],
        DefaultUnder = setup => setup.Text(Standard.TimeLimit),
    };

    private static readonly Timetable ProtocolTable =
        new(new Axis("t", "time", new(0, LongestTime)), [Temperature, Gamma], MostCorners);

    /// <summary>The columns of the protocol, by name. There are none if no protocol is given.</summary>
    private readonly IReadOnlyDictionary<string, double[]> _protocol;

    private readonly double? _target;

    public QuenchOptions(SolverSetup setup)
    {
        TimeLimit = setup.Number(TimeLimitSetting);
        _target = setup.Has(TargetSetting) ? setup.Number(TargetSetting) : null;
        _protocol = ProtocolOf(setup);
    }

    /// <summary>The last axes of a quench. Those of the mixture come first, and a method's own in between.</summary>
    public static IReadOnlyList<Axis> Axes { get; } = [Start, EndTemperature, EndGamma, Ramp, Temperature, Gamma];

    public static Setting TimeLimitSetting { get; } =
        Setting.Number(Standard.TimeLimit.Name, Standard.TimeLimit.Meaning, Durations) with
        {
            Default = "100",
            OnlyExtends = true,
        };

    /// <summary>A run keeps its whole E(t), so any target can be read off it afterwards.</summary>
    public static Setting TargetSetting { get; } =
        Setting.Number("target", "the energy per spin that t_target times", new(-1e6, 1e6)) with
        {
            OnlyExtends = true,
            HasEverydayName = true,
        };

    public static Setting ProtocolSetting { get; } =
        new("protocol", "a file with a table of t and gamma, T or both, joined by lines", ProtocolTable.Canonical)
        {
            Table = ProtocolTable,
            HasEverydayName = true,
        };

    /// <summary>
    /// A speed-up is measured from the same temperatures with γ = 0 throughout. Where the protocol gives γ, a point has
    /// "none" on that axis. Its baseline has 0 there, and a point's own value overrules the protocol.
    /// </summary>
    public static Baseline Uncoupled { get; } = new((EndGamma, 0), (Gamma, 0)) { Name = "gamma = 0" };

    public double TimeLimit { get; }

    /// <summary>E(t), C(t, t′), and the response against the correlation, from a method's curve columns.</summary>
    public IReadOnlyList<CurvePicture> Pictures =>
    [
        new("energy", "t", ["E1", "E2"], "energy") { Guide = point => new("target", TargetAt(point), Slope: 0) },
        new("correlation", "t", ["C11"], "C11") { HasWaitingTime = true },
        new("response", "C11", ["chi11"], "chi11") { HasWaitingTime = true, Guide = EquilibriumResponse },
    ];

    /// <summary>The last coordinates of a quench from T₀ = ∞ at a constant T and γ.</summary>
    public static double[] Sudden(double temperature, double gamma) =>
        [double.PositiveInfinity, Axis.None, Axis.None, Axis.None, temperature, gamma];

    /// <summary>The baseline of a point. A baseline is its own baseline.</summary>
    public static double[] BaselineOf(double[] point)
    {
        double[] baseline = [.. point];
        baseline[GammaPlace] = 0;
        baseline[EndGammaPlace] = point[EndGammaPlace] == Axis.None ? Axis.None : 0;
        return baseline;
    }

    public QuenchProblem ProblemAt(double[] point) => new(MixtureAxes.Of(point), point[StartPlace], ProtocolAt(point));

    public double TargetAt(double[] point) => _target ?? ProblemAt(point).DefaultTarget;

    /// <summary>Refuses a point that was asked for and makes no quench.</summary>
    public void Check(double[] point)
    {
        CheckOneSource(Temperature, point[TemperaturePlace]);
        CheckOneSource(Gamma, point[GammaPlace]);
        bool hasRamp = point[EndTemperaturePlace] != Axis.None || point[EndGammaPlace] != Axis.None;
        if (hasRamp && _protocol.Count > 0)
        {
            throw new InputException(
                "a ramp cannot go with --protocol. Write it into the protocol, or give --T-end and --gamma-end none");
        }

        if (hasRamp && point[RampPlace] == Axis.None)
        {
            throw new InputException("a ramp needs its length, t-ramp");
        }

        // Whether T₀ is allowed does not depend on the protocol. A long one is slow to make, so a constant stands in.
        var problem = new QuenchProblem(MixtureAxes.Of(point), point[StartPlace], Protocol.Constant(0, 0));
        if (problem.Fault is { } fault)
        {
            throw new InputException($"{fault}. Choose a higher --T0, or inf");
        }
    }

    private static IReadOnlyDictionary<string, double[]> ProtocolOf(SolverSetup setup) =>
        setup.Values.TryGetValue(ProtocolSetting.Name, out string? table)
            ? Timetable.ColumnsOf(table)
            : new Dictionary<string, double[]>();

    private static string? NoneIfInProtocol(SolverSetup setup, string axis) =>
        ProtocolOf(setup).ContainsKey(axis) ? Axis.NoneWord : null;

    /// <summary>T and γ must each come from the protocol or from the point, and not from both.</summary>
    private void CheckOneSource(Axis axis, double value)
    {
        bool isInProtocol = _protocol.ContainsKey(axis.Name);
        if (isInProtocol && value != Axis.None)
        {
            throw new InputException(
                $"the protocol gives {axis.Name}, so {axis.Name} = {Numbers.Format(value)} would not be used. "
                + $"Leave it out, or give --{axis.Name} none");
        }

        if (!isInProtocol && value == Axis.None)
        {
            throw new InputException($"{axis.Name} has no value, and no --protocol gives it");
        }
    }

    private Protocol ProtocolAt(double[] point)
    {
        double temperature = point[TemperaturePlace];
        double gamma = point[GammaPlace];
        if (_protocol.TryGetValue(ProtocolTable.Time.Name, out double[]? times))
        {
            double At(int row, Axis axis, double own) => own == Axis.None ? _protocol[axis.Name][row] : own;
            Corner CornerAt(double time, int row) =>
                new(time, At(row, Temperature, temperature), At(row, Gamma, gamma));
            return new Protocol([.. times.Select(CornerAt)]);
        }

        if (point[RampPlace] == Axis.None)
        {
            return Protocol.Constant(temperature, gamma);
        }

        double endTemperature = point[EndTemperaturePlace] == Axis.None ? temperature : point[EndTemperaturePlace];
        double endGamma = point[EndGammaPlace] == Axis.None ? gamma : point[EndGammaPlace];
        return Protocol.Ramp(temperature, gamma, endTemperature, endGamma, point[RampPlace]);
    }

    /// <summary>χ = (1 − C)/T at the bath's final T. There is none at T = 0, where it would be vertical.</summary>
    private StraightLine? EquilibriumResponse(double[] point)
    {
        double temperature = ProtocolAt(point).At(TimeLimit).Temperature;
        return temperature > 0 ? new StraightLine("(1 − C)/T", 1 / temperature, -1 / temperature) : null;
    }
}
