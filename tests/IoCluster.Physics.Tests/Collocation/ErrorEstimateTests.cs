using IoCluster.Physics.Collocation;

namespace IoCluster.Physics.Tests.Collocation;

/// <summary>Set IOCLUSTER_SEED to try other points.</summary>
public class ErrorEstimateTests
{
    private static readonly int Seed =
        int.TryParse(Environment.GetEnvironmentVariable("IOCLUSTER_SEED"), out int seed) ? seed : 2204;

    private readonly March _march = new(PanelSolver.Create());

    [Fact]
    public void It_is_honest_on_twenty_thousand_points_at_the_default_settings()
    {
        var random = new Random(Seed);
        var options = new PSpinOptions();
        AssertHonest(Enumerable.Range(0, 20_000).Select(_ => (Points.Any(random), options)));
    }

    [Fact]
    public void It_is_honest_at_any_tolerance_and_threshold()
    {
        var random = new Random(Seed + 1);
        AssertHonest(Enumerable.Range(0, 8000).Select(_ => Points.Any(random)).Select(point => (point, new PSpinOptions
        {
            Tolerance = random.LogUniform(1e-11, random.Next(4) == 0 ? 1e-2 : 1e-6),
            Threshold = Points.Threshold(random, point.P, point.T),
        })));
    }

    /// <summary>
    /// Following the decay costs in proportion to the number of swings, which is about the smaller of γ and T².
    /// </summary>
    [Fact]
    public void The_whole_decay_is_good_to_a_hundred_tolerances()
    {
        var random = new Random(Seed + 2);
        var points = Enumerable.Range(0, 1500).Select(_ => Points.Any(random))
            .Where(point => Math.Min(Math.Abs(point.Gamma), point.T * point.T) < 20);
        AssertHonest(points.Select(point =>
            (point, new PSpinOptions { UntilDecay = true, Threshold = Points.Threshold(random, point.P, point.T) })));
    }

    private void AssertHonest(IEnumerable<((int P, double T, double Gamma) Point, PSpinOptions Options)> cases)
    {
        double worst = 0;
        Assert.All(cases, test =>
        {
            (var (p, temperature, gamma), PSpinOptions options) = test;
            var equation = new ReducedEquation(p, temperature, gamma);
            PSpinResult result = Relaxation.Solve(_march, equation, options, pulse: null);
            PSpinResult fine =
                Relaxation.Solve(_march, equation, options, aim: Math.Min(1e-13, options.Tolerance / 1e4), pulse: null);
            Check.Close(fine.C12Peak, result.C12Peak, 1e-6);
            Check.Close(fine.PeakTime, result.PeakTime, 1e-4);
            if (equation.Plateau >= options.Threshold)
            {
                Assert.Equal(Status.Frozen, result.Status);
                return;
            }

            // Only rounding may keep a point from the tolerance: near T_d, or at a tight one.
            bool mustBeOk = Math.Abs(equation.Epsilon) > 1e-5 && options.Tolerance >= 1e-8;
            Assert.True(result.Status == Status.Ok
                || (!mustBeOk && result.Message.StartsWith("rounding", StringComparison.Ordinal)), result.Message);
            Assert.Equal(result.Status == Status.Ok, result.TauAlphaError <= options.Tolerance * result.TauAlpha
                && result.Message.Length == 0);
            double ratio = Math.Abs(result.TauAlpha - fine.TauAlpha) / result.TauAlphaError;
            Assert.InRange(ratio, 0, 3);
            worst = Math.Max(worst, ratio);
            if (result.Status == Status.Ok)
            {
                Check.Close(fine.TauLast, result.TauLast, 100 * options.Tolerance);
                Check.Close(fine.TauIntegrated, result.TauIntegrated, 100 * options.Tolerance);
            }
        });

        // An estimate that no error comes near would be honest and useless.
        Assert.InRange(worst, 0.03, 3);
    }
}
