using static System.FormattableString;

namespace IoCluster.Physics.Quench;

/// <summary>Two copies that start independently, in equilibrium at T₀, and follow a protocol from t = 0.</summary>
/// <param name="Mixture">The landscape's f(q).</param>
/// <param name="InitialTemperature">T₀, above T_d. Infinity starts the copies anywhere on the sphere.</param>
/// <param name="Protocol">T(t) and γ(t).</param>
internal sealed record QuenchProblem(Mixture Mixture, double InitialTemperature, Protocol Protocol)
{
    /// <summary>
    /// The default target is this share of the energy of the liquid at the last T, or at T_d if that is higher. The
    /// energy only tends to that of the liquid, so the whole of it might never be reached.
    /// </summary>
    private const double TargetShare = 0.99;

    /// <summary>The energy per spin at t = 0.</summary>
    public double InitialEnergy => -Mixture.Value(1) / InitialTemperature;

    /// <summary>The energy per spin whose first passage is timed unless the user sets another.</summary>
    public double DefaultTarget
    {
        get
        {
            double liquidTemperature = Math.Max(Protocol.Last.Temperature, Mixture.DynamicalTemperature);
            return -TargetShare * Mixture.Value(1) / liquidTemperature;
        }
    }

    /// <summary>Why this quench cannot be solved, in words for the user, or null if it can.</summary>
    public string? Fault
    {
        get
        {
            double transition = Mixture.DynamicalTemperature;
            if (InitialTemperature > transition)
            {
                return null;
            }

            return Invariant($"T0 = {InitialTemperature} is not above T_d = {transition:G10}, ")
                + "so the copies cannot start as an equilibrium liquid";
        }
    }
}
