using IoCluster.Physics.Collocation;

namespace IoCluster.Physics.Tests.Collocation;

/// <summary>Random points at p ≥ 3, against a much finer solve. <see cref="ExactPairTests"/> has p = 2.</summary>
public class ErrorEstimateTests
{
    private readonly March _march = new(PanelSolver.Create());

    [Fact]
    [Trait("Kind", "Slow")]
    public void It_is_honest_on_twenty_thousand_points_at_the_default_settings()
    {
        var options = new PSpinOptions();
        AssertHonest(Draw(new Random(Points.Seed), 20_000).Select(point => (point, options)));
    }

    [Fact]
    public void It_is_honest_at_any_tolerance_and_threshold()
    {
        var random = new Random(Points.Seed + 1);
        AssertHonest(Draw(random, 8000).Select(point => (point, AnyOptions(random, point.P, point.T))));
    }

    /// <summary>Following the decay costs most where C swings often: about the smaller of γ and T² times.</summary>
    [Fact]
    public void The_whole_decay_is_good_to_a_hundred_tolerances()
    {
        var random = new Random(Points.Seed + 2);
        var points = Draw(random, 1500)
            .Where(point => random.Keeps(Math.Min(Math.Abs(point.Gamma), point.T * point.T)));
        AssertHonest(points.Select(point => (point, AnyOptions(random, point.P, point.T) with { UntilDecay = true })));
    }

    /// <summary>Without <see cref="Accuracy.PlateauMargin"/> these are off by about twice their estimate.</summary>
    [Theory]
    [InlineData(3, 0.5655237699536473, -2.506969948506074, 0.6918035838248163, 5.29e-8)]
    [InlineData(26, 0.43949323791262995, -257.001302501186, 0.9663398202348711, 2.1e-8)]
    [InlineData(7, 0.4645561216118701, -4.120470895833001, 0.8888803014895462, 1e-8)]
    public void A_time_just_above_a_plateau_is_within_its_error(
        int p, double temperature, double gamma, double threshold, double tolerance)
    {
        var options = new PSpinOptions { Threshold = threshold, Tolerance = tolerance };
        PSpinResult result = new PSpinSolver(options).Point(p, temperature, gamma);
        var equation = new ReducedEquation(Mixture.Pure(p), temperature, gamma);
        PSpinResult fine = Relaxation.Solve(_march, equation, options, new Accuracy(1e-14), pulse: null);

        Assert.Equal(Check.Sound(p, temperature), result.Status);
        Assert.Equal(fine.TauAlpha, result.TauAlpha, result.TauAlphaError);
    }

    /// <summary>The swings of K cancel to a part in γ, which magnifies the error of its integral.</summary>
    [Theory]
    [InlineData(20, 60.15110562441231, 737118.5428066783, 0.23811586622358508)]
    [InlineData(32, 65.17216449236344, 356559.48305062926, 0.46748494545771657)]
    public void The_integrated_time_keeps_its_digits_at_even_p_and_large_gamma(
        int p, double temperature, double gamma, double threshold)
    {
        var options = new PSpinOptions { Threshold = threshold, UntilDecay = true };
        PSpinResult result = new PSpinSolver(options).Point(p, temperature, gamma);
        var equation = new ReducedEquation(Mixture.Pure(p), temperature, gamma);
        PSpinResult fine = Relaxation.Solve(_march, equation, options, new Accuracy(1e-14), pulse: null);

        Assert.Equal(Status.Ok, result.Status);
        Check.Close(fine.TauIntegrated, result.TauIntegrated, 1e-6);
    }

    /// <summary>A finer solve would stop by the same rule, so this looks at the curve for long after.</summary>
    [Fact]
    public void No_beat_brings_the_curve_back_above_the_threshold_after_the_last_crossing()
    {
        var random = new Random(Points.Seed + 3);
        Assert.All(Enumerable.Range(0, 300), _ =>
        {
            int p = random.Next(3, 9);
            double temperature = random.LogUniform(0.15, 0.5);
            double gamma = random.LogUniform(3, 1e6);
            double plateau = PSpin.Plateau(p, temperature);
            double threshold = Math.Min(0.99, plateau + ((1 - plateau) * random.LogUniform(0.03, 0.3)));
            var solver = new PSpinSolver(new PSpinOptions { Threshold = threshold, UntilDecay = true });
            double last = solver.Point(p, temperature, gamma).TauLast;
            if (plateau < threshold)
            {
                double[] later = [.. Enumerable.Range(1, 600).Select(i => last * (1 + (i / 300.0)))];
                Assert.InRange(solver.Curve(p, temperature, gamma, later).Max(c => c.C11), -1, threshold);
            }
        });
    }

    internal static PSpinOptions AnyOptions(Random random, int p, double temperature) => new()
    {
        Tolerance = random.LogUniform(1e-11, random.Next(4) == 0 ? 1e-2 : 1e-6),
        Threshold = Points.Threshold(random, p, temperature),
    };

    private static IEnumerable<(int P, double T, double Gamma)> Draw(Random random, int count) =>
        Enumerable.Range(0, int.MaxValue).Select(_ => Points.Any(random)).Where(point => point.P > 2).Take(count);

    private void AssertHonest(IEnumerable<((int P, double T, double Gamma) Point, PSpinOptions Options)> cases)
    {
        double worst = 0;
        Assert.All(cases, test =>
        {
            (int p, double temperature, double gamma) = test.Point;
            PSpinOptions options = test.Options;
            var equation = new ReducedEquation(Mixture.Pure(p), temperature, gamma);
            PSpinResult result = Relaxation.Solve(_march, equation, options, pulse: null);
            var finest = new Accuracy(Math.Min(1e-13, options.Tolerance / 1e4));
            PSpinResult fine = Relaxation.Solve(_march, equation, options, finest, pulse: null);
            Check.Close(fine.C12Peak, result.C12Peak, 1e-6);
            Check.Close(fine.PeakTime, result.PeakTime, 1e-4);
            if (equation.Plateau >= options.Threshold)
            {
                Assert.Equal(Status.Frozen, result.Status);
                return;
            }

            // Only rounding may keep a point from the tolerance: near T_d, at a tight one, or right on the plateau.
            bool isSound = result.Status == Check.Sound(p, temperature);
            bool isOnPlateau = options.Threshold - equation.Plateau < 1e-4 * (1 - equation.Plateau);
            bool mustBeSound = Math.Abs(equation.Epsilon) > 1e-5 && options.Tolerance >= 1e-8 && !isOnPlateau;
            bool blamesRounding = result.Message.StartsWith("rounding", StringComparison.Ordinal);
            Assert.True(isSound || (!mustBeSound && blamesRounding), result.Message);
            bool isWithinTolerance = result.TauAlphaError <= options.Tolerance * result.TauAlpha;
            bool hasNoDoubt = result.Message is "" or Planting.Note;
            Assert.Equal(isSound, isWithinTolerance && hasNoDoubt);
            double ratio = Math.Abs(result.TauAlpha - fine.TauAlpha) / result.TauAlphaError;
            Assert.InRange(ratio, 0, 3);
            worst = Math.Max(worst, ratio);
            if (isSound)
            {
                Check.Close(fine.TauLast, result.TauLast, 100 * options.Tolerance);
                Check.Close(fine.TauIntegrated, result.TauIntegrated, 100 * options.Tolerance);
            }
        });

        // An estimate that no error comes near would be honest and useless.
        Assert.InRange(worst, 0.03, 3);
    }
}
