using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Statics;

/// <summary>
/// T_s² is the maximum of f(q)/s(q), with s(q) = −q − ln(1−q). Since f′ = h s′, that ratio is a mean of h from 0 to q.
/// So it has a maximum where h falls through it, which happens at most once after each bottleneck.
/// </summary>
internal static class StaticTransition
{
    /// <summary>These are enough, since the value at a maximum has twice as many right digits as its place.</summary>
    private const int Halvings = 36;

    /// <summary>Below this q the two terms of s cancel, and its series is used.</summary>
    private const double SmallOverlap = 0.1;

    /// <summary>The series s = Σ qⁿ/n, from n = 2, is then exact to rounding at this power.</summary>
    private const int SeriesTerms = 18;

    public static double TemperatureOf(Mixture model)
    {
        double highest = 0;
        foreach (Bottleneck bottleneck in model.Bottlenecks)
        {
            highest = Math.Max(highest, HighestAfter(model, bottleneck));
        }

        return highest;
    }

    private static double HighestAfter(Mixture model, Bottleneck bottleneck)
    {
        if (bottleneck.Overlap == 0)
        {
            return bottleneck.Temperature;
        }

        double Mean(double q) => model.Value(q) / Entropy(q);
        double Excess(double q) => Bottleneck.Height(model.TermSpan, q).Rounded - Mean(q);

        // Where h does not fall through the mean, the search ends on some value of it, which cannot be too high.
        double end = Math.Min(bottleneck.End, Math.BitDecrement(1));
        _ = Bisection.TryFindRoot(Excess, bottleneck.Overlap, end, double.Epsilon, Halvings, out double overlap);
        return Math.Min(Math.Sqrt(Mean(overlap)), bottleneck.Temperature);
    }

    private static double Entropy(double q)
    {
        if (q >= SmallOverlap)
        {
            return -q - Math.Log(1 - q);
        }

        double sum = 0;
        for (int power = SeriesTerms; power >= 2; power--)
        {
            sum = (sum * q) + (1.0 / power);
        }

        return sum * q * q;
    }
}
