using IoCluster.Physics.Barrier;

namespace IoCluster.Physics.Tests.Barrier;

/// <summary>Every well of a potential is found, and the escape starts from the leftmost.</summary>
public class WellTests
{
    [Fact]
    public void A_well_behind_a_long_run_of_zero_coefficients_is_the_one_to_escape_from()
    {
        Escape escape = Escape.From([0, 0, 1, -0.1, -1, .. new double[11], 0.01]);

        Assert.Equal(5, escape.Potential.Extrema.Count);
        Check.Close(1.9872, escape.KramersTime(0.3, 1), 3e-5);
        Check.Close(0.61783, new Instanton(escape, 1).Measure().Action, 1e-5);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(12)]
    [InlineData(14)]
    [InlineData(16)]
    public void A_high_power_less_a_square_is_a_double_well(int power)
    {
        Escape escape = Escape.From([0, 0, -1, .. new double[power - 3], 1]);
        double well = Math.Pow(2.0 / power, 1.0 / (power - 2));

        Check.Close(-well, escape.Origin, 1e-15);
        Check.Close(2 * well, escape.NextWell, 1e-15);
        Check.Close(well * well * (1 - (2.0 / power)), escape.Height, 1e-12);
        Check.Close(2 * (power - 2), escape.WellStiffness, 1e-12);
    }

    [Fact]
    public void Random_potentials_have_the_extrema_that_exact_arithmetic_counts()
    {
        var random = new Random(1829);
        int escapes = 0;
        for (int i = 0; i < 1000; i++)
        {
            double[] coefficients = RandomPotential(random);
            var potential = new Potential(new Polynomial(coefficients));
            var exact = new ExactRoots(potential.Slope.Coefficients);

            Assert.Equal(exact.Between(-1e30, 1e30), potential.Extrema.Count);
            Assert.All(potential.Extrema, x => Assert.Equal(1, exact.Between(x - Slack(x), x + Slack(x))));
            if (TryEscape(coefficients, potential.Extrema.Count) is { } escape)
            {
                escapes++;
                Assert.Equal(0, exact.Between(-1e30, escape.Origin - Slack(escape.Origin)));
                Check.Close(
                    potential.Value[potential.Extrema[1]] - potential.Value[escape.Origin], escape.Height, 1e-6);
            }
        }

        Assert.InRange(escapes, 200, 1000);
    }

    /// <summary>
    /// V′ = (x − a)³ (x − 4)(x − 5). Rounding can put turning points of V′ exactly on 0 beside such a root.
    /// </summary>
    [Fact]
    public void A_flat_well_is_never_passed_over() => Assert.All(Enumerable.Range(-200, 401), hundredths =>
    {
        var factor = new Polynomial(-hundredths / 100.0, 1);
        Polynomial slope = factor * factor * factor * new Polynomial(20, -9, 1);
        double[] coefficients = [0, .. slope.Coefficients.Select((c, i) => c / (i + 1))];

        Assert.Equal(hundredths / 100.0, new Potential(new Polynomial(coefficients)).Extrema[0], 1e-3);
        Assert.Throws<ArgumentException>(() => Escape.From(coefficients));
    });

    /// <summary>Of any allowed degree and size, from dense to only two terms.</summary>
    internal static double[] RandomPotential(Random random)
    {
        int degree = 2 * random.Next(2, 9);
        double filled = random.LogUniform(0.05, 1);
        double largest = random.Next(3) == 0 ? 1e9 : 10;
        double Coefficient() => random.Sign() * random.LogUniform(1 / largest, largest);
        double[] coefficients =
            [.. Enumerable.Range(0, degree + 1).Select(_ => random.NextDouble() < filled ? Coefficient() : 0)];
        coefficients[random.Next(1, 4)] = Coefficient();
        coefficients[degree] = Math.Abs(Coefficient());
        return coefficients;
    }

    private static double Slack(double x) => (1e-10 * Math.Abs(x)) + 1e-30;

    /// <summary>Null if the potential is refused, which must be for a true reason.</summary>
    private static Escape? TryEscape(double[] coefficients, int extrema)
    {
        try
        {
            return Escape.From(coefficients);
        }
        catch (ArgumentException refusal)
        {
            Assert.Matches(extrema < 3 ? "has no barrier" : "is flat|lost in the rounding", refusal.Message);
            return null;
        }
    }
}
