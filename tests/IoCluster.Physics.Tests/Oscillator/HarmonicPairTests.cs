using IoCluster.Physics.Oscillator;

namespace IoCluster.Physics.Tests.Oscillator;

public class HarmonicPairTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(0.01, -2.4)]
    [InlineData(1e6, 1e6)]
    public void The_integrated_response_and_the_correlation_obey_the_accidental_FDT(double stiffness, double gamma)
    {
        var pair = new HarmonicPair(stiffness, 0.3, gamma);
        Assert.InRange(stiffness * pair.FdtResidual, 0, 1e-14 * (1 + Math.Abs(gamma)));
    }

    [Fact]
    public void The_correlation_starts_at_equipartition_and_follows_the_drift()
    {
        var pair = new HarmonicPair(2, 0.5, 3);
        Matrix2 slope = 1 / 2e-6 * (pair.Correlation(0.4 + 1e-6) - pair.Correlation(0.4 - 1e-6));

        Assert.Equal(0.25 * Matrix2.Identity, pair.Correlation(0));
        Assert.Equal(0, (slope + (2 * new Matrix2(1, -3, 3, 1) * pair.Correlation(0.4))).Size, 1e-8);
    }

    [Fact]
    public void The_integrated_response_ends_at_the_static_one()
    {
        var pair = new HarmonicPair(2, 0.5, 3);

        Assert.Equal(0, (pair.IntegratedResponse(1e300) + (2 * Matrix2.Mobility(3)).Inverse).Size, 1e-14);
        Assert.Equal(0, pair.Correlation(1e308).Size);
    }
}
