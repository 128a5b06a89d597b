using System.Numerics;
using IoCluster.Physics.Barrier;
using IoCluster.Tests;
using MathNet.Numerics.Integration;
using MathNet.Numerics.Statistics;

namespace IoCluster.Physics.Tests.Barrier;

public class BarrierTests
{
    private static readonly Escape DoubleWell = Escape.DoubleWell;

    /// <summary>x⁴/4 + x³/6 − x²/2 − x/5: unequal wells.</summary>
    private static readonly Escape Tilted = Escape.From([0, -0.2, -0.5, 1.0 / 6, 0.25]);

    [Fact]
    public void The_closed_forms_the_gap_and_the_instanton_match_the_reference_table()
    {
        Assert.All(Reference.Rows("double_well.csv"), row =>
        {
            Spectrum spectrum = Spectrum.Find(DoubleWell.Potential, row["T"], row["gamma"]);
            (double peak, double action) = new Instanton(DoubleWell, row["gamma"]).Measure();

            Check.Close(row["lambda_plus"], DoubleWell.LambdaPlus(row["gamma"]), 1e-9);
            Check.Close(row["tau_kramers"], DoubleWell.KramersTime(row["T"], row["gamma"]), 1e-9);
            Assert.Empty(spectrum.Doubt);
            Check.Close(row["gap_real"], spectrum.Gap.Real, 1e-5);
            Check.Close(row["gap_imag"], spectrum.Gap.Imaginary, 1e-5);
            Check.Close(row["instanton_x2_peak"], peak, 1e-6);
            Check.Close(0.25, action, 1e-8);
        });
    }

    [Fact]
    [Trait("Kind", "Slow")]
    public void The_passage_time_matches_the_reference_table_within_three_standard_errors()
    {
        Assert.All(Reference.Rows("double_well.csv"), row =>
        {
            var passage = new Passage(DoubleWell, row["T"], row["gamma"]);
            AssertPassage(row["tau_passage"], passage, samples: row["T"] > 0.05 ? 1500 : 300);
        });
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(100)]
    public void In_unequal_wells_the_passage_time_is_the_exact_double_integral(double temperature)
    {
        // τ = (1/T) ∫ dx exp(V(x)/T) ∫ dy exp(−V(y)/T), with x from the well to the next and y below x.
        Polynomial v = Tilted.Potential.Value;
        double Inner(double x) =>
            GaussLegendreRule.Integrate(y => Math.Exp((v[x] - v[y]) / temperature), -10, x, 512);
        double exact = GaussLegendreRule.Integrate(Inner, 0, Tilted.NextWell, 64);

        AssertPassage(exact / temperature, new Passage(Tilted, temperature, 0), 8000);
    }

    [Theory]
    [InlineData(-3)]
    [InlineData(0.7)]
    [InlineData(200)]
    public void In_unequal_wells_the_action_is_the_height_of_the_barrier(double gamma) =>
        Check.Close(Tilted.Height, new Instanton(Tilted, gamma).Measure().Action, 1e-7);

    [Theory]
    [InlineData(3, 2, 0.0, 0.0, -0.5, 0.0, 0.25)]
    [InlineData(4, 3, 0.0, 0.0, 0.5, 0.0, -0.1, -0.1, 0.04)] // V‴ = 0 at the well
    public void The_errors_of_the_expansion_fall_at_their_orders(
        int ofCopy1, int ofFirstOrder, params double[] coefficients)
    {
        double[] Errors(double gamma)
        {
            var instanton = new Instanton(Escape.From(coefficients), gamma);
            double[] times = [.. instanton.ChooseTimes(), 40];
            (Phase Path, Phase Series)[] x = [.. instanton.Path(times).Zip(instanton.Expansion(times))];
            return
            [
                x.Max(at => Math.Abs(at.Path.X1 - at.Series.X1)),
                x.Max(at => Math.Abs(at.Path.X2 - at.Series.X2)),
                x.Max(at => Math.Abs(at.Path.X2 - at.Series.Carried)),
            ];
        }

        double[] orders = [.. Errors(0.04).Zip(Errors(0.02), (large, small) => Math.Log2(large / small))];

        Assert.Equal([ofCopy1, 3, ofFirstOrder], orders, (a, b) => Math.Abs(a - b) < 0.2);
    }

    [Fact]
    public void At_gamma_0_the_instanton_of_the_double_well_is_its_closed_form()
    {
        double[] times = [30, -5, 0, 0.3, 4];

        Assert.All(times.Zip(new Instanton(DoubleWell, 0).Path(times)), pair =>
            Assert.Equal(-1 / Math.Sqrt(1 + (3 * Math.Exp(2 * pair.First))), DoubleWell.Origin + pair.Second.X1, 1e-8));
    }

    [Fact]
    public void An_instanton_that_circles_too_often_keeps_its_peak_and_has_no_action()
    {
        (double peak, double action) = new Instanton(DoubleWell, 1e6).Measure();

        Assert.InRange(peak, 0.99, 1);
        Assert.True(double.IsNaN(action));
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.3)]
    [InlineData(1000)]
    public void The_entropy_production_is_the_mean_curvature(double temperature)
    {
        double[] xs = [.. Enumerable.Range(-30000, 60001).Select(i => i * 1e-3)];
        double Weight(double x) => Math.Exp(-Tilted.Potential.Value[x] / temperature);
        double curvature = xs.Sum(x => Tilted.Potential.Curvature[x] * Weight(x)) / xs.Sum(Weight);

        Check.Close(18 * curvature, Tilted.Potential.EntropyProduction(temperature, -3), 1e-10);
    }

    [Fact]
    public void A_potential_that_is_moved_and_raised_is_the_same_barrier()
    {
        Escape moved = Escape.From(new Polynomial(7, 0, -0.5, 0, 0.25).Shifted(-10).Coefficients);

        Assert.Equal(9, moved.Origin, 1e-11);
        Check.Close(DoubleWell.KramersTime(0.1, 2), moved.KramersTime(0.1, 2), 1e-9);
        Complex gap = Spectrum.Find(DoubleWell.Potential, 0.1, 1).Gap;
        Assert.Equal(0, Complex.Abs(gap - Spectrum.Find(moved.Potential, 0.1, 1).Gap), 1e-8);
    }

    [Theory]
    [InlineData("does not confine")]
    [InlineData("does not confine", 0.0, 1.0, 0.0, -1.0)]
    [InlineData("does not confine", 0.0, 0.0, 1.0, 0.0, -1.0)]
    [InlineData("has no barrier", 0.0, 0.0, 1.0)]
    [InlineData("has no barrier", 0.0, 0.0, 0.0, 4.0, 3.0)]
    [InlineData("is flat", 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 1.0)]
    [InlineData("choose other units", 0.0, 0.0, -1e300, 0.0, 1.0)]
    public void A_potential_that_will_not_do_is_refused(string cause, params double[] coefficients)
    {
        ArgumentException refusal = Assert.Throws<ArgumentException>(() => Escape.From(coefficients));

        Assert.Contains(cause, refusal.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0.01, 1)]
    [InlineData(0.1, 1e6)]
    public void A_passage_that_would_take_for_ever_is_not_begun(double temperature, double gamma) =>
        Assert.Contains("work limit", new Passage(DoubleWell, temperature, gamma).Obstacle, StringComparison.Ordinal);

    [Fact]
    public void The_error_of_a_mean_is_the_scatter_over_the_root_of_the_count()
    {
        SampleMean mean = SampleMean.Of([1, 1, 1, 5]);

        Assert.Equal(2, mean.Value, 1e-14);
        Assert.Equal(1, mean.Error, 1e-14);
    }

    private static void AssertPassage(double expected, Passage passage, int samples)
    {
        double[] times = [.. Enumerable.Range(0, samples).Select(number => passage.Sample(1, number))];

        Assert.Null(passage.Obstacle);
        Assert.Equal(expected, times.Mean(), 3 * times.StandardDeviation() / Math.Sqrt(samples));
    }
}
