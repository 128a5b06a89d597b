namespace IoCluster.Physics.Simulation;

/// <summary>How the two copies come to be in equilibrium at t = 0.</summary>
internal enum StartKind
{
    /// <summary>By replica exchange on quenched couplings.</summary>
    Tempered,

    /// <summary>
    /// The couplings are drawn around the copies. That is exact only for infinite N, and only above T_s.
    /// </summary>
    Planted,
}

/// <summary>
/// Everything that fixes the trajectory of a sample and what is kept of it, apart from the seed, its index and its
/// start.
/// </summary>
/// <param name="Landscape">The model, the size and the temperature.</param>
/// <param name="Gamma">The strength of the sideways push.</param>
/// <param name="Step">The time step in units of 1/(J √(1+γ²)), where J is the landscape's scale.</param>
/// <param name="Start">How the samples begin.</param>
/// <param name="Escape">The first passage that is timed, or null to follow the mean curve.</param>
internal sealed record Experiment(
    Landscape Landscape, double Gamma, double Step, StartKind Start, EscapeRule? Escape = null)
{
    /// <summary>
    /// A sample that is timed for its escape is measured up to this horizon, 512 to 1024 steps, whenever it escapes.
    /// Averages that ended with the escape would favour the shallow valleys.
    /// </summary>
    private const int LastHorizonOfEscape = 4;

    public Schedule Schedule { get; } = new(Step, Gamma, Landscape.Scale);

    /// <summary>How many horizons a sample is measured at.</summary>
    public int HorizonCount => Escape is null ? Schedule.HorizonCount : LastHorizonOfEscape + 1;

    /// <summary>How many of those come within a time limit.</summary>
    public int HorizonsWithin(double timeLimit) =>
        Enumerable.Range(0, HorizonCount).Count(horizon => Schedule.Time(horizon) <= timeLimit);
}

/// <summary>One sample of an experiment. Its random numbers come from (seed, powers, N, index) alone.</summary>
internal sealed record SampleKey(Experiment Experiment, double Seed, int Index);
