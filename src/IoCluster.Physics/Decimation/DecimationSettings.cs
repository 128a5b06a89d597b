namespace IoCluster.Physics.Decimation;

/// <summary>What the method <c>decimation</c> is asked for.</summary>
/// <param name="GridSize">M.</param>
/// <param name="Threshold">The level of C₁₁ that defines τ_α.</param>
/// <param name="UntilDecay">Whether to go on for τ_last and τ_int.</param>
/// <param name="TimeLimit">The physical time at which to give up.</param>
internal sealed record DecimationSettings(
    int GridSize = 1024,
    double Threshold = 1 / Math.E,
    bool UntilDecay = false,
    double TimeLimit = double.PositiveInfinity)
{
    /// <summary>
    /// The work limit, in units of the fastest time. Rounding could not tell a slower decay from a frozen one.
    /// </summary>
    private const double LongestTime = 1e36;

    /// <summary>Where an integration is given up: at the time limit or the work limit, whichever comes first.</summary>
    public double LastTime(FullEquations equations) => Math.Min(TimeLimit, LongestTime / equations.FastestRate);
}
