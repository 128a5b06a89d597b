using System.Numerics;
using MathNet.Numerics.Integration;

namespace IoCluster.Physics.Tests.Collocation;

/// <summary>
/// The closed form at p = 2. With C = C₁₁ + iC₁₂ and a = 1 − iγ it is C′ = −T e^(−aμt) I₁(2at)/t. Writing the Bessel
/// function as an integral over the semicircle gives
/// <code>
///   C(t) = plateau + (T/2π) ∫ √((u − u₀)(u₁ − u)) e^(−aut) du/u,    from u₀ = μ − 2 to u₁ = μ + 2.
/// </code>
/// It shares no code with the solver, and costs the same however many swings have passed.
/// </summary>
internal sealed class ExactPair(double temperature, double gamma)
{
    /// <summary>From this |a| t on, the two ends of the semicircle contribute separately, to within e⁻⁴⁸.</summary>
    private const double Late = 12;

    private static readonly GaussLegendreRule Rule = new(0, 1, 16);

    /// <summary>Pieces that halve towards 0, since the pole at u = 0 touches the end u₀ at T = 1.</summary>
    private static readonly double[] Halving = [0, .. Enumerable.Range(0, 22).Select(i => Math.ScaleB(1, i - 22))];

    private readonly Complex _a = new(1, -gamma);
    private readonly double _slowest = (1 - temperature) * (1 - temperature) / temperature;

    private double Fastest => _slowest + 4;

    /// <summary>C₁₁ + iC₁₂.</summary>
    public Complex At(double time) => Math.Max(0, 1 - (temperature * temperature)) + Motion(time).Excess;

    /// <summary>The first time at which C₁₁ falls to a threshold above the plateau.</summary>
    public double FirstCrossing(double threshold) => WalkTo(Gap(threshold), from: 0, direction: 1);

    /// <summary>The last time at which it does.</summary>
    public double LastCrossing(double threshold)
    {
        double gap = Gap(threshold);
        double time = Late / _a.Magnitude;
        while (FromEnd(time, _slowest, 1).Excess.Magnitude + FromEnd(time, Fastest, -1).Excess.Magnitude > 0.9 * gap)
        {
            time *= 1.05;
        }

        // No mode is slower than u₀, and their weights add up to at most 1.
        double surelyOver = Math.Log(2 / gap) / _slowest;
        return WalkTo(gap, Math.Min(time, surelyOver), direction: -1);
    }

    private double Gap(double threshold) =>
        temperature >= 1 ? threshold : threshold - ((1 - temperature) * (1 + temperature));

    /// <summary>
    /// Takes steps that cannot pass a crossing, by bounds on the slope and on the curvature. Near the crossing they
    /// become those of Newton's method.
    /// </summary>
    private double WalkTo(double gap, double from, int direction)
    {
        double time = from;
        while (true)
        {
            (Complex excess, Complex slope) = Motion(time);
            double distance = direction * (excess.Real - gap);
            double longest = direction > 0 ? double.PositiveInfinity : Math.Min(time / 4, 1 / _slowest);
            double steepest = SteepestFrom(direction > 0 ? time : time - longest);
            double curvature = 2 * steepest * Fastest * _a.Magnitude;
            double root = Math.Sqrt((slope.Real * slope.Real) + (2 * curvature * distance));
            double byCurvature = slope.Real < 0 ? 2 * distance / (root - slope.Real) : (root + slope.Real) / curvature;
            double step = Math.Min(longest, Math.Max(distance / steepest, byCurvature));
            if (distance <= 0 || !(step > 1e-15 * time))
            {
                return time;
            }

            time += direction * step;
        }
    }

    /// <summary>A bound on |C′| from this time on, as |e⁻ᶻ I₁(z)| is below both |z|/2 and 0.84/√|z|.</summary>
    private double SteepestFrom(double time) =>
        temperature * _a.Magnitude * Math.Exp(-_slowest * time)
        * Math.Min(1, 0.6 * Math.Pow(_a.Magnitude * time, -1.5));

    /// <summary>C less its plateau, and C′.</summary>
    private (Complex Excess, Complex Slope) Motion(double time)
    {
        if (_a.Magnitude * time < Late)
        {
            return AlongSemicircle(time);
        }

        (Complex Excess, Complex Slope) slow = FromEnd(time, _slowest, 1);
        (Complex Excess, Complex Slope) fast = FromEnd(time, Fastest, -1);
        return (slow.Excess + fast.Excess, slow.Slope + fast.Slope);
    }

    /// <summary>The integral with u = u₀ + 4 sin²(φ/2).</summary>
    private (Complex Excess, Complex Slope) AlongSemicircle(double time) => Sum(Math.PI, angle =>
    {
        double rate = _slowest + (4 * Math.Pow(Math.Sin(angle / 2), 2));
        return (4 * Math.Pow(Math.Sin(angle), 2) * Complex.Exp(-_a * rate * time), rate);
    });

    /// <summary>The integral along u = end + v²/(at), on which nothing oscillates.</summary>
    private (Complex Excess, Complex Slope) FromEnd(double time, double end, int inwards)
    {
        Complex scale = 1 / (_a * time);
        Complex sideways = gamma < 0 ? -Complex.ImaginaryOne : Complex.ImaginaryOne;
        Complex side = inwards > 0 ? Complex.One : sideways;
        Complex factor = 2 * side * scale * Complex.Sqrt(scale) * Complex.Exp(-_a * end * time);
        return Sum(6.5, v =>
        {
            Complex offset = v * v * scale;
            return (factor * v * v * Math.Exp(-v * v) * Complex.Sqrt(4 - (inwards * offset)), end + offset);
        });
    }

    private (Complex Excess, Complex Slope) Sum(double to, Func<double, (Complex Weight, Complex Rate)> mode)
    {
        double[] edges = [.. Halving, .. Enumerable.Range(0, 7).Select(i => 1 + ((to - 1) * i / 6))];
        Complex excess = 0;
        Complex slope = 0;
        foreach ((double start, double end) in edges.Zip(edges.Skip(1)))
        {
            for (int node = 0; node < Rule.Order; node++)
            {
                (Complex weight, Complex rate) = mode(start + ((end - start) * Rule.GetAbscissa(node)));
                weight *= (end - start) * Rule.GetWeight(node) * temperature / (2 * Math.PI);
                excess += weight / rate;
                slope -= _a * weight;
            }
        }

        return (excess, slope);
    }
}
