namespace IoCluster.Physics.Collocation;

/// <summary>What a relative tolerance asks of each panel.</summary>
/// <param name="Tolerance">The relative error wanted in a time.</param>
/// <param name="Floor">An absolute error in C that is too small to matter.</param>
internal readonly record struct Accuracy(double Tolerance, double Floor = 1e-30)
{
    /// <summary>The relative rounding error of a tested residual.</summary>
    public const double Rounding = 4e-15;

    /// <summary>The relative error that a panel hands on, per unit of <see cref="Panel.Roughness"/>.</summary>
    public const double DriftPerRoughness = 10;

    /// <summary>The error within a panel, per unit of its tail.</summary>
    public const double ErrorPerTail = 1.5;

    /// <summary>The error that a panel causes later, per unit of its tail and of the tail of C at the lag.</summary>
    public const double CarriedPerTail = 4;

    public const double Share = 0.15;
    public const double Seventh = 0.1;
    public const double Budget = 10;
    public const double NewtonBudget = 50;
    public const double Bold = 1;

    public const double CarriedPerLag = 300;
    public const double Back = 100;
    /// <summary>Some twenty panels share a part of the tolerance.</summary>
    public double Roughness => Tolerance / (Budget * DriftPerRoughness);

    /// <summary>The relative error that Newton's method may leave in a panel.</summary>
    public double Newton => Tolerance / NewtonBudget;
}
