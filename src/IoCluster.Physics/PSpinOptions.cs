namespace IoCluster.Physics;

/// <summary>What a <see cref="PSpinSolver"/> is to find, and how well.</summary>
/// <remarks>A value outside its range throws an <see cref="ArgumentOutOfRangeException"/>.</remarks>
public sealed record PSpinOptions
{
    internal const double MinTolerance = 1e-11;
    internal const double MaxTolerance = 1e-2;
    private const double Never = double.PositiveInfinity;

    /// <summary>
    /// The relative error wanted in τ_α, from 1e-11 to 1e-2. It is also the absolute error of the curves.
    /// </summary>
    public double Tolerance
    {
        get;
        init => field = InRange(value, MinTolerance, MaxTolerance, nameof(Tolerance));
    } = 1e-8;

    /// <summary>The level of C₁₁ that defines τ_α, from 0.01 to 0.99. The default is 1/e.</summary>
    public double Threshold { get; init => field = InRange(value, 0.01, 0.99, nameof(Threshold)); } = 1 / Math.E;

    /// <summary>
    /// Whether to follow the whole decay, for <see cref="PSpinResult.TauLast"/> and
    /// <see cref="PSpinResult.TauIntegrated"/>.
    /// </summary>
    public bool UntilDecay { get; init; }

    /// <summary>The physical time at which to stop. It is positive, and infinite by default.</summary>
    public double TimeLimit { get; init => field = InRange(value, double.Epsilon, Never, nameof(TimeLimit)); } = Never;

    internal static double InRange(double value, double min, double max, string name)
    {
        if (value >= min && value <= max)
        {
            return value;
        }

        string rule = FormattableString.Invariant($"It must be from {min} to {max}.");
        throw new ArgumentOutOfRangeException(name, value, rule);
    }
}
