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

    private const string Decay = "decay";

    private const string ErrorMeaning =
        "sample each point until the relative error of its time is this small, such as 5%; --samples is then "
        + $"the cap, by default the method's most; {Setting.Off} turns it off";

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
    public static readonly Guide PapersSpeedup =
        new("1 + γ²", Gamma.Name, Baseline.Speedup, gamma => 1 + (gamma * gamma));

    public static readonly Setting Threshold =
        new("threshold", "the level of C11 that defines tau_alpha, such as 0.5 or 1/e", CanonicalThreshold)
        {
            Default = Numbers.Format(1 / Math.E),
        };

    public static readonly Setting Until =
        Setting.Choice("until", UntilMeaning, "alpha", Decay) with { Default = "alpha" };

    public static readonly Setting TimeLimit =
        Setting.Number("t-max", "stop a point, or end a quench, at this physical time", new(1e-12, 1e300));

    public static readonly Setting Samples =
        Setting.Number("samples", "random samples for each point", new(0, 1e6, Whole: true)) with
        {
            OnlyExtends = true,
        };

    public static readonly Setting Error =
        new(ErrorTarget.Key, ErrorMeaning, ErrorTarget.Canonical) { OnlyExtends = true, CanBeOff = true };

    public static readonly Setting Seed =
        Setting.Number("seed", "seed of the random numbers", new(0, 1e15, Whole: true)) with { Default = "1" };

    /// <summary>Whether C₁₁ is to be followed to its end, and not only to τ_α.</summary>
    public static bool IsUntilDecay(SolverSetup setup) => setup.Text(Until) == Decay;

    /// <summary>A method's <c>--samples</c>. Under <c>--error</c> its default is the most that it allows.</summary>
    public static Setting SampleCount(int fewest, int usual, int most) =>
        Setting.Number(Samples.Name, Samples.Meaning, new(fewest, most, Whole: true)) with
        {
            Default = Numbers.Format(usual),
            DefaultWith = (Error.Name, Numbers.Format(most)),
            OnlyExtends = true,
        };

    /// <summary>What <c>--error</c> asks of this column, or null if it is not given.</summary>
    public static ErrorTarget? ErrorTargetOf(SolverSetup setup, string column, int mostSamples)
    {
        if (!setup.Has(Error))
        {
            return null;
        }

        int cap = (int)setup.Number(Samples);
        if (cap < ErrorTarget.FewestSamples)
        {
            throw new InputException(
                $"--error takes at least {ErrorTarget.FewestSamples} samples of a point, and --samples allows {cap}: "
                + $"raise that, to at most {mostSamples}");
        }

        return new ErrorTarget(setup.Number(Error), column, cap, mostSamples);
    }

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

    private static string CanonicalThreshold(string text)
    {
        bool isUsual = Numbers.Plain(text).Replace(" ", "").Equals("1/e", StringComparison.OrdinalIgnoreCase);
        return Numbers.Format(isUsual ? 1 / Math.E : new Bounds(0.01, 0.99).Parse(text));
    }
}
