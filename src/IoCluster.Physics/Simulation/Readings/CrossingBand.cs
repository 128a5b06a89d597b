using MathNet.Numerics.Distributions;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// The error of the time at which a mean curve crosses a level, from where a lowered and a raised one do.
/// </summary>
internal static class CrossingBand
{
    /// <summary>The curve is raised and lowered by so many errors.</summary>
    public const double Reach = 2;

    /// <summary>One standard error of the time.</summary>
    /// <param name="earliest">When the lowered curve crosses.</param>
    /// <param name="time">When the mean curve does.</param>
    /// <param name="latest">When the raised curve does.</param>
    /// <param name="samples">The number of samples, at least two.</param>
    public static double Error(double earliest, double time, double latest, int samples)
    {
        double widening = Widening(samples);
        if (earliest == 0)
        {
            // This band is infinitely wide in ln t, so the error is taken from its upper end alone.
            return widening * latest / Reach;
        }

        // A set with too many slow samples overstates both the time and its error. So the error is measured
        // downwards, as the distance to time/(1 + logError).
        double logError = Math.Log(latest / earliest) / (2 * Reach);
        return widening * time * logError / (1 + logError);
    }

    /// <summary>
    /// A set that lacks the slow samples understates both the time and its error, so the error of few samples is
    /// widened. The factor 1 + 1/√n was fitted on subsets of 2600 samples near T_d. It is never less than what
    /// Student's t asks for at two errors.
    /// </summary>
    private static double Widening(int samples)
    {
        double probability = Normal.CDF(mean: 0, stddev: 1, Reach);
        double student = StudentT.InvCDF(location: 0, scale: 1, freedom: samples - 1, probability) / Reach;
        return Math.Max(student, 1 + (1 / Math.Sqrt(samples)));
    }
}
