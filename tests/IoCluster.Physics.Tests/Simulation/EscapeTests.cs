using IoCluster.Physics.Simulation;
using static IoCluster.Physics.Tests.Simulation.Bench;

namespace IoCluster.Physics.Tests.Simulation;

[Trait("Kind", "Statistics")]
public class EscapeTests
{
    private const double Never = double.PositiveInfinity;

    [Fact]
    public void The_median_needs_half_of_the_times_and_none_of_the_others()
    {
        Assert.Equal(3, new CensoredMedian([3, Never, 1, Never, 2], 10).Estimate.Value);
        Assert.Equal(2.5, new CensoredMedian([3, 1, Never, 2], 10).Estimate.Value);
        Assert.Equal(2, new CensoredMedian([Never, 1, Never, 2], 10).Estimate.Value);
        Assert.Equal(Estimate.None, new CensoredMedian([Never, 1, Never, 2, Never], 10).Estimate);
        Assert.Equal(Estimate.None, new CensoredMedian([], 10).Estimate);
        Assert.False(new CensoredMedian([3, Never, 1, Never, 2], 10).IsBracketed);
    }

    /// <summary>Log-normal times whose middle half spans a factor of six, as below T_d. A tenth are censored.</summary>
    [Theory]
    [InlineData(16)]
    [InlineData(32)]
    [InlineData(201)]
    public void The_error_of_the_median_covers_the_truth(int samples)
    {
        const double Limit = 5.5;
        var random = new SeededRandom(samples);
        double DrawTime(int index)
        {
            double time = Math.Exp(1.33 * random.NextGaussian());
            return time <= Limit ? time : Never;
        }

        CensoredMedian DrawMedian(int trial) => new(Enumerable.Range(0, samples).Select(DrawTime), Limit);
        double Miss(CensoredMedian median) => Math.Abs(median.Estimate.Value - 1) / median.Estimate.Error;
        IEnumerable<CensoredMedian> medians = Enumerable.Range(0, 2000).Select(DrawMedian);
        double[] misses = [.. medians.Where(median => median.IsBracketed).Select(Miss)];
        Assert.InRange(misses.Length, 1700, 2000);
        Assert.InRange(misses.Average(miss => miss < 1 ? 1.0 : 0), 0.62, 0.76);
        Assert.InRange(misses.Average(miss => miss < 2 ? 1.0 : 0), 0.9, 0.98);
    }

    /// <summary>
    /// With no couplings x = C₁₁ follows dx = −T (N−1)/N x dt + √(2T (1−x²)/N) dW. The mean time from 1 to the level is
    /// (N/T) ∫ dx (1−x²)^(−(N−1)/2) ∫ₓ¹ dy (1−y²)^((N−3)/2), which at N = 5 is a closed form.
    /// </summary>
    [Theory]
    [InlineData(0.05)]
    [InlineData(0.02)]
    public void A_passage_that_is_watched_all_the_time_has_the_exact_mean_of_free_diffusion(double step)
    {
        const double Level = 0.4;
        double exact = 5.0 / 3 * (Math.Log(2 / (1 + Level)) + (1 / (1 + Level)) - 0.5);
        Assert.Equal(1, MeanFreePassage(step, new EscapeRule(Level, 0)) / exact, 0.025);
    }

    [Fact]
    public void Looks_at_intervals_miss_some_dips_but_do_not_depend_on_the_step()
    {
        var rule = new EscapeRule(0.4, 0.025);
        double fine = MeanFreePassage(0.018, rule);
        Assert.Equal(1, MeanFreePassage(0.06, rule) / fine, 0.03);
        Assert.InRange(fine / MeanFreePassage(0.018, rule with { Look = 0 }), 1.08, 1.25);
    }

    [Fact]
    public void A_lower_time_limit_gives_what_a_shorter_run_would()
    {
        var experiment = new Experiment(Isotropic(3, 16, 0.5), 0, 0.05, StartKind.Tempered, new EscapeRule(0.3, 0.025));
        SampleValues[] longer = Run(experiment, 24, experiment.Schedule.StepsWithin(300));
        foreach (double limit in (double[])[3, 20, 70])
        {
            SampleValues[] shorter = Run(experiment, 24, experiment.Schedule.StepsWithin(limit));
            var fresh = new EscapeReading(experiment, limit, shorter);
            var reused = new EscapeReading(experiment, limit, longer);
            Assert.True(fresh.IsFinal);
            Assert.Equal(fresh.Passages, reused.Passages);
            Assert.Equal((fresh.Time, fresh.Energy, fresh.Verdict()), (reused.Time, reused.Energy, reused.Verdict()));
            Assert.Equal(longer.Count(sample => sample.Passage <= limit) / 24.0, reused.Escaped);
        }
    }

    private static double MeanFreePassage(double step, EscapeRule rule)
    {
        const int N = 5, Passages = 12_000;
        var experiment = new Experiment(Isotropic(2, N, 1), 0, step, StartKind.Tempered, rule);
        using var flat = new Hamiltonian(experiment.Landscape, () => { });
        var integrator = new StagedIntegrator(flat, 1, 0, step);
        var random = new SeededRandom(step);
        var spins = new Spins(N);
        spins.PlaceAnywhere(random);
        double sum = 0;
        for (int trial = 0; trial < Passages; trial++)
        {
            var passage = new FirstPassage(experiment, rule);
            passage.Begin(spins);
            for (long steps = 1; !passage.HasHappened; steps++)
            {
                integrator.Advance(spins, random, audit: false);
                passage.Observe(steps, spins, random);
            }

            sum += passage.Time;
        }

        return sum / Passages;
    }
}
