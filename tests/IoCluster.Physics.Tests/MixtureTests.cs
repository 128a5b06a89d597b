using System.Numerics;
using IoCluster.Tests;

namespace IoCluster.Physics.Tests;

public class MixtureTests
{
    [Fact]
    public void The_transition_and_the_plateau_match_the_reference_table()
    {
        Assert.All(Reference.Rows("mixed.csv"), row =>
        {
            Mixture model = Mixtures.OfRow(row);
            Check.Close(row["T_d"], model.DynamicalTemperature, 1e-11);
            Check.Close(row["plateau"], model.Plateau(row["T"]), 1e-10);
        });
    }

    /// <summary>Results are stored under T = T_d (1 + ε), so this double must never change.</summary>
    [Fact]
    public void A_pure_transition_is_the_closed_form_rounded_once()
    {
        Assert.All(Enumerable.Range(PSpin.MinP, PSpin.MaxP - PSpin.MinP + 1), p =>
        {
            const int Bits = 62;
            BigInteger square = (p * BigInteger.Pow(p - 2, p - 2) << (2 * Bits)) / (2 * BigInteger.Pow(p - 1, p - 1));
            long root = 0;
            for (long bit = 1L << Bits; bit > 0; bit >>= 1)
            {
                root |= BigInteger.Pow(root | bit, 2) <= square ? bit : 0;
            }

            // The lowest bit stands for the digits that were cut off.
            Assert.Equal(Math.ScaleB(root | 1, -Bits), Mixture.Pure(p).DynamicalTemperature);
            Assert.Equal((p - 2.0) / (p - 1), Mixture.Pure(p).CriticalPlateau);
        });
    }

    [Fact]
    public void Three_plus_four_has_its_known_constants()
    {
        var model = new Mixture((3, 1), (4, 1));
        Assert.Equal(0.805165922, model.DynamicalTemperature, 5e-10);
        Assert.Equal(0.762139, model.StaticTemperature, 5e-7);
        Assert.Equal(0.590230, model.CriticalPlateau, 5e-7);
        Assert.Equal(0.535055, model.Exponents.Lambda, 5e-7);
        Assert.Equal([1, 3.5, 9, 15, 12, 0], Enumerable.Range(0, 6).Select(order => model.Derivative(1, order)));
    }

    [Fact]
    public void The_exponents_are_those_of_the_closed_forms()
    {
        CriticalExponents pure = Mixture.Pure(7).Exponents;
        Assert.Equal(0.5, pure.Lambda, 1e-14);
        Assert.Equal(1, pure.B, 1e-12);
        Assert.Equal(1.76498033, pure.Alpha, 5e-9);

        // F12 has its jump at v₁ = (2λ − 1)/λ² and v₂ = 1/λ², with the plateau 1 − λ.
        const double Lambda = 0.7;
        var f12 = new Mixture((2, ((2 * Lambda) - 1) / (Lambda * Lambda)), (3, 2 / (3 * Lambda * Lambda)));
        Assert.Equal(1, f12.DynamicalTemperature, 1e-15);
        Assert.Equal(1 - Lambda, f12.CriticalPlateau, 1e-14);
        Assert.Equal(Lambda, f12.Exponents.Lambda, 1e-14);

        CriticalExponents continuous = Mixture.Pure(2).Exponents;
        Assert.Equal([0, 0.5, double.NaN], new[] { continuous.Lambda, continuous.A, continuous.Alpha });
    }

    [Fact]
    public void Any_polynomial_agrees_with_a_plain_search_over_q()
    {
        var random = new Random(Points.Seed);
        double[] overlaps = [.. Enumerable.Range(1, 3000).Select(i => 1 - Math.Exp(-Math.Pow(i / 1000.0, 2) - 1e-4))];
        Assert.All(Enumerable.Range(0, 300).Select(_ => Mixtures.Any(random)), model =>
        {
            double Height(double q) => (1 - q) * model.Derivative(q) / q;
            double Mean(double q) => model.Value(q) / (-q - Math.Log(1 - q));
            Check.Close(Math.Sqrt(overlaps.Max(Height)), model.DynamicalTemperature, 1e-4);
            Check.Close(Math.Sqrt(overlaps.Max(Mean)), model.StaticTemperature, 1e-4);

            double temperature = model.Temperature(-random.LogUniform(1e-6, 0.9));
            double plateau = model.Plateau(temperature);
            Check.Close(temperature * temperature, Height(plateau), 1e-11);
            Assert.DoesNotContain(overlaps, q => q > plateau + 1e-9 && Height(q) >= temperature * temperature);
        });
    }

    [Fact]
    public void A_model_is_the_same_however_it_is_written()
    {
        Assert.Equal(Mixture.Pure(3), new Mixture((4, 0), (3, 0.25), (2, 0), (3, 0.75)));
        Assert.Equal(Mixture.Pure(3).GetHashCode(), new Mixture((2, 0), (3, 1)).GetHashCode());
        Assert.NotEqual(Mixture.Pure(3), new Mixture((3, 2)));
        Assert.Equal("(q^3 + 0.5 q^4)/2", new Mixture((4, 0.5), (3, 1)).ToString());
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(51, 1)]
    [InlineData(3, -1e-9)]
    [InlineData(3, double.NaN)]
    [InlineData(3, double.PositiveInfinity)]
    public void A_term_outside_its_range_is_refused(int power, double weight) =>
        Assert.Throws<ArgumentOutOfRangeException>(() => new Mixture((4, 1), (power, weight)));

    [Fact]
    public void A_model_needs_a_weight() => Assert.Throws<ArgumentException>(() => new Mixture((3, 0), (4, 0)));
}
