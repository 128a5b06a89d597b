using static System.FormattableString;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// Tells when a time step is too large, and what bias a smaller one leaves. The rules hold in equilibrium and in a
/// quench alike.
/// </summary>
internal static class StepRules
{
    /// <summary>The default step has about this μ · step at p = 3, T = 0.7, and is good there at any γ.</summary>
    public const double GoodStiffStep = 0.15;

    /// <summary>
    /// Beyond this μ dt a step no longer follows the fastest motion. Planted samples are then 10% off.
    /// </summary>
    private const double LargestStiffStep = 1.0 / 3;

    /// <summary>Near T_d a drift of this size, in units of J, acts like a change of T by 0.4%.</summary>
    private const double LargestDrift = 3e-3;

    /// <summary>
    /// <see cref="StagedIntegrator"/> acts like a relative change of T by this times (μ dt)². That is what the energy
    /// shows at six times the default step, where the bias can be measured. Times show a third of it.
    /// </summary>
    private const double StagedBias = 0.005;

    /// <summary>How far <see cref="StagedIntegrator"/> may have moved the energy per spin.</summary>
    /// <param name="energy">That energy.</param>
    /// <param name="drift">The shift that its audits have found.</param>
    /// <param name="stiffStep">μ dt.</param>
    public static double EnergyBias(double energy, double drift, double stiffStep) =>
        Math.Abs(drift) + (StagedBias * stiffStep * stiffStep * Math.Abs(energy));

    /// <summary>Why the step has ruined the samples, or null. The scale is J, and the rest is as above.</summary>
    public static string? FindFault(double energy, double drift, double scale, double stiffStep)
    {
        if (!double.IsFinite(drift + energy) || Math.Abs(drift) > scale)
        {
            return "the step is too large, and a trajectory blew up";
        }

        if (Math.Abs(drift) > LargestDrift * scale)
        {
            return $"the step is too large, and the energy drifts by {Digits.Few(drift)} per spin";
        }

        return stiffStep > LargestStiffStep ? "the step is too large for the fastest motion at this temperature" : null;
    }

    /// <summary>
    /// Proposes a step of one digit that is at most a fraction of the present one, and at most half of it.
    /// </summary>
    public static string Advice(double step, double fraction)
    {
        double shorter = step * Math.Min(fraction, 0.5);
        double decade = Math.Pow(10, Math.Floor(Math.Log10(shorter)));
        double rounded = Math.Floor(shorter / decade) * decade;
        return Invariant($"try --step {rounded:0.#########}");
    }
}
