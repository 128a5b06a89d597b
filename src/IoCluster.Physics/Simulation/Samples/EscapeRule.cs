namespace IoCluster.Physics.Simulation;

/// <summary>What counts as an escape.</summary>
/// <param name="Level">The level to which C₁₁(t, 0) must fall.</param>
/// <param name="Look">
/// The time between looks at C₁₁, in the units of the step. With 0 it is watched all the time.
/// </param>
internal sealed record EscapeRule(double Level, double Look)
{
    /// <summary>More looks than this would cost more than the steps, and tell no more than watching does.</summary>
    public const int MostLooksPerStep = 1000;
}
