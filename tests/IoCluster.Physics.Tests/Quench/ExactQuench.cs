namespace IoCluster.Physics.Tests.Quench;

internal static class ExactQuench
{
    /// <summary>E(t) = −I₂(4t)/I₁(4t), for p = 2 and γ = 0, from T₀ = ∞ to T = 0.</summary>
    public static double QuadraticEnergy(double time)
    {
        // The ratio Iₙ/Iₙ₋₁ is 1/(2n/x + Iₙ₊₁/Iₙ). Begun far above n = √x, it forgets its first value.
        double x = 4 * time;
        double ratio = 0;
        for (int n = 50 + (int)(10 * Math.Sqrt(x)); n >= 2; n--)
        {
            ratio = 1 / ((2 * n / x) + ratio);
        }

        return -ratio;
    }
}
