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
        List<Test> ageing = [];
        if (horizon > 0)
        {
            // The early part is an eighth of the run where the horizons allow it, and C₁₁ is taken at its longest lag.
            int early = Math.Max(0, horizon - 3);
            int lag = samples[0].At(early).LagCount - 1;
            double C11(SampleRecord sample, int upTo) => sample.At(upTo)[Component.C11, lag];
            double[] Shifts(Func<SampleRecord, int, double> average) =>
                [.. samples.Select(sample => average(sample, horizon) - average(sample, early))];
            ageing.Add(new("the overlap ages after the starts", Shifts((sample, upTo) => sample.Alignment(upTo))));
            ageing.Add(new("C11 ages after the starts", Shifts(C11)));
        }

        return FindFault([.. samples.Select(sample => sample.Start)], ageing);
    }

    /// <summary>The same from the starts alone, for samples that leave equilibrium afterwards.</summary>
    public static string? FindFault(IReadOnlyList<StartReport> starts) => FindFault(starts, []);

    private static string? FindFault(IReadOnlyList<StartReport> starts, List<Test> ageing)
    {
        int stuck = starts.Count(start => !start.IsMixed);
        if (stuck > 0)
        {
            return Invariant($"in {stuck} of {starts.Count} starts a replica made no round trip: {Advice}");
        }

        List<Test> tests =
        [
            new("the energy still moves at the end of the starts", [.. starts.Select(start => start.EnergyShift)]),
            new("the overlap still moves at the end of the starts", [.. starts.Select(start => start.AlignmentShift)]),
            .. ageing,
        ];
        foreach ((string name, double[] shifts) in tests)
        {
            double errors = ErrorsFromZero(shifts);
            if (errors > 0 && 2 * StudentT.CDF(0, 1, starts.Count - 1, -errors) < FalseAlarm / tests.Count)
            {
                return Invariant($"{name}, by {errors:F1} errors: {Advice}");
            }
        }

        return null;
    }

    /// <summary>It is NaN for a single value.</summary>
    private static double ErrorsFromZero(double[] values) =>
        Math.Abs(values.Mean()) * Math.Sqrt(values.Length) / values.StandardDeviation();

    /// <summary>In equilibrium no average depends on when it is taken, so each sample's shift has the mean 0.</summary>
    private sealed record Test(string Name, double[] Shifts);
}
