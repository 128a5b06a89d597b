using MathNet.Numerics.Distributions;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// The error of the time at which a mean curve crosses a level, from where a lowered and a raised one do.
/// </summary>
internal static class CrossingBand
{
    /// <summary>The curve is raised and lowered by so many errors.</summary>
    public const double Reach = 2;

    /// <summary>
    /// One standard error of the time, from at least two samples. A band from 0 on gives half its width.
    /// </summary>
    public static double Error(double earliest, double time, double latest, int samples)
    {
        double logError = Math.Log(latest / earliest) / (2 * Reach);

        // A set with too many slow samples overstates both τ and its error, so the error is measured downwards, to
        // τ/(1 + logError). A set that lacks them understates both, so few samples widen it, by at least what
        // Student's t asks for at two errors. The 1/√n was fitted on subsets of 2600 samples near T_d.
        double student = StudentT.InvCDF(0, 1, samples - 1, Normal.CDF(0, 1, Reach)) / Reach;
        double widening = Math.Max(student, 1 + (1 / Math.Sqrt(samples)));
        return earliest == 0 ? widening * latest / Reach : widening * time * logError / (1 + logError);
    }
}
