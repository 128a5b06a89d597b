using System.Numerics;

namespace IoCluster.Physics.Tests.Collocation;

/// <summary>The solver at p = 2, against the closed form.</summary>
public class ExactPairTests
{
    /// <summary>The listed times also check <see cref="ExactPair"/>, as they do not come from it.</summary>
    [Theory]
    [InlineData(0.998, 2e4, 0.01, 1e-5, 0.12632707, 2e-7)]
    [InlineData(0.99351, 21200, 0.015, 1e-8, 0.12684008, 1e-7)]
    [InlineData(0.9934, 3680, 0.015, 1e-8, 0.762518097, 1e-8)]
    [InlineData(0.9985, 8000, 0.01, 1e-6, 0.27725143, 2e-7)]
    [InlineData(0.999, 1e4, 0.01, 1e-11, 0.19689297, 1e-9)]
    [Trait("Kind", "Slow")]
    public void A_faint_swing_on_a_slow_decay_is_followed_to_the_crossing(
        double temperature, double gamma, double threshold, double tolerance, double exact, double errorAtMost)
    {
        PSpinResult result =
            AssertExact(temperature, gamma, new PSpinOptions { Threshold = threshold, Tolerance = tolerance });

        Assert.Equal(exact, new ExactPair(temperature, gamma).FirstCrossing(threshold), 5e-9);
        Assert.InRange(result.TauAlphaError / exact, 0, errorAtMost);
    }

    [Theory]
    [InlineData(1e-3, Status.Planted)]
    [InlineData(1e-6, Status.Inexact)]
    public void A_swing_that_outlasts_the_work_limit_is_in_the_error(double tolerance, Status status) =>
        Assert.Equal(
            status, AssertExact(0.995, 1e6, new PSpinOptions { Threshold = 0.01, Tolerance = tolerance }).Status);

    [Theory]
    [InlineData(8.378, -575614, 0.0571)]
    [InlineData(59.49, 5899, 0.0588)]
    [InlineData(0.1176, -4381, 0.98771)]
    public void The_last_crossing_can_come_after_the_node_of_a_beat(double temperature, double gamma, double threshold)
    {
        PSpinResult result =
            AssertExact(temperature, gamma, new PSpinOptions { Threshold = threshold, UntilDecay = true });

        Assert.Equal(Check.Sound(2, temperature), result.Status);
    }

    [Theory]
    [InlineData(false, 1200)]
    [InlineData(true, 400)]
    [Trait("Kind", "Slow")]
    public void Every_time_is_within_its_error_over_the_whole_range(bool decay, int count)
    {
        var random = new Random(Points.Seed + count);
        List<(double T, double Gamma, PSpinOptions Options)> cases = [];
        for (int i = 0; i < count; i++)
        {
            (double temperature, double gamma) = Draw(random);
            PSpinOptions options = ErrorEstimateTests.AnyOptions(random, 2, temperature) with { UntilDecay = decay };
            if (random.Keeps(Swings(temperature, gamma, options)))
            {
                cases.Add((temperature, gamma, options));
            }
        }

        Assert.All(cases, test => AssertExact(test.T, test.Gamma, test.Options));
    }

    [Fact]
    public void The_curves_are_within_the_tolerance()
    {
        var random = new Random(Points.Seed);
        Assert.All(Enumerable.Range(0, 100).Select(_ => Draw(random)), point =>
        {
            double shortest = 1 / ((point.T + (1 / point.T)) * double.Hypot(1, point.Gamma));
            AssertCurve(point.T, point.Gamma, random.LogUniform(1e-11, 1e-6), shortest * random.LogUniform(0.1, 200));
        });

        // On the way the swing fades through the tolerance, and the panels let it go.
        AssertCurve(1, 1e6, 1e-6, 3e-3);
    }

    private static (double T, double Gamma) Draw(Random random)
    {
        double temperature = random.Next(4) switch
        {
            0 => random.LogUniform(0.01, 1000),
            1 => 1 + random.LogUniform(1e-7, 3),
            _ => 1 - random.LogUniform(1e-4, 0.9),
        };
        double size = random.Next(2) == 0 ? random.LogUniform(1e-3, 1e6) : random.LogUniform(3, 1e6);
        return (temperature, random.Next(20) == 0 ? 0 : random.Sign() * size);
    }

    /// <summary>
    /// Roughly how often the fastest motion swings before C is near the threshold, or that motion is damped.
    /// </summary>
    private static double Swings(double temperature, double gamma, PSpinOptions options)
    {
        double gap = options.Threshold - PSpin.Plateau(2, temperature);
        double fastest = temperature + (1 / temperature) + 2;
        var exact = new ExactPair(temperature, gamma);
        double Height(double time) => (exact.At(time) - PSpin.Plateau(2, temperature)).Magnitude;
        double end = gap > 0 ? exact.FirstCrossing(options.Threshold) : 0;
        while (options.UntilDecay && gap > 0 && Math.Max(Height(end), Height(1.2 * end)) > 0.8 * gap)
        {
            end *= 1.5;
        }

        return Math.Abs(gamma) * Math.Min(fastest * end, 20) / Math.Tau;
    }

    private static void AssertCurve(double temperature, double gamma, double tolerance, double end)
    {
        var exact = new ExactPair(temperature, gamma);
        double[] times = [.. Enumerable.Range(1, 10).Select(i => end * i / 10)];
        Assert.All(new PSpinSolver(new PSpinOptions { Tolerance = tolerance }).Curve(2, temperature, gamma, times), c =>
            Assert.InRange(Complex.Abs(new Complex(c.C11, c.C12) - exact.At(c.Time)), 0, tolerance));
    }

    private static PSpinResult AssertExact(double temperature, double gamma, PSpinOptions options)
    {
        var exact = new ExactPair(temperature, gamma);
        PSpinResult result = new PSpinSolver(options).Point(2, temperature, gamma);
        if (gamma != 0)
        {
            double peak = exact.At(result.PeakTime).Imaginary;
            Check.Close(peak, result.C12Peak, 1e-6);
            Assert.All(
                [0.9998, 1.0002], near => Assert.InRange(exact.At(near * result.PeakTime).Imaginary / peak, 0, 1));
        }

        if (PSpin.Plateau(2, temperature) >= options.Threshold)
        {
            Assert.Equal(Status.Frozen, result.Status);
            return result;
        }

        // Only rounding and the work limit may keep a point from the tolerance.
        if (result.Status != Check.Sound(2, temperature))
        {
            Assert.Matches("^rounding|work limit", result.Message);
        }
        else
        {
            Assert.InRange(result.TauAlphaError, 0, options.Tolerance * result.TauAlpha);
            double last = options.UntilDecay ? exact.LastCrossing(options.Threshold) : double.NaN;
            Check.Close(last, result.TauLast, 100 * options.Tolerance);
        }

        if (result.Status != Status.Unfinished || !double.IsNaN(result.TauAlpha))
        {
            Assert.Equal(exact.FirstCrossing(options.Threshold), result.TauAlpha, result.TauAlphaError);
        }

        return result;
    }
}
