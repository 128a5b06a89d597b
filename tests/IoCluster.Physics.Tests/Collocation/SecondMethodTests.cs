namespace IoCluster.Physics.Tests.Collocation;

/// <summary>Points in no table, against <see cref="PlainSolver"/>.</summary>
public class SecondMethodTests
{
    public static TheoryData<int, double, double> Chosen => new()
    {
        { 3, 0.635, -77 },  // a swing that is alive at τ_α
        { 5, 0.82, 1.2 },   // two humps of C₁₂ that run into each other
        { 12, 0.66, -40 },  // a second hump that tops the first
        { 5, 3.1, -900 },   // a later swing that tops the first
        { 50, 30, 2.5 },    // a kernel that is small and steep
        { 2, 1.4, 7 },
        { 2, 0.5, -2 },
        { 3, 0.5, 30 },     // an overshoot through the plateau
        { 7, 0.3, 1e5 },
    };

    public static TheoryData<int, double, double> Drawn
    {
        get
        {
            var random = new Random(14055);
            TheoryData<int, double, double> points = [];
            for (int i = 0; i < 12; i++)
            {
                int p = random.Next(3, random.Next(2) == 0 ? 7 : 51);
                double temperature = PSpin.Temperature(p, random.LogUniform(0.01, 4));
                points.Add(p, temperature, random.Sign() * random.LogUniform(0.05, 3000));
            }

            return points;
        }
    }

    [Theory]
    [MemberData(nameof(Chosen))]
    [MemberData(nameof(Drawn))]
    [Trait("Kind", "Slow")]
    public void Every_result_agrees_with_plain_quadrature(int p, double temperature, double gamma)
    {
        var plain = new PlainSolver(p, temperature, gamma);
        double plateau = PSpin.Plateau(p, temperature);
        double peakTime = plain.Turns(1).MaxBy(time => Math.Abs(plain.At(time, 1)));
        foreach (double share in new[] { 0.013, 0.1, 1 / Math.E, 0.55, 0.9 })
        {
            double threshold = Math.Min(0.99, plateau + (share * (1 - plateau)));
            var options = new PSpinOptions { Threshold = threshold, UntilDecay = true };
            PSpinResult result = new PSpinSolver(options).Point(p, temperature, gamma);
            List<double> crossings = plain.Crossings(threshold);
            Assert.Equal(Check.Sound(p, temperature), result.Status);

            // The plain solver is good to about 1e-10.
            Check.Close(crossings[0], result.TauAlpha, (result.TauAlphaError / result.TauAlpha) + 3e-10);
            Check.Close(crossings[^1], result.TauLast, 1e-6);
            Check.Close(plateau > 0 ? double.PositiveInfinity : plain.Integral, result.TauIntegrated, 1e-6);
            Check.Close(plain.At(peakTime, 1), result.C12Peak, 1e-6);
            Check.Close(peakTime, result.PeakTime, 1e-4);
        }

        Assert.All(new PSpinSolver().Curve(p, temperature, gamma, null).Where(c => c.Time < plain.End), c =>
        {
            Assert.Equal(plain.At(c.Time, 0), c.C11, 1e-8);
            Assert.Equal(plain.At(c.Time, 1), c.C12, 1e-8);
            Assert.Equal(plain.At(c.Time, 2), c.C21, 1e-8);
            Assert.Equal(plain.At(c.Time, 3), c.C11, 1e-8);
        });
    }

    /// <summary>
    /// As the threshold passes the bottom of a dip the first crossing jumps, and at the top of a swing the last does.
    /// </summary>
    [Theory]
    [InlineData(3, 0.62, 500, 1e-8)]
    [InlineData(3, 0.62, 500, 1e-3)]
    [InlineData(2, 2, 9, 1e-8)]
    [Trait("Kind", "Slow")]
    public void A_turn_that_only_grazes_the_threshold_is_found_or_flagged(
        int p, double temperature, double gamma, double tolerance)
    {
        var plain = new PlainSolver(p, temperature, gamma);
        double turn = plain.Turns(0).First(time => plain.At(time, 0) is > 0.01 and < 0.99);
        double level = plain.At(turn, 0);
        foreach (double gap in new[] { 1e-3, 1e-6, 1e-8, 1e-10, -1e-10, -1e-8, -1e-6, -1e-3 })
        {
            var options = new PSpinOptions { Threshold = level + gap, Tolerance = tolerance, UntilDecay = true };
            PSpinResult result = new PSpinSolver(options).Point(p, temperature, gamma);

            // Sampling would miss the two crossings beside the turn. The plain solver's 1e-11 in C is up to 1e-6 in the
            // time there.
            double Excess(double time) => plain.At(time, 0) - options.Threshold;
            double[] crossings =
            [
                .. plain.Crossings(options.Threshold),
                .. PlainSolver.Bisect(Excess, 0.98 * turn, turn),
                .. PlainSolver.Bisect(Excess, turn, 1.02 * turn),
            ];
            bool grazes = result.Status == Status.Inexact && Math.Abs(gap) < 1e-9;
            Assert.True(result.Status == Status.Ok || grazes, result.Message);
            Check.Close(crossings.Min(), result.TauAlpha, (result.TauAlphaError / result.TauAlpha) + 1e-6);
            Check.Close(crossings.Max(), result.TauLast, Math.Max(1e-5, 100 * tolerance));
        }
    }
}
