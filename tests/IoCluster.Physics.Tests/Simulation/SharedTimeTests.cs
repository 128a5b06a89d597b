using IoCluster.Physics.Simulation;

namespace IoCluster.Physics.Tests.Simulation;

/// <summary>The error of a speed-up, for times that are means of the samples' own.</summary>
public class SharedTimeTests
{
    private static readonly double[] Times = [2, 3, 5, 8];

    [Fact]
    public void Samples_that_are_all_faster_by_one_factor_give_that_factor_exactly()
    {
        SharedTime slow = MeanOf(Times, relativeError: 0.2);
        SharedTime fast = MeanOf([.. Times.Select(time => time / 3)], relativeError: 0.2);

        Assert.Equal(0, SharedTime.RelativeErrorOfRatio(slow, fast), 1e-7);
    }

    [Fact]
    public void Only_the_samples_that_both_times_have_cancel()
    {
        // The mean of the first n of N samples differs from the mean of all with the variance σ² (1/n − 1/N).
        const double Scatter = 0.4;
        SharedTime ofFour = MeanOf(Times, Scatter / Math.Sqrt(4));
        SharedTime ofSixteen = MeanOf([.. Times, .. Times, .. Times, .. Times], Scatter / Math.Sqrt(16));

        double expected = Scatter * Math.Sqrt((1.0 / 4) - (1.0 / 16));
        Assert.Equal(expected, SharedTime.RelativeErrorOfRatio(ofFour, ofSixteen), 1e-12);
    }

    private static SharedTime MeanOf(double[] times, double relativeError)
    {
        var mean = new Estimate(times.Average(), relativeError * times.Average());
        return new SharedTime(mean, mean, times.Index().ToDictionary());
    }
}
