namespace IoCluster.Physics.Tests.Collocation;

/// <summary>The edges: plateaus, rounding, the time limit, the work limit and bad arguments.</summary>
public class LimitTests
{
    private static readonly PSpinOptions Decay = new() { UntilDecay = true };

    [Theory]
    [InlineData(3, 0.55, 0)]
    [InlineData(3, 0.55, 2.4)]
    [InlineData(2, 0.5, 3)]
    [InlineData(20, 0.4, -100)]
    public void A_threshold_at_or_below_the_plateau_is_frozen_even_if_an_overshoot_crosses_it(
        int p, double temperature, double gamma)
    {
        double plateau = PSpin.Plateau(p, temperature);
        Assert.All([plateau, plateau - 1e-6, 0.01], threshold =>
        {
            PSpinResult result = new PSpinSolver(Decay with { Threshold = threshold }).Point(p, temperature, gamma);
            Assert.Equal((Status.Frozen, plateau), (result.Status, result.Plateau));
            Assert.All([result.TauAlpha, result.TauLast, result.TauIntegrated], time =>
                Assert.Equal(double.PositiveInfinity, time));
        });
    }

    /// <summary>
    /// C₁₁ comes down exponentially, so the time grows with the logarithm of the gap, until rounding blurs the gap.
    /// </summary>
    [Fact]
    public void A_threshold_just_above_the_plateau_is_timed_for_as_long_as_rounding_allows()
    {
        double plateau = PSpin.Plateau(3, 0.55);
        PSpinResult At(double threshold) => new PSpinSolver(Decay with { Threshold = threshold }).Point(3, 0.55, 0);
        PSpinResult a = At(plateau + 1e-6);
        PSpinResult b = At(plateau + 1e-9);
        PSpinResult c = At(plateau + 1e-12);
        Assert.Equal([Status.Planted, Status.Inexact, Status.Inexact], [a.Status, b.Status, c.Status]);
        Check.Close(b.TauAlpha - a.TauAlpha, c.TauAlpha - b.TauAlpha, 0.1);
        Assert.InRange(c.TauAlphaError / c.TauAlpha, 1e-6, 1e-4);

        PSpinResult touching = At(Math.BitIncrement(plateau));
        Assert.Equal((Status.Inexact, double.PositiveInfinity), (touching.Status, touching.TauAlphaError));
    }

    [Fact]
    public void A_threshold_on_the_very_bottom_of_a_dip_has_no_error_bound()
    {
        PSpinResult At(double threshold) => new PSpinSolver(new() { Threshold = threshold }).Point(3, 0.62, 500);
        double low = 0.58;
        double high = 0.62;
        double jump = Enumerable.Range(0, 40).Select(i => low + ((high - low) * i / 40))
            .MaxBy(x => At(x).TauAlpha - At(x + 0.001).TauAlpha);
        low = jump;
        high = jump + 0.001;
        double between = (At(low).TauAlpha + At(high).TauAlpha) / 2;
        while (high - low > 2e-16)
        {
            double middle = (low + high) / 2;
            (low, high) = At(middle).TauAlpha > between ? (middle, high) : (low, middle);
        }

        Assert.All([At(low), At(high)], result =>
            Assert.Equal((Status.Inexact, double.PositiveInfinity), (result.Status, result.TauAlphaError)));
    }

    [Theory]
    [InlineData(3, 0)]
    [InlineData(4, -1e6)]
    [InlineData(50, 2)]
    public void The_transition_itself_is_frozen_and_the_next_double_is_inexact(int p, double gamma)
    {
        var solver = new PSpinSolver();
        double critical = PSpin.DynamicalTemperature(p);
        Assert.Equal(Status.Frozen, solver.Point(p, critical, gamma).Status);

        // τ_α ε^1.764980 is constant here, so each value checks the error of the next.
        double Amplitude(double temperature) =>
            solver.Point(p, temperature, gamma).TauAlpha * Math.Pow(PSpin.Epsilon(p, temperature), 1.764980);
        double amplitude = Amplitude(critical * (1 + 1e-11));
        Assert.All([Math.BitIncrement(critical), critical * (1 + 1e-15), critical * (1 + 1e-13)], temperature =>
        {
            PSpinResult result = solver.Point(p, temperature, gamma);
            Check.Close(amplitude, Amplitude(temperature), 1e-3);
            Assert.Equal(Status.Inexact, result.Status);
            Assert.InRange(result.TauAlphaError / result.TauAlpha * PSpin.Epsilon(p, temperature), 3e-16, 1e-15);
        });
    }

    [Fact]
    public void At_p_2_the_time_stays_finite_through_the_transition_and_the_integral_does_not()
    {
        var solver = new PSpinSolver(Decay);
        PSpinResult above = solver.Point(2, 1 + 1e-12, 3);
        PSpinResult at = solver.Point(2, 1, 3);
        PSpinResult below = solver.Point(2, 1 - 1e-12, 3);
        Assert.Equal([Status.Inexact, Status.Ok, Status.Planted], [above.Status, at.Status, below.Status]);
        Assert.StartsWith("rounding limits tau_int", above.Message, StringComparison.Ordinal);
        Assert.All([above, below], result => Check.Close(at.TauAlpha, result.TauAlpha, 1e-9));
        Assert.All([at, below], result => Assert.Equal(double.PositiveInfinity, result.TauIntegrated));
    }

    [Fact]
    public void The_time_limit_changes_no_value_that_comes_before_it()
    {
        PSpinResult Until(double limit, bool decay = false) =>
            new PSpinSolver(new PSpinOptions { TimeLimit = limit, UntilDecay = decay }).Point(3, 0.613, 2.4);
        PSpinResult free = Until(double.PositiveInfinity);
        Assert.Equal(free, Until(free.TauAlpha * 1.000001));

        PSpinResult stopped = Until(12000);
        Assert.Equal(Status.Unfinished, stopped.Status);
        Assert.Equal((double.NaN, double.NaN), (stopped.TauAlpha, stopped.TauAlphaError));
        Assert.Equal("the time limit came at t = 12000, before C11 fell to the threshold", stopped.Message);

        PSpinResult halfway = Until(13000, decay: true);
        Assert.Equal(Status.Unfinished, halfway.Status);
        Assert.Equal((free.TauAlpha, double.NaN), (halfway.TauAlpha, halfway.TauIntegrated));
        Assert.Equal(Status.Unfinished, Until(1e-12).Status);
    }

    [Fact]
    public void A_peak_beyond_the_time_limit_is_left_out_with_a_message()
    {
        PSpinResult result = new PSpinSolver(new PSpinOptions { TimeLimit = 0.025 }).Point(3, 5, 10);
        Assert.Equal((Status.Ok, double.NaN, double.NaN), (result.Status, result.C12Peak, result.PeakTime));
        Assert.Contains("peak of C12", result.Message, StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Kind", "Slow")]
    public void A_million_swings_end_at_the_work_limit_and_can_be_cancelled_all_the_way()
    {
        int pulses = 0;
        var solver = new PSpinSolver(Decay);
        PSpinResult result = solver.Solve(Mixture.Pure(3), 1000, 1e6, copies: 2, () => pulses++);
        Assert.Equal(Status.Unfinished, result.Status);
        Assert.Equal((double.NaN, double.NaN), (result.TauLast, result.TauIntegrated));
        Check.Close(1.1940677675e-09, result.TauAlpha, 1e-8);
        Assert.Matches("^the work limit came at t = [0-9.]+E-0[56], before C11 had decayed$", result.Message);
        Assert.True(pulses > 50);

        var cancelled = new CancellationToken(canceled: true);
        Assert.Throws<OperationCanceledException>(() => solver.Solve(3, 1000, 1e6, cancelled));
        Assert.Throws<OperationCanceledException>(() => solver.Curves(3, 1000, 1e6, [1], cancelled));
        Assert.Equal(new PSpinSolver(Decay).Point(3, 0.7, 2), solver.Point(3, 0.7, 2));
    }

    [Fact]
    public void Curves_come_in_the_order_asked_for_and_are_NaN_out_of_reach()
    {
        var solver = new PSpinSolver(new PSpinOptions { TimeLimit = 1e6 });
        IReadOnlyList<Correlation> curve = solver.Curve(3, 0.7, 2, [3, 0, 1e5, 0.1, 3, -1, 2e6, double.NaN]);
        Assert.Equal([3, 0, 1e5, 0.1, 3, -1, 2e6, double.NaN], curve.Select(c => c.Time));
        Correlation Alone(double time) => solver.Curve(3, 0.7, 2, [time])[0];
        Assert.Equal([Alone(3), new(0, 1, 0, 0), new(1e5, 0, 0, 0), Alone(0.1)], curve.Take(4));
        Assert.Equal(curve[0], curve[4]);
        Assert.All(curve.Skip(5), c => Assert.True(double.IsNaN(c.C11) && double.IsNaN(c.C12) && double.IsNaN(c.C21)));
    }

    [Theory]
    [InlineData(3, 0.613, 2.4)]
    [InlineData(3, 0.01, 1)]
    [InlineData(2, 1, 0)]
    public void Curves_at_the_solvers_own_times_rise_in_time_and_cover_the_decay(
        int p, double temperature, double gamma)
    {
        IReadOnlyList<Correlation> curve = new PSpinSolver().Curve(p, temperature, gamma, null);
        double plateau = PSpin.Plateau(p, temperature);
        Assert.All(curve.Zip(curve.Skip(1)), pair => Assert.InRange(pair.Second.Time / pair.First.Time, 1.0001, 1.2));
        Assert.Equal(1, curve[0].C11, 0.01 * (1 - plateau));
        Assert.Equal(plateau, curve[^1].C11, 1e-4 * (1 - plateau));
    }

    [Theory]
    [InlineData(1, 1, 0, "p")]
    [InlineData(51, 1, 0, "p")]
    [InlineData(3, 0, 0, "temperature")]
    [InlineData(3, double.NaN, 0, "temperature")]
    [InlineData(3, 1, -2e6, "gamma")]
    public void A_point_outside_the_range_is_refused(int p, double temperature, double gamma, string name) =>
        Assert.Throws<ArgumentOutOfRangeException>(name, () => new PSpinSolver().Point(p, temperature, gamma));

    [Fact]
    public void An_option_outside_its_range_is_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>("Tolerance", () => new PSpinOptions { Tolerance = 1e-12 });
        Assert.Throws<ArgumentOutOfRangeException>("Threshold", () => new PSpinOptions { Threshold = 1 });
        Assert.Throws<ArgumentOutOfRangeException>("TimeLimit", () => new PSpinOptions { TimeLimit = 0 });
    }
}
