using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>The columns that collocation and decimation both begin with.</summary>
internal static class PSpinColumns
{
    /// <summary>Only <c>--until decay</c> adds these two.</summary>
    public const string TauLast = "tau_last", TauIntegrated = "tau_int";

    private static readonly string[] UpToAlpha =
        [Standard.TauAlpha, "tau_alpha_error", Baseline.Speedup, "plateau", "c12_peak", "t_peak"];

    public static string[] Of(bool untilDecay) => untilDecay ? [.. UpToAlpha, TauLast, TauIntegrated] : UpToAlpha;
}
