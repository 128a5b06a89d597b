using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace IoCluster.Physics.Simulation;

/// <summary>Looks for signs that tempered samples did not begin in equilibrium.</summary>
internal static class EquilibriumCheck
{
    /// <summary>The chance that one of the tests of ageing fails on samples that are in equilibrium.</summary>
    private const double FalseAlarm = 1e-3;

    private const string Advice = "raise --start-effort";

    /// <summary>Why the samples are not in equilibrium, or null if nothing says so.</summary>
    /// <param name="samples">Samples that have all reached the horizon.</param>
    /// <param name="horizon">The number of the horizon up to which their runs are examined.</param>
    public static string? FindFault(IReadOnlyList<SampleRecord> samples, int horizon)
    {
        int stuck = samples.Count(sample => !sample.Start.IsMixed);
        if (stuck > 0)
        {
            return Invariant($"in {stuck} of {samples.Count} starts a replica made no round trip: {Advice}");
        }

        // In equilibrium no average depends on when it is taken, so each of these differences has the mean 0.
        List<(string Name, Func<SampleRecord, double> Shift)> tests =
        [
            ("the energy still moves at the end of the starts", sample => sample.Start.EnergyShift),
            ("the overlap still moves at the end of the starts", sample => sample.Start.AlignmentShift),
        ];
        if (horizon > 0)
        {
            // The early part is an eighth of the run where the horizons allow it, and C₁₁ is taken at its longest lag.
            int early = Math.Max(0, horizon - 3);
            int lag = samples[0].At(early).LagCount - 1;
            double C11(SampleRecord sample, int upTo) => sample.At(upTo)[Component.C11, lag];
            tests.Add(
                ("the overlap ages after the starts", sample => sample.Alignment(horizon) - sample.Alignment(early)));
            tests.Add(("C11 ages after the starts", sample => C11(sample, horizon) - C11(sample, early)));
        }

        foreach ((string name, Func<SampleRecord, double> shift) in tests)
        {
            double errors = ErrorsFromZero([.. samples.Select(shift)]);
            if (errors > 0 && 2 * StudentT.CDF(0, 1, samples.Count - 1, -errors) < FalseAlarm / tests.Count)
            {
                return Invariant($"{name}, by {errors:F1} errors: {Advice}");
            }
        }

        return null;
    }

    /// <summary>It is NaN for a single value.</summary>
    private static double ErrorsFromZero(double[] values) =>
        Math.Abs(values.Mean()) * Math.Sqrt(values.Length) / values.StandardDeviation();
}
