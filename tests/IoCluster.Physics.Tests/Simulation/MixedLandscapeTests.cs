using IoCluster.Physics.Simulation;
using MathNet.Numerics.Statistics;

namespace IoCluster.Physics.Tests.Simulation;

public class MixedLandscapeTests
{
    [Theory]
    [InlineData(2, 3)]
    [InlineData(2, 4)]
    [InlineData(3, 4)]
    public void The_force_and_the_energy_are_plain_sums_over_both_terms(int p, int s)
    {
        const int N = 13;
        var landscape = new Landscape(new Mixture((p, 0.4), (s, 3)), N, 1, CouplingKind.Isotropic);
        using var hamiltonian = new Hamiltonian(landscape, () => { });
        var spins = new Spins(N);
        landscape.Plant(new SeededRandom(p, s), spins, hamiltonian.Terms, () => { });
        var field = new Field(hamiltonian);

        // The second evaluation shows that nothing is left over from the first.
        hamiltonian.Evaluate(spins, field);
        hamiltonian.Evaluate(spins, field);

        for (int copy = 0; copy < 2; copy++)
        {
            (double energy, double[] force) = PlainSums(hamiltonian, spins[copy].ToArray());
            Assert.Equal(energy, field.Energy(copy), 1e-6 * Math.Abs(energy));
            Assert.All(force, (h, i) => Assert.Equal(h, field.Force[copy][i], 2e-6 * force.Max(Math.Abs)));
        }

        Assert.Equal((field.Energy(0) + field.Energy(1)) / (2 * N), field.EnergyPerSpin, 1e-12);
    }

    /// <summary>
    /// At N = 10, distinct couplings keep 3/7 of the term p = 3 and 3/16 of p = 4. Isotropic planting adds ⟨q⁴⟩ = 1/40.
    /// </summary>
    [Theory]
    [Trait("Kind", "Statistics")]
    [InlineData(false, (0.5 + 2) / 2, 2.0 / 2 / 40)]
    [InlineData(true, ((0.5 * 3 / 7) + (2.0 * 3 / 16)) / 2, 0)]
    public void Random_spins_have_the_variance_f_of_1_and_planted_ones_the_energy_minus_f_over_T(
        bool distinct, double f, double overlapPart)
    {
        const int N = 10, Draws = 4000;
        const double Temperature = 0.9;
        var landscape = new Landscape(new Mixture((3, 0.5), (4, 2)), N, Temperature, Bench.Kind(distinct));
        using var hamiltonian = new Hamiltonian(landscape, () => { });
        var field = new Field(hamiltonian);
        var spins = new Spins(N);
        var random = new SeededRandom(1);
        var planted = new RunningStatistics();
        var quenched = new RunningStatistics();
        for (int index = 0; index < Draws; index++)
        {
            landscape.Plant(random, spins, hamiltonian.Terms, () => { });
            hamiltonian.Evaluate(spins, field);
            planted.Push(field.EnergyPerSpin);
            new StartKey(landscape, 1, index).Draw(hamiltonian.Terms, () => { });
            hamiltonian.Evaluate(spins, field);
            quenched.Push(field.Energy(0));
        }

        Assert.Equal(-f / Temperature, landscape.Energy, 1e-12);
        Assert.Equal(-(f + overlapPart) / Temperature, planted.Mean, 4 * planted.StandardDeviation / Math.Sqrt(Draws));
        Assert.Equal(1, quenched.Variance / (N * f), 0.1);
    }

    /// <summary>
    /// The factors c are powers of 4. To multiply by c, or by √c, which is the unit of a start's velocities, then
    /// changes no binary digit.
    /// </summary>
    [Theory]
    [InlineData(16, true)]
    [InlineData(16, false)]
    [InlineData(1 / 16.0, true)]
    public void Weights_times_c_squared_and_T_times_c_give_the_same_trajectory_c_times_as_fast(double c, bool tempered)
    {
        Measurement Run(double unit)
        {
            var model = new Mixture((3, 0.3 * unit * unit), (4, 0.6 * unit * unit));
            var landscape = new Landscape(model, 12, 0.6 * unit, CouplingKind.Isotropic);
            var experiment = new Experiment(landscape, 2, 0.05, tempered ? StartKind.Tempered : StartKind.Planted);
            return Bench.Run(experiment, 1, experiment.Schedule.Steps(2))[0].At(2);
        }

        Measurement plain = Run(1);
        Measurement scaled = Run(c);

        Assert.Equal(plain.TimeStep / c, scaled.TimeStep);
        Assert.Equal(plain.Energy * c, scaled.Energy);
        Assert.Equal(plain.Drift * c, scaled.Drift);
        Assert.Equal(
            plain.Values[Measurement.FirstCurvePlace..].Span, scaled.Values[Measurement.FirstCurvePlace..].Span);
    }

    [Fact]
    public void For_any_weights_the_ladder_reaches_the_liquid_and_the_default_step_follows_the_glass()
    {
        var random = new Random(Points.Seed);
        for (int trial = 0; trial < 300; trial++)
        {
            int p = random.Next(2, 4);
            var model = new Mixture(
                (p, random.LogUniform(1e-6, 1000)), (random.Next(p + 1, 5), random.LogUniform(1e-6, 1000)));
            double temperature = Math.Max(0.01, model.DynamicalTemperature * random.LogUniform(0.01, 3));
            var landscape = new Landscape(model, random.Next(4, 300), temperature, CouplingKind.Isotropic);
            var ladder = new Ladder(landscape);

            Assert.True(ladder.Temperature(ladder.Count - 1) > 1.15 * model.DynamicalTemperature);
            Assert.InRange(ladder.LeapfrogSteps, 2, 12);
            double timeStep = new Experiment(landscape, 0, 0.05, StartKind.Tempered).Schedule.TimeStep;
            Assert.InRange(landscape.Stiffness * timeStep, 0.04, 1.0 / 3);
        }
    }

    private static (double Energy, double[] Force) PlainSums(Hamiltonian hamiltonian, float[] spins)
    {
        double energy = 0;
        double[] force = new double[hamiltonian.N];
        foreach (Couplings couplings in hamiltonian.Terms)
        {
            for (int k = 0; k < hamiltonian.N; k++)
            {
                foreach ((int m, int[] others) in Bench.SortedTuples(couplings.P - 1, k).Index())
                {
                    int[] tuple = [.. others, k];
                    double product = tuple.Aggregate((double)couplings.At(k, m), (x, i) => x * spins[i]);
                    energy -= product;
                    Array.ForEach(tuple, i => force[i] += product / spins[i]);
                }
            }
        }

        return (energy, force);
    }
}
