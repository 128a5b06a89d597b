using MathNet.Numerics.Integration;

namespace IoCluster.Physics.Barrier;

/// <summary>A polynomial V(x) that rises without end on both sides.</summary>
internal sealed class Potential
{
    public Potential(Polynomial value)
    {
        Value = value;
        Slope = value.Derivative;
        Curvature = Slope.Derivative;
        Extrema = Slope.Crossings();
    }

    public Polynomial Value { get; }

    public Polynomial Slope { get; }

    public Polynomial Curvature { get; }

    /// <summary>The wells and the tops between them, in turn from the left.</summary>
    public IReadOnlyList<double> Extrema { get; }

    public double Lowest => Extrema.Min(x => Value[x]);

    /// <summary>The height of the highest top, or of the well if there is only one.</summary>
    public double Highest => Extrema.Max(x => Value[x]);

    /// <summary>The ends of the region in which V is below a level above <see cref="Lowest"/>.</summary>
    public (double Left, double Right) Extent(double level)
    {
        IReadOnlyList<double> crossings = Value.Crossings(level);
        return crossings.Count > 0 ? (crossings[0], crossings[^1]) : (Extrema[0], Extrema[^1]);
    }

    /// <summary>The Boltzmann average of an observable.</summary>
    public double Average(Func<double, double> observable, double temperature)
    {
        // More than 45 T above the bottom, the weight is below rounding. The range is cut there and at the extrema, so
        // that the weight is smooth on every piece, however narrow the wells are.
        const int GaussPoints = 128;
        double lowest = Lowest;
        double[] cuts = [.. Value.Crossings(lowest + (45 * temperature)).Concat(Extrema).Order()];
        double Weight(double x) => Math.Exp((lowest - Value[x]) / temperature);
        double Integral(Func<double, double> f) =>
            cuts.Zip(cuts.Skip(1), (from, to) => GaussLegendreRule.Integrate(f, from, to, GaussPoints)).Sum();
        return Integral(x => observable(x) * Weight(x)) / Integral(Weight);
    }

    /// <summary>2γ² ⟨V″⟩, for both copies together. It is found as 2γ² ⟨V′²⟩/T, in which nothing cancels.</summary>
    public double EntropyProduction(double temperature, double gamma) =>
        2 * gamma * gamma * Average(x => Slope[x] * Slope[x], temperature) / temperature;
}
