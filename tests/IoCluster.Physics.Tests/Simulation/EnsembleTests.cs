using IoCluster.Physics.Simulation;
using MathNet.Numerics.Statistics;

namespace IoCluster.Physics.Tests.Simulation;

public class EnsembleTests
{
    private const double TimeStep = 0.05;
    private const int Lags = 60;

    [Theory]
    [InlineData(0.3)]
    [InlineData(7)]
    public void The_crossing_and_the_peak_of_known_curves_are_found_between_the_lags(double tau)
    {
        Ensemble samples = Of(Curves(t => Math.Exp(-t / tau), t => 0.1 - (t * Math.Exp(-t / tau) / (10 * tau))));
        Assert.Equal(1, samples.Mean.Crossing(1 / Math.E) / tau, 1e-4);
        Assert.Equal(1, samples.PeakTime() / tau, 0.01);
        Assert.Equal(0.1 - (0.1 / Math.E), samples.Mean.At(Component.C12, tau), 1e-5);
        Assert.Equal(double.NaN, samples.Mean.At(Component.C11, 1e3));
    }

    [Fact]
    public void Noise_is_no_peak()
    {
        var random = new SeededRandom(1);
        Measurement Noisy(int index) => Curves(_ => 1, _ => 0.2 + (0.05 * random.NextGaussian()));
        Assert.Equal(double.NaN, Of([.. Enumerable.Range(0, 64).Select(Noisy)]).PeakTime());
    }

    [Fact]
    public void The_jackknife_of_a_mean_is_the_standard_error()
    {
        double[] levels = [0.3, 0.9, 0.5, 0.45, 0.1];
        Ensemble samples = Of([.. levels.Select(level => Curves(_ => level, _ => 0))]);
        Assert.Equal(levels.StandardDeviation() / Math.Sqrt(5), samples.Error(mean => mean[Component.C11, 3]), 1e-15);
    }

    [Fact]
    public void What_two_ensembles_share_cancels_from_the_error_of_their_ratio()
    {
        double[] times = [2, 3, 5, 8];
        Ensemble Faster(double by) => Of([.. times.Select(tau => Curves(t => Math.Exp(-by * t / tau), _ => 0))]);
        static double Tau(Measurement curves) => curves.Crossing(1 / Math.E);
        Assert.InRange(Faster(1).Error(Tau), 1, 1.5);
        Assert.InRange(Ensemble.PairedError(Faster(1), Faster(3), (slow, fast) => Tau(slow) / Tau(fast)), 0, 1e-3);
    }

    [Fact]
    public void An_error_is_unknown_for_one_sample_and_infinite_if_the_value_hangs_on_one()
    {
        Measurement relaxing = Curves(t => Math.Exp(-t), _ => 0);
        Measurement stuck = Curves(_ => 0.6, _ => 0);
        Assert.Equal(double.NaN, Of(relaxing).Error(mean => mean.Crossing(0.4)));
        Assert.Equal(double.PositiveInfinity, Of(relaxing, stuck).Error(mean => mean.Crossing(0.4)));
    }

    private static Measurement Curves(Func<double, double> c11, Func<double, double> c12)
    {
        double[] times = [.. Enumerable.Range(0, Lags).Select(lag => Schedule.Lag(lag) * TimeStep)];
        double[] values = [0, 0, .. times.Select(c11), .. times.Select(c12), .. times.Select(_ => 0)];
        return new Measurement(values, TimeStep);
    }

    private static Ensemble Of(params Measurement[] samples) => new(new(samples.Index().ToDictionary()));
}
