using IoCluster.Physics.Decimation;
using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics.Tests.Decimation;

/// <summary>The points at which the two finest grids alone would understate the error.</summary>
public class DecimationErrorTests
{
    [Fact]
    public void The_error_covers_the_truth_where_two_grids_agree_by_accident()
    {
        var settings = new DecimationSettings(GridSize: 128);
        double TauOn(int coarsening, double gamma) =>
            DecimationRun.Solve(new(3, 0.8, gamma), settings, coarsening: coarsening).Readings.TauAlpha;
        double accident = Brent.FindRoot(gamma => TauOn(1, gamma) - TauOn(2, gamma), 0, 0.5, accuracy: 1e-7);

        AssertCovered(0.8, accident, settings);
    }

    [Fact]
    public void The_error_covers_the_truth_where_rounding_governs_it() => Assert.All(Enumerable.Range(0, 16), i =>
    {
        double epsilon = Math.Pow(10, -10 - (i / 8.0));
        AssertCovered(PSpin.Temperature(3, epsilon), gamma: 0, new DecimationSettings(GridSize: 256));
    });

    private static void AssertCovered(double temperature, double gamma, DecimationSettings settings)
    {
        DecimationResult result = DecimationResult.Solve(new(3, temperature, gamma), settings);
        PSpinResult truth = new PSpinSolver().Point(3, temperature, gamma);

        Assert.Equal(truth.TauAlpha, result.TauAlpha, result.TauAlphaError + truth.TauAlphaError);
    }
}
