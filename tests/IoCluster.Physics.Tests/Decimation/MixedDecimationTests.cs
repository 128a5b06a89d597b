using IoCluster.Physics.Decimation;
using IoCluster.Physics.Statics;
using IoCluster.Tests;

namespace IoCluster.Physics.Tests.Decimation;

public class MixedDecimationTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(-2.4)]
    public void On_3_plus_4_it_agrees_with_collocation_and_finds_the_energy_and_the_accidental_FDT(double gamma)
    {
        var model = new Mixture((3, 1), (4, 1));
        double temperature = model.Temperature(1e-3);

        DecimationResult result = DecimationResult.Solve(new(model, temperature, gamma), new());

        PSpinResult truth = Collocate(model, temperature, gamma, new DecimationSettings());
        Assert.Equal(Status.Ok, result.Status);
        Check.Close(truth.TauAlpha, result.TauAlpha, 1e-4);
        Check.Close(truth.C12Peak, result.Peak, 1e-4);
        Check.Close(-1 / temperature, result.Energy, 1e-9);
        Assert.InRange(result.FdtResidual, 1e-17, 1e-9);
    }

    [Fact]
    public void Every_reference_row_is_right_or_says_that_it_is_not() =>
        Assert.All(Reference.Rows("mixed.csv"), row =>
        {
            DecimationResult result =
                DecimationResult.Solve(new(Mixtures.OfRow(row), row["T"], row["gamma"]), new(256));

            Assert.Equal(row["plateau"], result.Plateau, 1e-10);
            if (result.Status == Status.Unstable)
            {
                Assert.True(Math.Abs(row["gamma"]) > 2 && double.IsNaN(result.TauAlpha));
                return;
            }

            Assert.Equal(double.IsInfinity(row["tau_alpha"]), result.Status == Status.Frozen);
            Check.Close(row["tau_alpha"], result.TauAlpha, result.TauAlphaError / result.TauAlpha);
        });

    [Theory]
    [InlineData(30)]
    [InlineData(0.03)]
    public void Weights_times_c_squared_and_T_times_c_divide_every_time_by_c(double c)
    {
        static DecimationResult Solve(double unit) => DecimationResult.Solve(
            new(new Mixture((2, 0.3 * unit * unit), (5, unit * unit)), 0.8 * unit, 1.5), new(512, UntilDecay: true));

        DecimationResult plain = Solve(1);
        DecimationResult scaled = Solve(c);

        Assert.Equal(Status.Ok, scaled.Status);
        Check.Close(plain.TauAlpha / c, scaled.TauAlpha, 1e-4);
        Check.Close(plain.TauInt / c, scaled.TauInt, 1e-4);
        Check.Close(plain.Energy * c, scaled.Energy, 1e-9);
    }

    /// <summary>Set IOCLUSTER_SEED to try other points.</summary>
    [Fact]
    [Trait("Kind", "Slow")]
    public void On_random_mixtures_and_settings_it_is_never_ok_and_wrong()
    {
        var random = new Random(Points.Seed);
        int trusted = 0;
        for (int i = 0; i < 400; i++)
        {
            Mixture model = Mixtures.Any(random);
            double temperature = AnyTemperature(random, model);
            double strength = i % 5 == 0 ? random.LogUniform(1e-6, 1e6) : random.LogUniform(0.3, 30);
            double gamma = random.Sign() * strength;
            double plateau = model.Plateau(temperature);
            double level = i % 3 == 0 ? plateau + ((1 - plateau) * random.LogUniform(1e-4, 1)) : random.NextDouble();
            var settings = new DecimationSettings(random.Next(64, 400), Math.Clamp(level, 0.01, 0.99), i % 4 == 0);

            DecimationResult result = DecimationResult.Solve(new(model, temperature, gamma), settings);
            if (result.Status == Status.Unstable)
            {
                continue;
            }

            PSpinResult truth = Collocate(model, temperature, gamma, settings);
            Check.Close(truth.TauAlpha, result.TauAlpha, (result.TauAlphaError + truth.TauAlphaError) / truth.TauAlpha);
            if (result.Message is "" or Planting.Note)
            {
                trusted++;
                DecimationTests.AssertWithinTolerance(truth, result);
                Check.Close(-model.Value(1) / temperature, result.Energy, 1e-4);
            }
        }

        Assert.InRange(trusted, 50, 400);
    }

    /// <summary>Mostly near a maximum of h, on either side, and not always the highest.</summary>
    private static double AnyTemperature(Random random, Mixture model)
    {
        Bottleneck bottleneck = model.Bottlenecks[random.Next(model.Bottlenecks.Length)];
        double temperature = random.Next(6) switch
        {
            0 => random.LogUniform(0.01, 1000),
            1 => bottleneck.Temperature * (1 - random.LogUniform(1e-8, 0.9)),
            2 => bottleneck.Temperature * (1 + random.LogUniform(1e-9, 1e-2)),
            _ => bottleneck.Temperature * (1 + random.LogUniform(1e-3, 3)),
        };
        return Math.Clamp(temperature, 0.01, 1000);
    }

    private static PSpinResult Collocate(
        Mixture model, double temperature, double gamma, DecimationSettings settings) =>
        new PSpinSolver(new() { Threshold = settings.Threshold, UntilDecay = settings.UntilDecay })
            .Solve(model, temperature, gamma, cancellation: TestContext.Current.CancellationToken);
}
