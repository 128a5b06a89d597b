namespace IoCluster.Physics.Simulation;

/// <summary>A value with one standard error. Either is NaN where it is not known.</summary>
internal readonly record struct Estimate(double Value, double Error)
{
    public static Estimate None { get; } = new(double.NaN, double.NaN);

    public double RelativeError => Error / Value;

    /// <summary>Its ratio to itself is exactly 1. But an error that is unknown or infinite stays so.</summary>
    public Estimate OverItself() => new(1, double.IsFinite(Error) ? 0 : Error);

    /// <summary>The same value, with a further error that is independent of the first.</summary>
    public Estimate Widened(double by) => this with { Error = double.Hypot(Error, by) };
}
