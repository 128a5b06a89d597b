using IoCluster.Reports.Fits;
using IoCluster.Reports.Plots;

namespace IoCluster.Reports.Paper;

/// <summary>The power laws in γ that claims and figures quote, found as <c>iocluster fit</c> finds them.</summary>
internal static class Laws
{
    private const int Rows = 13;

    /// <summary>γ → 0. A quantity of order γⁿ has the exponent −n here.</summary>
    private static readonly Asymptote Weak = new("weak", "gamma", IsAtZero: true)
    {
        Step = 1,
        Farthest = 0.3,
        Reach = 0.01,
        Nearest = 1e-4,
    };

    /// <summary>The n of a quantity that vanishes as γⁿ.</summary>
    public static Estimate Order(Func<double, Estimate> quantity)
    {
        Estimate exponent = ScalingFit.Of(Weak, Sample(quantity, 0.002, Weak.Farthest)).Exponent;
        return exponent with { Value = -exponent.Value };
    }

    /// <summary>The c of an even quantity that vanishes as c γ².</summary>
    public static Estimate QuadraticCoefficient(Func<double, Estimate> quantity) =>
        ScalingFit.Of(Weak with { Step = 2 }, Sample(quantity, Weak.Reach, Weak.Farthest), exponent: -2).Amplitude;

    /// <summary>The law at large γ, whose exponent may be given.</summary>
    public static ScalingLaw AtLargeGamma(Func<double, Estimate> quantity, double? exponent = null) =>
        ScalingFit.Of(Asymptote.Gamma, Sample(quantity, 10, 1e4), exponent);

    private static IEnumerable<Datum> Sample(Func<double, Estimate> quantity, double least, double most) =>
        from gamma in Scale.Log.Between(least, most, Rows - 1)
        let found = quantity(gamma)
        where double.IsFinite(found.Value)
        select new Datum(gamma, found.Value, found.Error);
}
