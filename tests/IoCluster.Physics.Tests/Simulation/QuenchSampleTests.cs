using IoCluster.Physics.Quench;
using IoCluster.Physics.Simulation;
using IoCluster.Physics.Simulation.Quenches;

namespace IoCluster.Physics.Tests.Simulation;

public class QuenchSampleTests
{
    private static readonly Mixture ThreePlusFour = new((3, 1), (4, 1));

    [Fact]
    public void Joint_multipliers_alone_keep_both_copies_on_their_spheres()
    {
        const int N = 9;
        const double Temperature = 0.4, Gamma = 5;
        var key = new StartKey(new Landscape(ThreePlusFour, N, 1, CouplingKind.Isotropic), 1, 0);
        using Hamiltonian hamiltonian = key.DrawHamiltonian(() => { });
        var drift = new Drift(hamiltonian, Temperature, Gamma) { Multipliers = Multipliers.Joint };
        var spins = new Spins(N);
        spins.PlaceAnywhere(new SeededRandom(2));

        drift.Evaluate(spins);

        // The drift along σ_a must undo the noise, which pushes outwards at the rate T (N − 1).
        double Push(int copy, int along) =>
            Spins.Dot(drift.Field.Force[copy], spins[along]) - (drift.Mu[copy] * Spins.Dot(spins[copy], spins[along]));
        Assert.Equal(-Temperature * (N - 1), Push(0, along: 0) - (Gamma * Push(1, along: 0)), 1e-4);
        Assert.Equal(-Temperature * (N - 1), (Gamma * Push(0, along: 1)) + Push(1, along: 1), 1e-4);
    }

    [Fact]
    public void Steps_end_on_every_corner_and_mark_and_are_never_too_long()
    {
        var random = new Random(Points.Seed);
        for (int trial = 0; trial < 40; trial++)
        {
            int count = random.Next(1, 30);
            double[] times = [.. Enumerable.Range(0, count).Select(_ => random.LogUniform(1e-3, 3)).Order()];
            Corner[] corners = [.. times.Select(time => new Corner(time, random.Next(3), random.Next(-6, 7)))];
            double end = random.LogUniform(1e-3, 4);
            QuenchExperiment experiment = Quench(new Protocol(corners), 8, 0.05, end) with { WaitingTime = end / 3 };
            var schedule = new QuenchSchedule(experiment);

            Corner[] steps = [.. Enumerable.Range(0, (int)schedule.StepCount + 1).Select(step => schedule.After(step))];
            IEnumerable<double> cornerTimes = experiment.Problem.Protocol.Corners.Select(corner => corner.Time);
            double[] edges = [.. cornerTimes.Where(time => time < end), .. schedule.Marks, end / 3, end];
            Assert.Empty(edges.Except(steps.Select(step => step.Time)));
            Assert.InRange(schedule.Marks.Count, 100, 800);
            foreach ((Corner from, Corner to) in steps.Zip(steps.Skip(1)))
            {
                double rate = Math.Max(experiment.Rate(from), experiment.Rate(to));
                Assert.InRange((to.Time - from.Time) * rate, double.Epsilon, 0.0500001);
            }
        }
    }

    /// <summary>At T = 0 there is no noise, so each sample can be compared with itself.</summary>
    [Theory]
    [InlineData(0, 0, 3)]
    [InlineData(3, 3, 1)]
    [InlineData(6, -2, 1)]
    public void A_quarter_of_the_step_moves_the_energy_by_less_than_its_allowance(
        double gamma, double endGamma, double end)
    {
        Protocol protocol = Protocol.Ramp(0, gamma, 0, endGamma, end / 2);
        QuenchAverages usual = Run(Quench(protocol, 12, 0.05, end), samples: 4);
        QuenchAverages fine = Run(Quench(protocol, 12, 0.0125, end), samples: 4);

        Estimate whole = usual.At(Observable.Energy, end);
        Estimate sampled = usual.Sampled(Observable.Energy, end);
        double allowance = Math.Sqrt(Math.Pow(whole.Error, 2) - Math.Pow(sampled.Error, 2));
        Assert.InRange(allowance, 0, 5e-4);
        Assert.Equal(fine.At(Observable.Energy, end).Value, whole.Value, allowance);
    }

    /// <summary>Without a landscape C₁₁ = exp(−(N−1)/N ∫T dt), and μ = T (N−1)/N.</summary>
    [Fact]
    [Trait("Kind", "Statistics")]
    public void Free_spins_follow_a_temperature_that_falls_to_0()
    {
        var problem = new QuenchProblem(new Mixture((2, 1e-12)), double.PositiveInfinity, Protocol.Ramp(2, 0, 0, 0, 1));
        QuenchAverages averages = Run(new QuenchExperiment(problem, 8, CouplingKind.Isotropic, 0.05, 2), samples: 1000);

        foreach ((double time, double heat, double temperature) in new[] { (0.5, 0.75, 1.0), (1, 1, 0), (2, 1, 0) })
        {
            Estimate c11 = averages.At(Observable.C11, time);
            Assert.InRange(c11.Error, 0, 0.01);
            Assert.Equal(Math.Exp(-heat * 7 / 8), c11.Value, 3.5 * c11.Error);
            Assert.Equal(temperature * 7 / 8, averages.At(Observable.Mu1, time).Value, 1e-5);
        }
    }

    /// <summary>
    /// The noise of the mean is as large as its fall in 8 units of time, so its first dip under the target would come
    /// about that much too early.
    /// </summary>
    [Fact]
    public void Noise_on_a_slowly_falling_energy_does_not_bring_the_target_forward()
    {
        QuenchExperiment experiment = Quench(Protocol.Constant(1, 0), 8, 0.05, 100);
        var schedule = new QuenchSchedule(experiment);
        var random = new SeededRandom(1);
        QuenchSampleValues Noisy()
        {
            double[] values = new double[QuenchSampleValues.Length(schedule.Marks.Count)];
            foreach ((int mark, double time) in schedule.Marks.Index())
            {
                values[QuenchSampleValues.Length(mark) + (int)Observable.Energy] =
                    (-time / 1000) + (0.02 * random.NextGaussian());
            }

            return new QuenchSampleValues(values);
        }

        Estimate Passage()
        {
            QuenchSampleValues?[] samples = [.. Enumerable.Range(0, 6).Select(_ => Noisy())];
            return new QuenchOutcome(experiment, target: -0.05, samples).TargetTime;
        }

        Estimate[] times = [.. Enumerable.Range(0, 30).Select(_ => Passage())];

        Assert.Equal(50, times.Average(time => time.Value), 2.5);
        Assert.InRange(times.Count(time => Math.Abs(time.Value - 50) < 2 * time.Error), 27, 30);
    }

    private static QuenchExperiment Quench(Protocol protocol, int n, double step, double end) =>
        new(new QuenchProblem(ThreePlusFour, double.PositiveInfinity, protocol), n, CouplingKind.Isotropic, step, end);

    private static QuenchAverages Run(QuenchExperiment experiment, int samples)
    {
        var records = new SortedList<int, QuenchSampleValues>();
        for (int index = 0; index < samples; index++)
        {
            using var sample = QuenchSample.Begin(experiment, 1, index, [], [], () => { });
            while (!sample.IsOver)
            {
                sample.Advance();
            }

            records.Add(index, new QuenchSampleValues(sample.Values));
        }

        return new QuenchAverages(experiment, new QuenchSchedule(experiment), records);
    }
}
