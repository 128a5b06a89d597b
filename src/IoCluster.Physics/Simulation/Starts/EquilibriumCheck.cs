using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace IoCluster.Physics.Simulation;

/// <summary>Looks for signs that tempered samples did not begin in equilibrium.</summary>
internal static class EquilibriumCheck
{
    /// <summary>The chance that one of the tests of ageing fails on samples that are in equilibrium.</summary>
    private const double FalseAlarm = 1e-3;

    /// <summary>Horizons double, so the early averages are over the first eighth of a run.</summary>
    private const int EarlyHorizons = 3;

    private const string Advice = "raise --start-effort";

    /// <summary>Why the samples are not in equilibrium, or null if nothing says so.</summary>
    /// <param name="samples">Samples that have all reached the horizon.</param>
    /// <param name="horizon">The number of the horizon up to which their runs are examined.</param>
    public static string? FindFault(IReadOnlyList<SampleValues> samples, int horizon)
    {
        StartReport[] starts = [.. samples.Select(sample => sample.Start)];
        return FindFault(starts, AgeingTests(samples, horizon));
    }

    /// <summary>The same from the starts alone, for samples that leave equilibrium afterwards.</summary>
    public static string? FindFault(IReadOnlyList<StartReport> starts) => FindFault(starts, []);

    /// <summary>Compares each sample's averages up to a horizon with those up to an earlier one.</summary>
    private static List<Test> AgeingTests(IReadOnlyList<SampleValues> samples, int horizon)
    {
        if (horizon <= 0)
        {
            return [];
        }

        // C₁₁ is taken at the longest lag that the earlier horizon has.
        int early = Math.Max(0, horizon - EarlyHorizons);
        int lag = samples[0].At(early).LagCount - 1;
        double C11(SampleValues sample, int upTo) => sample.At(upTo)[Component.C11, lag];
        double[] overlapShifts = [.. samples.Select(sample => sample.Alignment(horizon) - sample.Alignment(early))];
        double[] c11Shifts = [.. samples.Select(sample => C11(sample, horizon) - C11(sample, early))];
        return
        [
            new("the overlap ages after the starts", overlapShifts),
            new("C11 ages after the starts", c11Shifts),
        ];
    }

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
            if (errors > 0 && ChanceOf(errors, starts.Count) < FalseAlarm / tests.Count)
            {
                return Invariant($"{name}, by {errors:F1} errors: {Advice}");
            }
        }

        return null;
    }

    /// <summary>The chance that the mean of so many shifts lies at least this far from 0, on either side.</summary>
    private static double ChanceOf(double errors, int count) =>
        2 * StudentT.CDF(location: 0, scale: 1, freedom: count - 1, -errors);

    /// <summary>How many standard errors the mean is from 0. It is NaN for a single value.</summary>
    private static double ErrorsFromZero(double[] values) =>
        Math.Abs(values.Mean()) * Math.Sqrt(values.Length) / values.StandardDeviation();

    /// <summary>In equilibrium no average depends on when it is taken, so each sample's shift has the mean 0.</summary>
    private sealed record Test(string Name, double[] Shifts);
}
