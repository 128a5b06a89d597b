using IoCluster.Cli.Tests.Plots;
using IoCluster.Reports.Fits;
using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Solvers;
using static System.FormattableString;

namespace IoCluster.Cli.Tests.Fits;

/// <summary>Fits of real sweeps, against laws that are known without a fit.</summary>
public class FitTests
{
    /// <summary>1/(2a) + 1/(2b) for λ = 1/2, which every pure model has.</summary>
    private const double PureExponent = 1.76498033;

    /// <summary>At p = 3 and γ = 0, to half a unit of its last digit.</summary>
    private static readonly Estimate PureAmplitude = new(0.37357, 0.000005);

    private static readonly FitRequest Critical = new(Asymptote.Critical);
    private static readonly FitRequest Gamma = new(Asymptote.Gamma);

    [Theory]
    [InlineData(9)]
    [InlineData(17)]
    [InlineData(41)]
    [InlineData(1000)]
    public void Four_decades_of_epsilon_give_the_exponent_and_the_amplitude(int rows)
    {
        string sweep = $"epsilon=log:1e-6..1e-2:{rows}";

        ScalingLaw free = LawOf(sweep, Critical);
        ScalingLaw known = LawOf(sweep, Critical with { Exponent = PureExponent });

        AssertCovers(new(PureExponent, 0), free.Exponent, largestError: 1e-3);
        AssertCovers(PureAmplitude, free.Amplitude, largestError: 5e-3);
        AssertCovers(PureAmplitude, known.Amplitude, largestError: 1e-4);
    }

    [Theory]
    [InlineData("log:0.03..1:20")]
    [InlineData("0.02..0.5:0.02")]
    [InlineData("1e-5,1e-4,1e-3")]
    public void A_curve_that_is_declined_can_be_fitted_with_the_range_that_it_names(string epsilons)
    {
        ScalingLaw declined = LawOf($"epsilon={epsilons}", Critical);
        Assert.True(declined.IsDeclined);

        (double from, double to) = declined.RangeToAdd;
        ScalingLaw law = LawOf(Invariant($"epsilon={epsilons},log:{from}..{to}:12"), Critical);
        AssertCovers(new(PureExponent, 0), law.Exponent, largestError: 0.02);
    }

    [Theory]
    [InlineData(3, 6.78)]
    [InlineData(4, 6.12)]
    [InlineData(5, 5.89)]
    [InlineData(6, 5.76)]
    public void The_speedup_grows_in_proportion_to_gamma(int p, double amplitude)
    {
        ScalingLaw law = LawOf($"p={p} epsilon=1e-6 gamma=0,log:1..1e4:17", Gamma);

        AssertCovers(new(1, 0), law.Exponent, largestError: 1e-4);
        Assert.Equal(amplitude, law.Amplitude.Value, 0.01);
    }

    [Fact]
    public void A_ratio_of_columns_and_negative_gamma_can_be_fitted()
    {
        // At p = 2 the sum rule gives τ_int = T/((T² − 1)(1 + γ²)).
        const string Sweep = "p=2 T=2 until=decay gamma=-2,-3,-5,-8,-12,-20,-30,-50";
        ScalingLaw law = LawOf(Sweep, Gamma with { Column = "tau_int*gamma^2" });

        AssertCovers(new(0, 0), law.Exponent, largestError: 0.01);
        AssertCovers(new(2 / 3.0, 0), law.Amplitude, largestError: 0.02);
    }

    [Fact]
    public void Every_curve_is_fitted_however_many_are_drawn()
    {
        using var swept = new Swept();
        SweepSlice view = swept.View("epsilon=log:1e-4..1e-2:7 gamma=0..1.39:0.01");

        IReadOnlyList<CurveFit> curves = CriticalPlot.Of(view).Fits.Curves;

        Assert.Equal(140, curves.Count);
        Assert.All(curves, curve => AssertCovers(new(PureExponent, 0), curve.Law.Exponent, largestError: 0.05));
    }

    [Fact]
    public void An_exponent_that_the_rows_contradict_gives_no_amplitude()
    {
        ScalingLaw law = LawOf("epsilon=log:1e-6..1e-2:17", Critical with { Exponent = 2 });

        Assert.True(law.IsDeclined);
        Assert.Contains("have the exponent 1.76", law.Reason);
    }

    [Fact]
    public void An_exponent_that_was_rounded_widens_the_error_of_the_amplitude()
    {
        ScalingLaw law = LawOf("epsilon=log:1e-6..1e-2:17", Critical with { Exponent = 1.765 });

        AssertCovers(PureAmplitude, law.Amplitude, largestError: 2e-3);
    }

    [Fact]
    public void A_threshold_beside_the_plateau_is_not_taken_for_one_on_it()
    {
        // The rows follow the β time, with the exponent 1.26, down to ε of about 10⁻⁸.
        ScalingLaw law = LawOf("threshold=0.4999 epsilon=log:1e-5..1e-2:16", Critical);

        Assert.True(law.IsDeclined);
        Assert.InRange(law.RangeToAdd.From, 0, 1e-8);
    }

    [Fact]
    public void Rows_that_have_no_value_are_counted()
    {
        CurveFit curve = CurveOf("epsilon=-0.01,0,log:1e-6..1e-2:9", Critical);

        Assert.Equal(2, curve.LeftOut[Status.Frozen]);
        Assert.False(curve.Law.IsDeclined);
    }

    [Fact]
    public void A_refusal_says_when_the_nearer_rows_are_there_but_inexact()
    {
        ScalingLaw law = LawOf("epsilon=1e-12,0.02..0.1:0.01", Critical);

        Assert.Contains("nearer ones were left out", law.Reason);
    }

    [Fact]
    public void The_errors_cover_the_truth_on_random_models_windows_and_noise()
    {
        IEnumerable<int> seeds = Enumerable.Range(50_000, 120);
        RandomCurve[] solved = [.. seeds.Select(seed => RandomCurve.Draw(seed, nearPlateau: seed % 10 < 2))];
        RandomCurve[] curves = [.. solved, .. solved.Select((curve, seed) => curve.WithNoise(seed))];

        (string Name, double Miss)[] fits =
        [
            .. from curve in curves
               from law in new[] { curve.Fit(fixExponent: false), curve.Fit(fixExponent: true) }
               where !law.IsDeclined
               select (curve.Name, curve.Miss(law)),
        ];

        Assert.InRange(fits.Length, 150, 2 * curves.Length);
        Assert.All(fits, fit => Assert.True(fit.Miss <= 1, $"{fit}"));
    }

    [Theory]
    [InlineData(1.76498033, 0.000113, "1.76498 ± 0.00012")]
    [InlineData(5.1312e-7, 1.91e-9, "(5.131 ± 0.020)e-7")]
    [InlineData(-1e-9, 0.00019, "0.00000 ± 0.00020")]
    [InlineData(123456, 1234, "(1.235 ± 0.013)e5")]
    public void A_printed_error_also_covers_the_rounding(double value, double error, string text) =>
        Assert.Equal(text, new Estimate(value, error).ToString());

    private static void AssertCovers(Estimate truth, Estimate found, double largestError)
    {
        Assert.True(found.Error < largestError, $"{found} is too rough");
        Assert.True(Math.Abs(found.Value - truth.Value) <= found.Error + truth.Error, $"{found} misses {truth}");
    }

    private static CurveFit CurveOf(string options, FitRequest request)
    {
        using var swept = new Swept();
        return Assert.Single(SweepFits.Of(swept.View(options), request).Curves);
    }

    private static ScalingLaw LawOf(string options, FitRequest request) => CurveOf(options, request).Law;
}
