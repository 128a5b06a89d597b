using System.Numerics;
using IoCluster.Physics.Barrier;
using IoCluster.Physics.Oscillator;
using MathNet.Numerics.Integration;
using MathNet.Numerics.LinearAlgebra;

namespace IoCluster.Physics.Tests.Barrier;

public class SpectrumTests
{
    private static readonly Escape FarWells = Escape.From([0, 0.05, -0.75, 0, 0.25]);

    [Theory]
    [InlineData(0.3)]
    [InlineData(-2.4)]
    [InlineData(100)]
    public void It_finds_the_rates_of_the_oscillator(double gamma)
    {
        var pair = new HarmonicPair(3, 0.7, gamma);

        Spectrum spectrum = Spectrum.Find(new Potential(new Polynomial(0, 0, 1.5)), 0.7, gamma);

        Assert.Equal(0, Complex.Abs(spectrum.Gap - new Complex(3, 3 * Math.Abs(gamma))), 1e-6);
        Assert.All([pair.Rate(0, 1), pair.Rate(1, 1)], rate =>
            Assert.Contains(spectrum.Rates, found => Complex.Abs(found - rate) < 1e-5));
    }

    [Theory]
    [InlineData(0.02)]
    [InlineData(0.01)]
    public void A_tiny_gap_keeps_its_digits(double temperature)
    {
        Spectrum spectrum = Spectrum.Find(FarWells.Potential, temperature, 0);

        Check.Close(GapOfFarWells(temperature), spectrum.Gap.Real, spectrum.Error / spectrum.Gap.Real);
        Assert.Equal(temperature > 0.01, spectrum.Doubt.Length == 0);
    }

    [Fact]
    [Trait("Kind", "Slow")]
    public void The_error_of_a_tiny_gap_holds_the_rounding_of_its_modes()
    {
        // Two bases can agree by chance on a gap that rounding has spoilt in both.
        double[] temperatures = [.. Enumerable.Range(0, 12).Select(i => 0.01 + (0.0002 * i))];
        int found = 0;
        foreach (double temperature in temperatures)
        {
            Spectrum spectrum = Spectrum.Find(FarWells.Potential, temperature, 0);
            if (double.IsNaN(spectrum.Gap.Real))
            {
                Assert.Contains("rounding hides", spectrum.Doubt, StringComparison.Ordinal);
                continue;
            }

            Assert.Equal(GapOfFarWells(temperature), spectrum.Gap.Real, spectrum.Error);
            found++;
        }

        Assert.InRange(found, temperatures.Length / 2, temperatures.Length);
    }

    [Fact]
    public void A_gap_that_still_moves_with_the_basis_at_the_work_limit_is_in_doubt()
    {
        Spectrum spectrum = Spectrum.Find(Escape.DoubleWell.Potential, 0.05, 12);

        Assert.Contains("may be off", spectrum.Doubt, StringComparison.Ordinal);
        Assert.InRange(spectrum.Error / spectrum.Gap.Real, 1e-4, 0.02);
    }

    [Theory]
    [InlineData(0.1, 0, "too small")]
    [InlineData(3, 1e6, "out of reach")]
    public void A_gap_that_cannot_be_found_is_left_out(double temperature, double gamma, string why)
    {
        Spectrum spectrum = Spectrum.Find(Escape.From([0, 0, -6, 0, 1]).Potential, temperature, gamma);

        Assert.Equal((double.NaN, double.NaN), (spectrum.Gap.Real, spectrum.Gap.Imaginary));
        Assert.Contains(why, spectrum.Doubt, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1000, 5)]
    [InlineData(1000, 6.5)]
    [InlineData(1000, 8)]
    [InlineData(2, 4)]
    public void Of_a_turning_and_a_plain_mode_it_picks_the_one_that_the_whole_matrix_does(
        double temperature, double gamma)
    {
        const int Modes = 24;
        Potential potential = Escape.From([0, 0.1, -0.5, 0, 0.25]).Potential;
        OneCopyModes modes = Assert.IsType<OneCopyModes>(OneCopyModes.Find(potential, temperature, Modes));
        (int One, int Two)[] states =
            [.. Enumerable.Range(1, 19).SelectMany(sum => Enumerable.Range(0, sum + 1).Select(i => (i, sum - i)))];
        double B(int m, int n) => modes.Lowering[(m * Modes) + n];
        double Entry((int One, int Two) m, (int One, int Two) n)
        {
            double uncoupled = m == n ? modes.Rates[m.One] + modes.Rates[m.Two] : 0;
            return uncoupled + (gamma * ((B(n.One, m.One) * B(m.Two, n.Two)) - (B(m.One, n.One) * B(n.Two, m.Two))));
        }

        var whole = Matrix<double>.Build.Dense(states.Length, states.Length, (i, j) => Entry(states[i], states[j]));
        Complex slowest = whole.Evd().EigenValues.MinBy(rate => rate.Real);

        Complex gap = Spectrum.Find(potential, temperature, gamma).Gap;

        Assert.Equal(0, Complex.Abs(gap - new Complex(slowest.Real, Math.Abs(slowest.Imaginary))), 0.01 * gap.Real);
    }

    /// <summary>E₁ = T (1/Z_left + 1/Z_right) / ∫ exp(V/T) dx, up to terms like exp(−ΔV/T).</summary>
    private static double GapOfFarWells(double temperature)
    {
        Polynomial v = FarWells.Potential.Value;
        double Integral(double sign, double from, double to) =>
            GaussLegendreRule.Integrate(x => Math.Exp(sign * v[x] / temperature), from, to, 512);
        double weights = (1 / Integral(-1, -1, FarWells.Top)) + (1 / Integral(-1, FarWells.Top, FarWells.NextWell + 1));
        return temperature * weights / Integral(1, 0, FarWells.NextWell);
    }
}
