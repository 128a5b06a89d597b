using IoCluster.Physics.Simulation;
using static IoCluster.Physics.Tests.Simulation.Bench;

namespace IoCluster.Physics.Tests.Simulation;

[Trait("Kind", "Statistics")]
public class DecayTests
{
    /// <summary>
    /// A few slow samples govern τ_α here, as they do near T_d. Small sets are drawn from a large one, whose τ_α is
    /// their truth, since a hundred sets of their own would leave the shares uncertain by 3 to 5%.
    /// </summary>
    [Fact]
    public void The_errors_of_16_and_of_32_samples_cover_the_truth()
    {
        const double Limit = 250;
        var experiment = new Experiment(Isotropic(3, 16, 0.7), 0, 0.05, StartKind.Tempered);
        DecayReading Read(SampleValues[] samples) => new(experiment, 1 / Math.E, Limit, samples);
        SampleValues[] pool = Run(experiment, 400, experiment.Schedule.StepsWithin(Limit));
        double truth = Read(pool).Time.Value;
        double Miss(DecayReading reading) => Math.Abs(reading.Time.Value - truth) / reading.Time.Error;
        var random = new Random(1);
        foreach (int samples in (int[])[16, 32])
        {
            DecayReading[] sets = [.. Enumerable.Range(0, 500).Select(_ => Read(random.GetItems(pool, samples)))];
            double[] misses = [.. sets.Where(reading => reading.Verdict().Status == Status.Ok).Select(Miss)];
            Assert.InRange(misses.Length, 250, 500);
            Assert.InRange(misses.Average(miss => miss < 1 ? 1.0 : 0), 0.55, 0.8);
            Assert.InRange(misses.Average(miss => miss < 2 ? 1.0 : 0), 0.88, 1);
        }
    }
}
