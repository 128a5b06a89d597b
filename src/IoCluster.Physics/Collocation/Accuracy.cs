namespace IoCluster.Physics.Collocation;

/// <summary>What a relative tolerance asks of each panel.</summary>
/// <param name="Tolerance">The relative error wanted in a time.</param>
/// <param name="Floor">An absolute error in C that is too small to matter.</param>
internal readonly record struct Accuracy(double Tolerance, double Floor = 1e-30)
{
    /// <summary>The relative rounding error of a tested residual.</summary>
    public const double Rounding = 4e-15;

    /// <summary>The relative error that a panel hands on, per unit of <see cref="Panel.Roughness"/>.</summary>
    public const double DriftPerRoughness = 100;

    /// <summary>The error within a panel, per unit of its tail.</summary>
    public const double ErrorPerTail = 0.3;

    /// <summary>Some twenty panels share a part of the tolerance.</summary>
    public double Roughness => Tolerance / (10 * DriftPerRoughness);

    /// <summary>The relative error that Newton's method may leave in a panel.</summary>
    public double Newton => Tolerance / 50;
}
