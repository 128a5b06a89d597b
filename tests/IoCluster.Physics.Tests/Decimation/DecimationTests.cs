using IoCluster.Physics.Decimation;
using IoCluster.Physics.Tests.Collocation;
using IoCluster.Tests;

namespace IoCluster.Physics.Tests.Decimation;

public class DecimationTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    [InlineData(1)]
    [InlineData(2.4)]
    [InlineData(-2.4)]
    public void At_the_papers_temperature_it_agrees_with_collocation_and_finds_mu_and_the_accidental_FDT(double gamma)
    {
        DecimationResult result = DecimationResult.Solve(new(3, 0.613, gamma), new());

        Assert.Equal(Status.Ok, result.Status);
        Check.Close(new PSpinSolver().Point(3, 0.613, gamma).TauAlpha, result.TauAlpha, 1e-4);
        Assert.Equal(0.613 + (3 / (2 * 0.613)), 0.613 - (3 * result.Energy), 1e-10);
        Assert.InRange(result.FdtResidual, 1e-17, 1e-10);
    }

    [Fact]
    [Trait("Kind", "Slow")]
    public void Every_reference_row_is_right_or_says_that_it_is_not()
    {
        Assert.All(Reference.Rows("tau_alpha.csv"), row =>
        {
            DecimationResult result = DecimationResult.Solve(new((int)row["p"], row["T"], row["gamma"]), new(512));
            if (result.Status == Status.Unstable)
            {
                Assert.True(Math.Abs(row["gamma"]) > 4 && double.IsNaN(result.TauAlpha) && double.IsNaN(result.Peak));
                return;
            }

            Assert.Equal(double.IsInfinity(row["tau_alpha"]), result.Status == Status.Frozen);
            Check.Close(row["tau_alpha"], result.TauAlpha, result.TauAlphaError / result.TauAlpha);
            Assert.True(result.Status != Status.Ok || result.TauAlphaError <= 1e-4 * result.TauAlpha);
            Check.Close(row["c12_peak"], result.Peak, 1e-4);
            Check.Close(row["t_peak"], result.PeakTime, 1e-4);
        });
    }

    [Fact]
    public void Across_the_onset_of_the_growing_mode_it_turns_from_right_to_unstable()
    {
        double[] gammas = [.. Enumerable.Range(0, 12).Select(i => 3.5 + (0.125 * i)), 10];
        List<Status> statuses = [];
        foreach (double gamma in gammas)
        {
            DecimationResult result = DecimationResult.Solve(new(3, 0.62, gamma), new(512));
            statuses.Add(result.Status);
            if (result.Status == Status.Ok)
            {
                Check.Close(new PSpinSolver().Point(3, 0.62, gamma).TauAlpha, result.TauAlpha, 1e-4);
            }
        }

        Assert.Equal((Status.Ok, Status.Unstable), (statuses[0], statuses[^1]));
    }

    [Fact]
    [Trait("Kind", "Slow")]
    public void On_random_points_and_settings_it_is_never_ok_and_wrong()
    {
        var random = new Random(2204);
        int trusted = 0;
        for (int i = 0; i < 400; i++)
        {
            int p = random.Next(2, i % 2 == 0 ? 6 : 51);
            double temperature = i % 3 == 0
                ? random.LogUniform(0.01, 1000)
                : PSpin.Temperature(p, random.LogUniform(1e-9, 3));
            int sign = random.Sign();
            double gamma = sign * (i % 5 == 0 ? random.LogUniform(1e-6, 1e6) : random.LogUniform(0.3, 30));
            int gridSize = random.Next(64, 400);
            double threshold = 0.01 + (0.98 * random.NextDouble());
            var settings = new DecimationSettings(gridSize, threshold, UntilDecay: i % 7 == 0);

            DecimationResult result = DecimationResult.Solve(new(p, temperature, gamma), settings);
            if (result.Status == Status.Unstable)
            {
                continue;
            }

            var options = new PSpinOptions { Threshold = threshold, UntilDecay = settings.UntilDecay };
            PSpinResult truth = new PSpinSolver(options).Point(p, temperature, gamma);
            Check.Close(truth.TauAlpha, result.TauAlpha, (result.TauAlphaError + truth.TauAlphaError) / truth.TauAlpha);
            if (result.Message is "" or Planting.Note)
            {
                trusted++;
                AssertWithinTolerance(truth, result);
                Check.Close(-0.5 / temperature, result.Energy, 1e-4);
            }
        }

        Assert.InRange(trusted, 50, 400);
    }

    [Fact]
    public void A_faint_swing_that_every_grid_damps_away_is_in_the_error()
    {
        var random = new Random(Points.Seed);
        int values = 0;
        for (int i = 0; i < 80; i++)
        {
            double temperature = 1 - random.LogUniform(1e-3, 0.1);
            double gamma = random.LogUniform(3, 1e5);
            double threshold = PSpin.Plateau(2, temperature) + random.LogUniform(0.01, 0.1);
            DecimationResult result =
                DecimationResult.Solve(new(2, temperature, gamma), new(random.Next(128, 512), threshold));
            if (result.Status != Status.Unstable)
            {
                values++;
                Assert.Equal(
                    new ExactPair(temperature, gamma).FirstCrossing(threshold), result.TauAlpha, result.TauAlphaError);
            }
        }

        Assert.InRange(values, 20, 80);
    }

    [Fact]
    public void The_last_crossing_can_come_after_the_node_of_a_beat()
    {
        DecimationResult result = DecimationResult.Solve(new(2, 0.12, 1000), new(Threshold: 0.98735, UntilDecay: true));

        Check.Close(new ExactPair(0.12, 1000).LastCrossing(0.98735), result.TauLast, 1e-3);
    }

    [Fact]
    public void The_whole_decay_matches_the_reference_table()
    {
        Assert.All(Reference.Rows("full_decay.csv").Where(row => row["gamma"] <= 2.4 || row["T"] == 2), row =>
        {
            var equations = new FullEquations((int)row["p"], row["T"], row["gamma"]);
            DecimationResult result = DecimationResult.Solve(equations, new(UntilDecay: true));

            Assert.Equal(Status.Ok, result.Status);
            Check.Close(row["tau_last"], result.TauLast, 1e-4);
            Check.Close(row["tau_int"], result.TauInt, 1e-4);
        });
    }

    [Fact]
    public void The_curves_match_the_reference_table_within_their_error_or_are_empty_after_an_instability()
    {
        var points = Reference.Rows("curves.csv").GroupBy(row => (P: (int)row["p"], T: row["T"], Gamma: row["gamma"]));
        foreach (var point in points)
        {
            DecimationSample[] samples = DecimationCurves.At(
                new(point.Key.P, point.Key.T, point.Key.Gamma), new(), [.. point.Reverse().Select(row => row["t"])]);

            Assert.All(point.Reverse().Zip(samples), pair =>
            {
                (IReadOnlyDictionary<string, double> row, DecimationSample sample) = pair;
                double error = (sample.C - new Matrix2(row["C11"], row["C12"], row["C21"], row["C11"])).Size;
                bool withinError = error < sample.Error + 1e-8 && sample.Error < 1e-3;
                Assert.True(double.IsNaN(error) ? Math.Abs(row["gamma"]) > 4 : withinError);
            });
        }
    }

    [Fact]
    public void The_time_limit_decides_exactly_whether_a_crossing_counts()
    {
        var equations = new FullEquations(3, 0.8, 1);
        double tau = DecimationResult.Solve(equations, new(256)).TauAlpha;

        DecimationResult early = DecimationResult.Solve(equations, new(256, TimeLimit: tau * (1 - 1e-9)));

        Assert.Equal((Status.Unfinished, double.NaN), (early.Status, early.TauAlpha));
        Assert.Contains("time limit", early.Message, StringComparison.Ordinal);
        Assert.Equal(tau, DecimationResult.Solve(equations, new(256, TimeLimit: tau)).TauAlpha);
    }

    [Fact]
    public void The_largest_grid_can_be_cancelled_at_any_step()
    {
        int pulses = 0;
        void Pulse()
        {
            pulses++;
            if (pulses > 100)
            {
                throw new OperationCanceledException();
            }
        }

        Assert.Throws<OperationCanceledException>(() => DecimationResult.Solve(new(3, 0.613, 1), new(16384), Pulse));
    }

    internal static void AssertWithinTolerance(PSpinResult truth, DecimationResult result)
    {
        Check.Close(truth.TauAlpha, result.TauAlpha, 1e-4);
        Check.Close(truth.C12Peak, result.Peak, 1e-4);
        Check.Close(truth.PeakTime, result.PeakTime, 1e-4);
        Check.Close(truth.TauLast, result.TauLast, 1e-4);
        Check.Close(truth.TauIntegrated, result.TauInt, 1e-4);
    }
}
