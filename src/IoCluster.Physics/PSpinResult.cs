namespace IoCluster.Physics;

/// <summary>
/// The relaxation of the coupled copies at one point. A value that does not apply or was not reached is NaN.
/// </summary>
public readonly record struct PSpinResult
{
    /// <summary>How far the values can be trusted. <see cref="Message"/> says more.</summary>
    public Status Status { get; init; }

    /// <summary>
    /// τ_α, the first time C₁₁ falls to the threshold. It is infinite if the plateau is at or above the threshold.
    /// </summary>
    public double TauAlpha { get; init; }

    /// <summary>An estimate of the absolute error of τ_α, which errs on the large side.</summary>
    public double TauAlphaError { get; init; }

    /// <summary>The limit of C₁₁.</summary>
    public double Plateau { get; init; }

    /// <summary>
    /// C₁₂, with its sign, where its modulus is largest. It is 0 at γ = 0, and NaN for more than two copies.
    /// </summary>
    public double C12Peak { get; init; }

    /// <summary>The time of that peak.</summary>
    public double PeakTime { get; init; }

    /// <summary>The last time C₁₁ crosses the threshold. It needs <see cref="PSpinOptions.UntilDecay"/>.</summary>
    public double TauLast { get; init; }

    /// <summary>
    /// ∫₀^∞ C₁₁ dt, which is infinite at and below T_d. It needs <see cref="PSpinOptions.UntilDecay"/>.
    /// </summary>
    public double TauIntegrated { get; init; }

    /// <summary>Why a value is missing or inexact, and whether T is below T_s. Otherwise it is empty.</summary>
    public string Message { get => field ?? ""; init; }
}

/// <summary>The correlations C_ab(t) = σ_a(t)·σ_b(0)/N at one time. For two copies, C₂₂ equals C₁₁.</summary>
/// <param name="Time">t.</param>
/// <param name="C11">Of a copy with itself, as the mean over the copies.</param>
/// <param name="C12">Of copy 1 now with copy 2 at the start.</param>
/// <param name="C21">Of copy 2 now with copy 1 at the start.</param>
public readonly record struct Correlation(double Time, double C11, double C12, double C21);
