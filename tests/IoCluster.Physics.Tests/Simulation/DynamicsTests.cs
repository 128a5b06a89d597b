using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using System.Security.Cryptography;
using IoCluster.Physics.Simulation;
using MathNet.Numerics.Statistics;

namespace IoCluster.Physics.Tests.Simulation;

public class DynamicsTests
{
    /// <summary>⟨q^p⟩ of two random points on the sphere is 1/N, 0 and 3/(N(N+2)) for p = 2, 3 and 4.</summary>
    [Theory]
    [InlineData(2, false, 1 + (1 / 10.0))]
    [InlineData(3, false, 1)]
    [InlineData(4, false, 1 + (3 / 120.0))]
    [InlineData(3, true, 9.0 * 8 / (12 * 14))]
    public void The_planted_start_has_the_energy_and_the_variance_of_equilibrium(int p, bool distinct, double f)
    {
        const int N = 10, Draws = 4000;
        const double Temperature = 0.5;
        var landscape = new Landscape(Mixture.Pure(p), N, Temperature, Bench.Kind(distinct));
        Landscape infinitelyHot = landscape with { Temperature = double.PositiveInfinity };
        using var couplings = new Couplings(p, N, () => { });
        var spins = new Spins(N);
        var elsewhere = new Spins(N);
        var force = new Spins(N);
        var planted = new RunningStatistics();
        var unplanted = new RunningStatistics();
        var random = new SeededRandom(p);
        double Energy(Spins at)
        {
            couplings.Force(at, force);
            return -Spins.Dot(force.Second, at.Second) / (p * N);
        }

        for (int draw = 0; draw < Draws; draw++)
        {
            landscape.Plant(random, spins, [couplings], () => { });
            planted.Push(Energy(spins));
            infinitelyHot.Plant(random, elsewhere, [couplings], () => { });
            unplanted.Push(Energy(spins));
        }

        Assert.Equal(-f / (2 * Temperature), planted.Mean, 4 * planted.StandardDeviation / Math.Sqrt(Draws));
        Assert.Equal(distinct ? f : 1, -2 * Temperature * landscape.Energy, 1e-12);
        Assert.Equal(1, unplanted.Variance * 2 * N / (distinct ? f : 1), 0.1);
    }

    [Theory]
    [InlineData(false, 1)]
    [InlineData(true, 9.0 * 8 / (12 * 14))]
    public void Quenched_couplings_give_random_spins_the_mean_energy_0_and_the_variance_of_the_model(
        bool distinct, double f)
    {
        const int N = 10, Draws = 4000;
        var landscape = new Landscape(Mixture.Pure(3), N, 0.5, Bench.Kind(distinct));
        using var couplings = new Couplings(3, N, () => { });
        var random = new SeededRandom(1);
        var force = new Spins(N);
        var energies = new RunningStatistics();
        for (int index = 0; index < Draws; index++)
        {
            new StartKey(landscape, 1, index).Draw([couplings], () => { });
            Spins spins = RandomSpins(N, random);
            couplings.Force(spins, force);
            energies.Push(-Spins.Dot(force.First, spins.First) / (3 * N));
        }

        Assert.Equal(0, energies.Mean, 4 * energies.StandardDeviation / Math.Sqrt(Draws));
        Assert.Equal(1, energies.Variance * 2 * N / f, 0.1);
    }

    /// <summary>
    /// With no couplings and γ = 0 the spins diffuse freely on the sphere, where C₁₁ = exp(−T t (N−1)/N).
    /// </summary>
    [Theory]
    [InlineData(true, 0.05, 0.008)]
    [InlineData(false, 0.05, 0.008)]
    [InlineData(false, 0.3, 0.004)]
    public void Free_diffusion_decays_at_its_exact_rate(bool split, double timeStep, double tolerance)
    {
        const int N = 8;
        const double Temperature = 0.7;
        using var flat = new Hamiltonian(Bench.Isotropic(3, N, Temperature), () => { });
        IIntegrator integrator = split
            ? new SplitIntegrator(flat, Temperature, 0, timeStep)
            : new StagedIntegrator(flat, Temperature, 0, timeStep);
        var correlator = new Correlator(N);
        var random = new SeededRandom(3);
        Spins spins = RandomSpins(N, random);
        for (int step = 0; step < 200_000; step++)
        {
            correlator.Observe(step, spins);
            integrator.Advance(spins, random, audit: false);
        }

        Assert.Equal(N, Spins.Dot(spins.First, spins.First), 1e-5);
        Assert.All(Enumerable.Range(0, 26), lag =>
        {
            double exact = Math.Exp(-Temperature * Schedule.Lag(lag) * timeStep * (N - 1) / N);
            Assert.Equal(exact, correlator[lag].C11, tolerance);
        });
    }

    [Theory]
    [InlineData(2, 400)]
    [InlineData(4, 30)]
    public void A_sample_can_be_broken_off_at_every_row_of_couplings_and_within_a_step(int p, int n)
    {
        int pulses = 0;
        var experiment = new Experiment(Bench.Isotropic(p, n, 1.5), 0, 0.05, StartKind.Planted);
        using var sample = Sample.Begin(new SampleKey(experiment, 1, 0), [], [], () => pulses++);
        Assert.True(pulses >= n);
        sample.Pulse = () => throw new OperationCanceledException();
        Assert.Throws<OperationCanceledException>(sample.Advance);
    }

    /// <summary>
    /// Journals hold these bytes, and any worker may carry a sample on. So they must be the same on every processor,
    /// and a change in them needs a new revision of the solver.
    /// </summary>
    [Theory]
    [InlineData("planted", "4CF0358E16955A0D")]
    [InlineData("tempered", "495F100BFFC62B21")]
    [InlineData("escape", "2AD67CC5FDDB512C")]
    [Trait("Needs", "FMA")]
    public void A_saved_sample_has_the_same_bytes_on_every_processor_and_in_every_release(string kind, string hash)
    {
        Assert.SkipUnless(Fma.IsSupported || AdvSimd.IsSupported, "Without a fused multiply-add, rounding differs.");
        StartKind start = kind == "planted" ? StartKind.Planted : StartKind.Tempered;
        EscapeRule? escape = kind == "escape" ? new EscapeRule(0.3, 0.025) : null;
        var experiment = new Experiment(Bench.Isotropic(3, 37, 0.7), 2.4, 0.05, start, escape);
        using Sample sample = Bench.Begin(new SampleKey(experiment, 1, 0));
        while (sample.Steps < 100)
        {
            sample.Advance();
        }

        Assert.Equal(hash, Convert.ToHexString(SHA256.HashData(sample.Save()))[..16]);
    }

    [Fact]
    public void The_correlator_finds_a_steady_rotation_at_every_lag()
    {
        const double Angle = 0.001;
        var spins = new Spins(4);
        var correlator = new Correlator(4);
        for (int step = 0; step <= 5000; step++)
        {
            (double sin, double cos) = Math.SinCos(Angle * step);
            spins.First[0] = (float)(2 * cos);
            spins.First[1] = (float)(2 * sin);
            spins.Second[0] = (float)(-2 * sin);
            spins.Second[1] = (float)(2 * cos);
            correlator.Observe(step, spins);
        }

        Assert.All(Enumerable.Range(0, Schedule.LagIndex(5000) + 1), lag =>
        {
            (double sin, double cos) = Math.SinCos(Angle * Schedule.Lag(lag));
            Assert.Equal(cos, correlator[lag].C11, 1e-6);
            Assert.Equal(sin, correlator[lag].C12, 1e-6);
            Assert.Equal(-sin, correlator[lag].C21, 1e-6);
        });
    }

    [Theory]
    [InlineData(0.05, 0)]
    [InlineData(1e-6, 1e6)]
    [InlineData(10, 0)]
    [InlineData(0.03, -2.4)]
    public void Horizons_double_from_a_few_dozen_steps_and_pass_through_round_times(double step, double gamma)
    {
        var schedule = new Schedule(step, gamma);
        Assert.InRange(schedule.Steps(0), 32, 64);
        Assert.True(double.IsInteger(Math.Log2(schedule.Time(0) / 1000)));
        Assert.All(Enumerable.Range(1, Schedule.HorizonCount - 1), horizon =>
            Assert.InRange(schedule.Steps(horizon) - (2 * schedule.Steps(horizon - 1)), -1, 1));
    }

    private static Spins RandomSpins(int n, SeededRandom random)
    {
        var spins = new Spins(n);
        spins.PlaceAnywhere(random);
        return spins;
    }
}
