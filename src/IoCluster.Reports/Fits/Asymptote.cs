namespace IoCluster.Reports.Fits;

/// <summary>
/// The end of an axis at which a column is to follow a power law. The distance x from that end is ε or 1/γ, and the law
/// is amplitude · x^−exponent.
/// </summary>
/// <param name="Kind">The word for <c>--kind</c>.</param>
/// <param name="Axis">The column of the coordinate.</param>
/// <param name="IsAtZero">True if the coordinate goes to 0, and false if it grows.</param>
internal sealed record Asymptote(string Kind, string Axis, bool IsAtZero)
{
    /// <summary>ε → 0. C lingers within √ε of the plateau, so the corrections begin with that.</summary>
    public static Asymptote Critical { get; } = new("critical", "epsilon", IsAtZero: true)
    {
        Step = 0.5,
        Farthest = 0.1,
        Reach = 0.01,
        Nearest = 1e-7,
    };

    /// <summary>γ → ∞, where the relaxing part of the drift is a perturbation of order 1/γ.</summary>
    public static Asymptote Gamma { get; } = new("gamma", "gamma", IsAtZero: false)
    {
        Step = 1,
        Farthest = 1 / 2.0,
        Reach = 1 / 30.0,
        Nearest = 1e-6,
    };

    public static IReadOnlyList<Asymptote> All { get; } = [Critical, Gamma];

    /// <summary>The corrections are powers of x^Step.</summary>
    public required double Step { get; init; }

    /// <summary>Rows beyond this x are not used, since a law such as τ ∝ 1/T would pass for this one.</summary>
    public required double Farthest { get; init; }

    /// <summary>A curve must come at least this near.</summary>
    public required double Reach { get; init; }

    /// <summary>The least x that a sweep reaches with its default settings, and so the least worth advising.</summary>
    public required double Nearest { get; init; }

    public double Distance(double coordinate) => IsAtZero ? coordinate : 1 / coordinate;

    /// <summary>The coordinates at two distances, the smaller first.</summary>
    public (double From, double To) Range(double near, double far) => IsAtZero ? (near, far) : (1 / far, 1 / near);
}
