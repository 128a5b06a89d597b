using IoCluster.Physics.Simulation;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using static IoCluster.Physics.Tests.Simulation.Bench;

namespace IoCluster.Physics.Tests.Simulation;

[Trait("Kind", "Statistics")]
public class StartTests
{
    /// <summary>
    /// With the eigenvalues ±1, H = −N cos θ for two spins, and −N u with u uniform in [−1, 1] for four.
    /// </summary>
    [Theory]
    [InlineData(0.2)]
    [InlineData(3)]
    public void The_integral_for_p_2_gives_the_closed_forms(double temperature)
    {
        double bessels = SpecialFunctions.BesselI1(2 / temperature) / SpecialFunctions.BesselI0(2 / temperature);
        Assert.Equal(-bessels, QuadraticLandscape.Energy([1, -1], temperature), 1e-9);
        double langevin = (1 / Math.Tanh(4 / temperature)) - (temperature / 4);
        Assert.Equal(-langevin, QuadraticLandscape.Energy([1, 1, -1, -1], temperature), 1e-9);
    }

    [Theory]
    [InlineData(24, 0.4, false, 80)]
    [InlineData(12, 0.9, true, 360)]
    [InlineData(5, 0.05, false, 40)]
    [InlineData(40, 2, false, 240)]
    public void At_p_2_each_start_has_the_exact_energy_of_its_couplings(
        int n, double temperature, bool distinct, int starts)
    {
        var landscape = new Landscape(Mixture.Pure(2), n, temperature, Kind(distinct));
        using var couplings = new Couplings(2, n, () => { });
        var spins = new Spins(n);
        var force = new Spins(n);
        var misses = new RunningStatistics();
        for (int index = 0; index < starts; index++)
        {
            var key = new StartKey(landscape, 1, index);
            spins.Load(new BinaryReader(new MemoryStream(Finish(key).State)));
            key.Draw([couplings], () => { });
            couplings.Force(spins, force);
            double energy = -Spins.Dot(force.Both, spins.Both) / (4 * n);
            misses.Push(energy - QuadraticLandscape.Energy(key));
        }

        double error = misses.StandardDeviation / Math.Sqrt(starts);
        Assert.InRange(error, 0, 0.006);
        Assert.Equal(0, misses.Mean, 3.5 * error);
    }

    /// <summary>The errors are near 0.1%, and the step is twice the default.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void At_p_2_the_dynamics_keeps_the_exact_energy(double gamma)
    {
        var experiment = new Experiment(Isotropic(2, 12, 0.5), gamma, 0.1, StartKind.Tempered);
        SampleValues[] samples = Run(experiment, 24, experiment.Schedule.Steps(8));
        double Exact(int index) => QuadraticLandscape.Energy(new StartKey(experiment.Landscape, 1, index));
        double[] misses = [.. samples.Select((sample, index) => sample.At(8).Energy - Exact(index))];
        double error = misses.StandardDeviation() / Math.Sqrt(misses.Length);
        Assert.InRange(error, 0, 0.0012);
        Assert.Equal(0, misses.Mean(), 3.5 * error);
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(3, 7)]
    [InlineData(4, 50)]
    public void A_start_that_is_saved_and_resumed_at_any_sweep_gives_the_same_bytes(int p, int interval)
    {
        var key = new StartKey(Isotropic(p, 13, 0.5), 4, 2);
        (StartReport report, byte[] state) = Finish(key);
        byte[] saved = [];
        for (int stretch = 1; ; stretch++)
        {
            using var start = new TemperedStart(key, saved, () => { });
            while (!start.IsFinished && start.Sweeps < stretch * interval)
            {
                start.Advance();
            }

            saved = start.Save();
            Assert.InRange(saved.Length, 1, TemperedStart.SavedBytes(key.Landscape) + 100);
            if (start.IsFinished)
            {
                Assert.Equal(report, start.Report);
                Assert.Equal(state, saved);
                return;
            }
        }
    }

    [Fact]
    public void A_start_spends_little_where_little_is_needed()
    {
        static double Forces(double temperature, double effort = 1)
        {
            Landscape landscape = Isotropic(3, 32, temperature);
            var ladder = new Ladder(landscape);
            double Sweeps(int index) => Finish(new StartKey(landscape, 1, index, effort)).Report.Sweeps;
            return Enumerable.Range(0, 8).Average(Sweeps) * ladder.Count * ladder.LeapfrogSteps;
        }

        Assert.InRange(Forces(2), 1, 200);
        Assert.InRange(Forces(0.5) / Forces(0.8), 3, 100);
        Assert.Equal(4, Forces(0.7, effort: 4) / Forces(0.7), 0.2);
    }

    [Fact]
    public void Every_ladder_rises_from_its_temperature_into_the_liquid()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            int p = random.Next(2, 5);
            int n = random.Next(4, 2000);
            Landscape landscape = Isotropic(p, n, temperature: Math.Pow(10, (6 * random.NextDouble()) - 3));
            var ladder = new Ladder(landscape);
            double[] temperatures = [.. Enumerable.Range(0, ladder.Count).Select(ladder.Temperature)];
            Assert.Equal(landscape.Temperature, temperatures[0]);
            Assert.Equal(temperatures.Order(), temperatures);
            Assert.True(temperatures[^1] > 1.15 * landscape.Model.DynamicalTemperature);
            Assert.InRange(ladder.LeapfrogSteps, 2, 12);
        }
    }

    [Fact]
    public void A_trip_to_the_top_and_back_counts_only_if_the_replica_has_left_its_valley()
    {
        var trips = new RoundTrips(Isotropic(4, 4, 0.5), rungs: 1);
        void Visit(int axis, float sign)
        {
            var spins = new Spins(4);
            spins.First[axis] = 2 * sign;
            spins.Second[axis] = 2 * sign;
            trips.Observe([spins]);
        }

        Visit(0, 1);
        Visit(0, 1);
        Visit(0, -1);
        Assert.False(trips.AllHaveMadeOne);
        Visit(1, 1);
        Assert.True(trips.AllHaveMadeOne);
    }

    [Fact]
    public void A_start_that_gives_up_says_so_and_its_point_is_not_ok()
    {
        var experiment = new Experiment(Isotropic(3, 16, 0.3), 0, 0.05, StartKind.Tempered, new EscapeRule(0.9, 0));
        (StartReport report, _) = Finish(new StartKey(experiment.Landscape, 1, 0, Effort: 1e-6));
        Assert.False(report.IsMixed);

        SampleValues[] samples = Run(experiment, 16, experiment.Schedule.StepsWithin(100));
        Assert.Equal((Status.Ok, ""), new EscapeReading(experiment, 100, samples).Verdict());
        report.ToValues().CopyTo(samples[3].Values, 0);
        Assert.Equal(
            (Status.Inexact, "in 1 of 16 starts a replica made no round trip: raise --start-effort"),
            new EscapeReading(experiment, 100, samples).Verdict());
    }

    [Theory]
    [InlineData(3, 16)]
    [InlineData(4, 12)]
    public void Samples_that_begin_too_hot_are_found_to_age(int p, int n)
    {
        var experiment = new Experiment(Isotropic(p, n, 0.5), 0, 0.05, StartKind.Tempered);
        long steps = experiment.Schedule.Steps(4);
        SampleValues[] inEquilibrium = Run(experiment, 150, steps);
        SampleValues[] tooHot = Run(experiment, 150, steps, startTemperature: 1);

        Assert.Null(EquilibriumCheck.FindFault(inEquilibrium, horizon: 4));
        Assert.Contains("ages after the starts", EquilibriumCheck.FindFault(tooHot, horizon: 4));
    }
}
