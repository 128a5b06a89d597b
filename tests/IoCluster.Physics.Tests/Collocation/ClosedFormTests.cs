using MathNet.Numerics;
using MathNet.Numerics.Integration;

namespace IoCluster.Physics.Tests.Collocation;

/// <summary>Symmetries and closed forms, on seeded random points.</summary>
public class ClosedFormTests
{
    private readonly PSpinSolver _solver = new();
    private readonly Random _random = new(7);

    [Fact]
    public void Reversing_gamma_keeps_the_time_and_swaps_the_cross_correlations() => Assert.All(Draw(300), point =>
    {
        PSpinResult forward = _solver.Point(point.P, point.T, point.Gamma);
        PSpinResult back = _solver.Point(point.P, point.T, -point.Gamma);
        Check.Close(forward.TauAlpha, back.TauAlpha, (forward.TauAlphaError + back.TauAlphaError) / forward.TauAlpha);
        double[] times = Times(point);
        IReadOnlyList<Correlation> forwardCurve = _solver.Curve(point.P, point.T, point.Gamma, times);
        IReadOnlyList<Correlation> backCurve = _solver.Curve(point.P, point.T, -point.Gamma, times);
        Assert.All(forwardCurve.Zip(backCurve), pair =>
        {
            Assert.Equal(pair.First.C11, pair.Second.C11, 1e-8);
            Assert.Equal(pair.First.C12, pair.Second.C21, 1e-8);
        });
    });

    [Fact]
    public void The_cross_correlations_are_opposite_for_even_p_only()
    {
        Assert.All(Draw(300).Where(point => point.P % 2 == 0), point =>
        {
            IReadOnlyList<Correlation> curve = _solver.Curve(point.P, point.T, point.Gamma, Times(point));
            Assert.All(curve, c => Assert.Equal(-c.C12, c.C21, 1e-12));
        });
        Assert.Contains(_solver.Curve(3, 0.7, 5, null), c => Math.Abs(c.C12 + c.C21) > 1e-3);
    }

    [Fact]
    public void Below_the_transition_every_gamma_ends_on_the_same_plateau() => Assert.All(Draw(200), point =>
    {
        double temperature = PSpin.Temperature(point.P, -_random.LogUniform(0.02, 0.9));
        double q = _solver.Curve(point.P, temperature, Math.Clamp(point.Gamma, -10, 10), [1e300])[0].C11;
        Check.Close(2 * temperature * temperature / point.P, Math.Pow(q, point.P - 2) * (1 - q), 1e-11);
        Assert.True(q > (point.P - 2.0) / (point.P - 1));
        Assert.Equal(q, _solver.Curve(point.P, temperature, Math.Clamp(point.Gamma, -10, 10), null)[^1].C11, 1e-4);
    });

    /// <summary>∫C = (A⁻¹ + ∫K / T) / T for every entry, with both sides integrated from the curves.</summary>
    [Fact]
    public void The_sum_rule_holds() => Assert.All(Enumerable.Range(0, 40), i =>
    {
        int p = 2 + (i % 2 * _random.Next(12));
        double t = PSpin.Temperature(p, _random.LogUniform(0.01, 3));
        double gamma = _random.LogUniform(0.1, 10);
        double[] edges = [0, .. _solver.Curve(p, t, gamma, null).Select(c => c.Time)];
        edges = [.. edges, .. Enumerable.Range(1, 200).Select(step => edges[^1] * Math.Pow(1.02, step))];
        GaussLegendreRule[] rules = [.. edges.Zip(edges.Skip(1), (from, to) => new GaussLegendreRule(from, to, 6))];
        var curve = _solver.Curve(p, t, gamma, [.. rules.SelectMany(rule => rule.Abscissas)])
            .Zip(rules.SelectMany(rule => rule.Weights)).ToList();
        double Integral(Func<Correlation, double> entry, int power) =>
            curve.Sum(node => node.Second * Math.Pow(entry(node.First), power));
        double Rule(Func<Correlation, double> entry, double inverseA) =>
            ((inverseA / (1 + (gamma * gamma))) + (p * Integral(entry, p - 1) / (2 * t))) / t;

        Check.Close(Rule(c => c.C11, 1), Integral(c => c.C11, 1), 1e-6);
        Check.Close(Rule(c => c.C12, gamma), Integral(c => c.C12, 1), 1e-6);
        Check.Close(Rule(c => c.C21, -gamma), Integral(c => c.C21, 1), 1e-6);
        PSpinResult whole = new PSpinSolver(new PSpinOptions { UntilDecay = true }).Point(p, t, gamma);
        Check.Close(Integral(c => c.C11, 1), whole.TauIntegrated, 1e-6);
        if (p == 2)
        {
            Check.Close(t / (((t * t) - 1) * (1 + (gamma * gamma))), Integral(c => c.C11, 1), 1e-6);
        }
    });

    /// <summary>
    /// The Laplace transform of the equation is quadratic at p = 2. At T = 1 its root is the transform of
    /// e^(−2t) (I₀ + I₁)(2t).
    /// </summary>
    [Fact]
    public void At_p_2_the_critical_decay_is_a_sum_of_Bessel_functions()
    {
        static double Exact(double t) =>
            SpecialFunctions.BesselIScaled(0, 2 * t) + SpecialFunctions.BesselIScaled(1, 2 * t);
        Assert.All(_solver.Curve(2, 1, 0, [0.1, 1, 7, 300, 1e4]), c => Assert.Equal(Exact(c.Time), c.C11, 1e-8));
        Assert.All([0.03, 2, 55, 3000.0], time =>
        {
            var solver = new PSpinSolver(new PSpinOptions { Threshold = Exact(time) });
            Check.Close(time, solver.Point(2, 1, 0).TauAlpha, 1e-8);
        });
    }

    [Fact]
    public void Near_the_transition_the_exponent_is_the_same_at_every_gamma() => Assert.All(Draw(30), point =>
    {
        double Time(double epsilon) => _solver.Point(3, PSpin.Temperature(3, epsilon), point.Gamma).TauAlpha;
        Assert.Equal(1.764980, Math.Log10(Time(1e-10) / Time(1e-9)), 1e-4);
    });

    /// <summary>C → exp(−T A t), but for a memory that is p/T² as strong.</summary>
    [Fact]
    public void At_high_temperature_the_copies_are_a_damped_rotation() => Assert.All(Draw(100), point =>
    {
        const double T = 1000;
        double rate = T * Math.Sqrt(1 + (point.Gamma * point.Gamma));
        double[] times = [.. Enumerable.Range(1, 10).Select(i => i / (2 * rate))];
        Assert.All(_solver.Curve(point.P, T, point.Gamma, times), c =>
        {
            Assert.Equal(Math.Exp(-T * c.Time) * Math.Cos(T * point.Gamma * c.Time), c.C11, 10 * point.P / (T * T));
            Assert.Equal(Math.Exp(-T * c.Time) * Math.Sin(T * point.Gamma * c.Time), c.C12, 10 * point.P / (T * T));
        });
    });

    [Theory]
    [InlineData(1, 1.926)]
    [InlineData(2.4, 5.758)]
    [InlineData(10, 45.4)]
    [InlineData(1e6, 6.67e6)]
    public void The_speedup_falls_behind_one_plus_gamma_squared_and_does_not_saturate(double gamma, double speedup) =>
        Check.Close(speedup, _solver.Point(3, 0.613, 0).TauAlpha / _solver.Point(3, 0.613, gamma).TauAlpha, 1e-3);

    /// <summary>The solver stops early by a rule. The curves go on to the end of the decay, or for 60 swings.</summary>
    [Fact]
    public void No_later_hump_or_swing_tops_the_peak() => Assert.All(Draw(1500).Where(IsCoupled), point =>
    {
        double peak = Math.Abs(_solver.Point(point.P, point.T, point.Gamma).C12Peak);
        double end = point.T > 0.9 ? 400 / (point.T * Math.Abs(point.Gamma)) : 1e300;
        var tracer = new PSpinSolver(new PSpinOptions { Tolerance = 1e-6, TimeLimit = end });
        double highest = tracer.Curve(point.P, point.T, point.Gamma, null).Max(c => Math.Abs(c.C12));
        Assert.InRange(highest, 0.95 * peak, (1 + 1e-5) * peak);
    });

    private static bool IsCoupled((int P, double T, double Gamma) point) => point.Gamma != 0;

    private List<(int P, double T, double Gamma)> Draw(int count) =>
        [.. Enumerable.Range(0, count).Select(_ => Points.Any(_random))];

    /// <summary>Five times within the first ten swings or so, at the rate μ √(1+γ²).</summary>
    private double[] Times((int P, double T, double Gamma) point)
    {
        double rate = (point.T + (point.P / (2 * point.T))) * double.Hypot(1, point.Gamma);
        return [.. Enumerable.Range(0, 5).Select(_ => _random.LogUniform(0.01, 60) / rate)];
    }
}
