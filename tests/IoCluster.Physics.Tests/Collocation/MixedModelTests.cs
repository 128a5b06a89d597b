namespace IoCluster.Physics.Tests.Collocation;

/// <summary>Mixtures and more copies, against laws and methods that the solver knows nothing of.</summary>
public class MixedModelTests
{
    private readonly PSpinSolver _solver = new();
    private readonly Random _random = new(Points.Seed);

    [Fact]
    public void Scaling_the_weights_by_c_squared_and_T_by_c_divides_every_time_by_c()
    {
        Assert.All(Enumerable.Range(0, 300).Select(_ => Mixtures.Any(_random)), model =>
        {
            double temperature = Mixtures.Temperature(_random, model);
            double gamma = Points.Gamma(_random);
            double scaledTemperature = Math.Clamp(temperature * _random.LogUniform(0.03, 30), 0.01, 1000);
            double c = scaledTemperature / temperature;
            var scaled = new Mixture(model.Terms.Select(term => (term.Power, c * c * term.Weight)));
            PSpinResult one = _solver.Point(model, temperature, gamma);
            PSpinResult other = _solver.Point(scaled, scaledTemperature, gamma);

            double errors = one.TauAlphaError + (c * other.TauAlphaError);
            Check.Close(one.TauAlpha, c * other.TauAlpha, errors / one.TauAlpha);
            Check.Close(one.PeakTime, c * other.PeakTime, 2e-4);
            Check.Close(one.C12Peak, other.C12Peak, 2e-6);
            Assert.Equal(one.Plateau, other.Plateau, 1e-10);
        });
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(10, 2)]
    [InlineData(3, 3)]
    public void The_time_of_3_plus_4_diverges_with_the_exponent_that_lambda_predicts(double gamma, int copies)
    {
        var model = new Mixture((3, 1), (4, 1));
        double Time(double epsilon) => _solver.Point(model, model.Temperature(epsilon), gamma, copies).TauAlpha;

        // Γ(1−x)²/Γ(1−2x) = 0.535055 has the roots 0.385040 and −0.931536.
        Assert.Equal(1.83532, model.Exponents.Alpha, 1e-5);
        Assert.Equal(model.Exponents.Alpha, Math.Log10(Time(1e-10) / Time(1e-9)), 1e-4);
    }

    [Fact]
    public void The_cross_correlations_are_opposite_only_if_every_power_is_even()
    {
        Assert.All(_solver.Curve(new Mixture((2, 1), (4, 1)), 1.1, 5, null), c => Assert.Equal(-c.C12, c.C21, 1e-12));
        Assert.Contains(_solver.Curve(new Mixture((2, 1), (3, 1)), 1.1, 5, null), c => Math.Abs(c.C12 + c.C21) > 1e-3);
    }

    /// <summary>The solver stops early by a rule. The curves go on to the end of the decay, or for 60 swings.</summary>
    [Fact]
    public void No_later_hump_or_swing_tops_the_peak()
    {
        Assert.All(Enumerable.Range(0, 500).Select(_ => Mixtures.Any(_random)), model =>
        {
            double temperature = Mixtures.Temperature(_random, model);
            double gamma = _random.LogUniform(1e-2, 1e4);
            double peak = Math.Abs(_solver.Point(model, temperature, gamma).C12Peak);
            bool swingsLong = model.Epsilon(temperature) > 0.5 || model.Terms[0].Power == 2;
            double end = swingsLong ? 400 / (temperature * gamma) : 1e300;
            var tracer = new PSpinSolver(new PSpinOptions { Tolerance = 1e-6, TimeLimit = end });
            double highest = tracer.Curve(model, temperature, gamma, null).Max(c => Math.Abs(c.C12));
            Assert.InRange(highest, 0.95 * peak, (1 + 1e-5) * peak);
        });
    }

    /// <summary>
    /// At p = 2 the equation is linear, so each two eigenvalues 1 ± iγ cot θ of A make a pair of their own.
    /// </summary>
    [Fact]
    public void At_p_2_the_copies_are_a_mean_of_exact_pairs()
    {
        Assert.All(Enumerable.Range(0, 36), draw =>
        {
            int copies = 3 + (draw % 6);
            double temperature = _random.LogUniform(0.3, 3);
            double gamma = _random.LogUniform(0.01, 1e6);
            double plateau = PSpin.Plateau(2, temperature);
            double share = 0.4 + (0.4 * _random.NextDouble());
            var options = new PSpinOptions { Threshold = plateau + (share * (1 - plateau)) };
            double Exact(double time) => Enumerable.Range(0, copies)
                .Select(mode => gamma / Math.Tan(((2 * mode) + 1) * Math.PI / (2 * copies)))
                .Average(coupling => new ExactPair(temperature, coupling).At(time).Real);

            PSpinResult result = new PSpinSolver(options).Point(Mixture.Pure(2), temperature, gamma, copies);
            Assert.InRange(result.TauAlphaError / result.TauAlpha, 0, 1e-5);
            double below = Exact(result.TauAlpha + result.TauAlphaError);
            Assert.InRange(options.Threshold, below, Exact(result.TauAlpha - result.TauAlphaError));
            Assert.Equal(double.NaN, result.C12Peak);
        });
    }

    [Theory]
    [Trait("Kind", "Statistics")]
    [InlineData(3, 4, 1, 0.9, -7, 2)]
    [InlineData(2, 3, 1, 1.2, 4, 2)]
    [InlineData(2, 7, 3.5, 2.5, -5, 2)]
    [InlineData(2, 11, 4, 0.99, 1.5, 2)] // It lingers at the upper maximum of h, and ends on the lower plateau.
    [InlineData(3, 45, 1e-4, 2, 6, 2)]
    [InlineData(3, 4, 0, 0.75, 3, 3)]
    [InlineData(2, 3, 1, 1.6, -1.5, 4)]
    public void Every_result_agrees_with_plain_quadrature(
        int p, int s, double b, double temperature, double gamma, int copies)
    {
        var model = new Mixture((p, 1), (s, b));
        var plain = new PlainSolver(model, temperature, gamma, copies);
        double plateau = model.Plateau(temperature);
        foreach (double share in new[] { 0.02, 1 / Math.E, 0.9 })
        {
            var options = new PSpinOptions { Threshold = plateau + (share * (1 - plateau)), UntilDecay = true };
            PSpinResult result = new PSpinSolver(options).Point(model, temperature, gamma, copies);
            List<double> crossings = plain.Crossings(options.Threshold);

            // The plain solver is good to about 1e-10.
            Assert.Equal(Check.Sound(model, temperature), result.Status);
            Check.Close(crossings[0], result.TauAlpha, (result.TauAlphaError / result.TauAlpha) + 3e-10);
            Check.Close(crossings[^1], result.TauLast, 1e-6);
            Check.Close(plateau > 0 ? double.PositiveInfinity : plain.Integral, result.TauIntegrated, 1e-6);
        }

        Assert.All(_solver.Curve(model, temperature, gamma, null, copies).Where(c => c.Time < plain.End), c =>
        {
            Assert.Equal(plain.Mean(c.Time), c.C11, 1e-8);
            Assert.Equal(plain.At(c.Time, 1), c.C12, 1e-8);
            Assert.Equal(plain.At(c.Time, copies), c.C21, 1e-8);
        });
    }

    /// <summary>The friction on the motion that γ does not drive is then a million times that on the others.</summary>
    [Fact]
    public void An_odd_number_of_copies_is_solved_at_the_largest_gamma()
    {
        Assert.All(Enumerable.Range(0, 30), draw =>
        {
            Mixture model = Mixture.Pure(2 + (draw % 4));
            double temperature = model.Temperature(_random.LogUniform(0.3, 5));
            PSpinResult result = _solver.Point(model, temperature, 1e6, copies: 3 + (2 * (draw % 3)));
            Assert.InRange(result.TauAlphaError / result.TauAlpha, 0, 1e-5);
        });
    }

    [Fact]
    public void Copies_that_are_not_coupled_relax_like_two()
    {
        var model = new Mixture((3, 1), (4, 1));
        double ofTwo = _solver.Point(model, 0.82, 0).TauAlpha;
        Assert.All([3, 8], copies => Check.Close(ofTwo, _solver.Point(model, 0.82, 0, copies).TauAlpha, 1e-8));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(9)]
    public void Another_number_of_copies_is_refused(int copies) =>
        Assert.Throws<ArgumentOutOfRangeException>(nameof(copies), () => _solver.Point(Mixture.Pure(3), 1, 1, copies));
}
