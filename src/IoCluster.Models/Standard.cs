using IoCluster.Physics;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>Axes, settings and columns that mean the same in every solver that has them.</summary>
internal static class Standard
{
    public const string TauAlpha = "tau_alpha";

    public const string ToleranceMeaning =
        "relative error wanted in tau_alpha; in a quench, absolute error in the energy";

    private const string UntilMeaning =
        "how far to follow C11: alpha; decay, to add tau_last and tau_int; or escape, "
        + "to time a simulation's first passages";

    public static readonly Axis P =
        new("p", "spins in each interaction", new(PSpin.MinP, PSpin.MaxP, Whole: true)) { Default = "3" };

    public static readonly Axis Temperature = new("T", "temperature", new(0.01, 1000)) { IsRefined = true };

    public static readonly Axis Gamma =
        new("gamma", "coupling between the two copies", new(-1e6, 1e6)) { Default = "0", IsRefined = true };

    /// <summary>A speed-up is measured from two copies that are not coupled.</summary>
    public static readonly Baseline Uncoupled = new((Gamma, 0));

    /// <summary>The speed-up that the paper expects of the p-spin.</summary>
    public static readonly Guide PapersSpeedup = new("1 + γ²", Gamma.Name, Baseline.Speedup, gamma => 1 + (gamma * gamma));

    public static readonly Setting Threshold =
        Setting.Number("threshold", "the level of C11 that defines tau_alpha", new(0.01, 0.99)) with
        {
            Default = Numbers.Format(1 / Math.E),
        };

    public static readonly Setting Until =
        Setting.Choice("until", UntilMeaning, "alpha", "decay") with
        {
            Default = "alpha",
        };

    public static readonly Setting TimeLimit =
        Setting.Number("t-max", "stop a point, or end a quench, at this physical time", new(1e-12, 1e300));

    public static readonly Setting Samples =
        Setting.Number("samples", "random samples for each point", new(0, 1e6, Whole: true)) with { OnlyExtends = true };

    public static readonly Setting Seed =
        Setting.Number("seed", "seed of the random numbers", new(0, 1e15, Whole: true)) with { Default = "1" };

    /// <summary>The engine's status for one of the library's.</summary>
    public static Status ForEngine(this Physics.Status status) => status switch
    {
        Physics.Status.Ok => Status.Ok,
        Physics.Status.Planted => Status.Planted,
        Physics.Status.Frozen => Status.Frozen,
        Physics.Status.Inexact => Status.Inexact,
        Physics.Status.Unstable => Status.Unstable,
        Physics.Status.Unfinished => Status.Unfinished,
        _ => Status.Failed,
    };
}
