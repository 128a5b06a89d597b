namespace IoCluster.Sweeps.Solvers;

/// <summary>The seconds that some work will take on one core. What is not known is infinite.</summary>
/// <param name="Least">The least that it can reasonably come to.</param>
/// <param name="Most">The most that it can reasonably come to.</param>
/// <param name="AtLimit">What it takes if every run goes on to its limit.</param>
internal readonly record struct Cost(double Least, double Most, double AtLimit)
{
    /// <summary>
    /// The geometric mean of a range this wide is within a factor 2.5 of both ends. A wider range gives no estimate.
    /// </summary>
    private const double WidestRange = 6;

    /// <summary>False if only a lower bound can be given.</summary>
    public bool IsKnown => Most <= WidestRange * Least;

    /// <summary>The likeliest time if that is known, and else the lower bound.</summary>
    public double Figure => IsKnown ? Math.Sqrt(Least * Most) : Least;

    public static Cost Exactly(double seconds) => new(seconds, seconds, seconds);

    public static Cost MoreThan(double seconds) => new(seconds, double.PositiveInfinity, double.PositiveInfinity);

    public static Cost operator +(Cost a, Cost b) => new(a.Least + b.Least, a.Most + b.Most, a.AtLimit + b.AtLimit);

    public static Cost operator *(double factor, Cost cost) =>
        new(factor * cost.Least, factor * cost.Most, factor * cost.AtLimit);
}

/// <summary>The cost of a whole start, and of what a run still lacks.</summary>
internal sealed record RunCost(Cost Start, Cost Run);
