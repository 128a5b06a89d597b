using IoCluster.Physics.Collocation;

namespace IoCluster.Physics.Tests.Collocation;

/// <summary>
/// Random mixtures and numbers of copies, against a much finer solve. That is made at the next double above T, so it
/// also tests what the estimate says of rounding. Where it can, it keeps every panel narrow, so that it loses no swing.
/// </summary>
[Trait("Kind", "Statistics")]
public class MixedErrorTests
{
    private readonly Dictionary<int, March> _marches = [];

    [Fact]
    public void It_is_honest_on_twenty_thousand_mixtures_at_the_default_settings() =>
        AssertHonest(seed: 0, count: 20_000, _ => 2, (_, _, _) => new PSpinOptions());

    [Fact]
    public void It_is_honest_at_any_tolerance_and_threshold() => AssertHonest(seed: 1, count: 3000, _ => 2, AnyOptions);

    [Fact]
    public void The_whole_decay_is_good_to_a_hundred_tolerances() =>
        AssertHonest(seed: 2, count: 600, _ => 2, AnyOptionsUntilDecay);

    [Fact]
    public void It_is_honest_for_more_copies() => AssertHonest(
        seed: 3,
        count: 300,
        random => (int)random.LogUniform(3, random.Next(4) == 0 ? 9 : 5),
        (random, model, t) => random.Next(2) == 0 ? new PSpinOptions() : AnyOptions(random, model, t));

    /// <summary>Each was once outside its error.</summary>
    [Theory]
    [InlineData(3, 1, 45, 7.804473335560741E-05, 14.117775545885358, 23.95309511607429, 2, 0.4652555372869, 2.59E-11)]
    [InlineData(3, 0.5531355405798543, 49, 1, 0.45544071338264736, 2.222707829851039, 2, 0.36787944117144233, 1e-8)]
    [InlineData(2, 0.370370385018039, 5, 1, 0.6085806921580053, 7.249496536165786, 2, 0.7792191974721938, 4.15E-09)]
    [InlineData(2, 1, 3, 0.6666792157507994, 1.0000003248728402, -0.3315792720548176, 2, 0.07145948323371178, 1.88E-08)]
    [InlineData(3, 1, 4, 0, 0.7060818939011895, 882837.8980895684, 3, 0.36787944117144233, 1e-8)]
    public void A_steep_faint_term_two_bottlenecks_and_an_idle_mode_are_within_their_errors(
        int p, double a, int s, double b, double t, double gamma, int copies, double threshold, double tolerance)
    {
        var options = new PSpinOptions { Threshold = threshold, Tolerance = tolerance, UntilDecay = p == 2 };
        Assert.InRange(ErrorOverEstimate(new(new Mixture((p, a), (s, b)), t, gamma, copies), options), 0, 1);
    }

    /// <summary>
    /// The threshold is just above the second of two narrow bottlenecks, so the fine solve reads it on panels that are
    /// as smooth as rounding allows. The decay lasts 10⁹ times longer, and cannot be followed on such panels.
    /// </summary>
    [Fact]
    public void A_hard_crossing_leaves_the_rest_of_the_decay_within_the_work_limit()
    {
        var model = new Mixture((3, 0.5866986245828527), (34, 1));
        var equation = new ReducedEquation(model, 0.4690550933109132, -30.851811336222983);
        var options = new PSpinOptions { Threshold = 0.5276876147767132, Tolerance = 2.78E-09, UntilDecay = true };

        Assert.InRange(ErrorOverEstimate(equation, options), 0, 1);
    }

    private static PSpinOptions AnyOptions(Random random, Mixture model, double temperature) => new()
    {
        Tolerance = random.LogUniform(1e-11, random.Next(4) == 0 ? 1e-2 : 1e-6),
        Threshold = Mixtures.Threshold(random, model, temperature),
    };

    private static PSpinOptions AnyOptionsUntilDecay(Random random, Mixture model, double temperature) =>
        AnyOptions(random, model, temperature) with { UntilDecay = true };

    /// <summary>
    /// Roughly how many swings must be followed, weighed by the cost of more copies. They last where the kernel is
    /// weak, and where it is linear in C.
    /// </summary>
    private static double Swings(in ReducedEquation equation, PSpinOptions options)
    {
        double memory = equation.Model.Derivative(1);
        double byWeakness = 3 * equation.Temperature * equation.Temperature / memory;
        bool waitsLong = options.UntilDecay || options.Threshold - equation.Plateau < 0.05 || equation.Copies % 2 == 1;
        double byLinearity = 10 * equation.LinearWeight / (memory - equation.LinearWeight + 1e-300);
        double ofDecay = options.UntilDecay ? byWeakness : 0;
        double lasting = waitsLong ? Math.Max(ofDecay, byLinearity) : 0;
        return Math.Max(Math.Min(equation.Coupling.Fastest, lasting), 4) * equation.Copies * equation.Copies / 4;
    }

    private void AssertHonest(
        int seed, int count, Func<Random, int> copies, Func<Random, Mixture, double, PSpinOptions> drawOptions)
    {
        var random = new Random(Points.Seed + seed);
        List<(ReducedEquation Equation, PSpinOptions Options)> cases = [];
        while (cases.Count < count)
        {
            Mixture model = Mixtures.Any(random);
            double temperature = Mixtures.Temperature(random, model);
            double gamma = random.Sign() * Points.Gamma(random);
            var equation = new ReducedEquation(model, temperature, gamma, copies(random));
            PSpinOptions options = drawOptions(random, model, temperature);
            if (random.Keeps(Swings(equation, options)))
            {
                cases.Add((equation, options));
            }
        }

        double worst = 0;
        Assert.All(cases.Select(test => (Describe(test.Equation), test.Options)).Index(), test =>
        {
            double ratio = ErrorOverEstimate(cases[test.Index].Equation, cases[test.Index].Options);
            Assert.InRange(ratio, 0, 3);
            worst = Math.Max(worst, ratio);
        });

        // An estimate that no error comes near would be honest and useless.
        Assert.InRange(worst, 0.03, 3);
    }

    private static string Describe(in ReducedEquation equation) => FormattableString.Invariant(
        $"{equation.Model}, T = {equation.Temperature}, {equation.Copies} copies, gamma = {equation.Gamma}");

    /// <summary>It also asserts that the status and the other columns are right.</summary>
    private double ErrorOverEstimate(in ReducedEquation equation, PSpinOptions options)
    {
        if (!_marches.TryGetValue(equation.Copies, out March? march))
        {
            march = _marches[equation.Copies] = new March(PanelSolver.Create(equation.Copies));
        }

        PSpinResult result = Relaxation.Solve(march, equation, options, pulse: null);
        PSpinResult fine = Fine(march, equation, options, result.TauAlpha);
        Check.Close(fine.C12Peak, result.C12Peak, 1e-6);
        Check.Close(fine.PeakTime, result.PeakTime, 1e-4);
        Assert.Equal(equation.Plateau >= options.Threshold, result.Status == Status.Frozen);
        if (result.Status == Check.Sound(equation.Model, equation.Temperature))
        {
            Assert.InRange(result.TauAlphaError, 0, options.Tolerance * result.TauAlpha);
            Check.Close(fine.TauLast, result.TauLast, 100 * options.Tolerance);
            Check.Close(fine.TauIntegrated, result.TauIntegrated, 100 * options.Tolerance);
        }
        else if (result.Status != Status.Frozen)
        {
            Assert.Matches("^rounding|work limit|levels off", result.Message);
        }

        return double.IsFinite(result.TauAlpha) ? Math.Abs(result.TauAlpha - fine.TauAlpha) / result.TauAlphaError : 0;
    }

    private static PSpinResult Fine(March march, in ReducedEquation equation, PSpinOptions options, double tauAlpha)
    {
        var accuracy = new Accuracy(Math.Min(1e-13, options.Tolerance / 1e4));
        if (tauAlpha < 400 / equation.Copies * equation.FirstLength)
        {
            accuracy = accuracy with { Guard = new SwingGuard(2 * equation.FirstLength, 1.01 * tauAlpha) };
        }

        double warmer = Math.BitIncrement(equation.Temperature);
        var next = new ReducedEquation(equation.Model, warmer, equation.Gamma, equation.Copies);
        return Relaxation.Solve(march, next, options, accuracy, pulse: null);
    }
}
