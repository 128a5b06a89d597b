namespace IoCluster.Physics.Tests;

/// <summary>Random points over the whole range, drawn more often where the solver has most to do.</summary>
internal static class Points
{
    /// <summary>Set IOCLUSTER_SEED to try other points.</summary>
    public static readonly int Seed = Setting("IOCLUSTER_SEED", 2204);

    /// <summary>
    /// Up to this many swings every point is kept. IOCLUSTER_SWINGS=100000 keeps them all, and takes hours.
    /// </summary>
    private static readonly int CheapSwings = Setting("IOCLUSTER_SWINGS", 40);

    public static double LogUniform(this Random random, double from, double to) =>
        from * Math.Pow(to / from, random.NextDouble());

    /// <summary>1 or −1.</summary>
    public static int Sign(this Random random) => (2 * random.Next(2)) - 1;

    public static (int P, double T, double Gamma) Any(Random random)
    {
        int AnyPower() => random.Next(2, random.Next(2) == 0 ? 8 : 51);
        int p = random.Next(3) == 0 ? 3 : AnyPower();
        int sign = random.Sign();
        double gamma = sign * Gamma(random);
        return random.Next(10) switch
        {
            // The hardest band: an early swing is still alive at τ_α.
            0 => (3, PSpin.Temperature(3, random.LogUniform(0.03, 0.05)), sign * random.LogUniform(20, 1e6)),
            1 or 2 => (p, random.LogUniform(0.01, 1000), gamma),
            3 => (p, PSpin.Temperature(p, -random.LogUniform(1e-8, 0.9)), gamma),
            4 or 5 => (p, PSpin.Temperature(p, random.LogUniform(1e-7, 1e-2)), gamma),
            _ => (p, PSpin.Temperature(p, random.LogUniform(3e-3, 30)), gamma),
        };
    }

    /// <summary>The modulus of γ.</summary>
    public static double Gamma(Random random)
    {
        if (random.Next(20) == 0)
        {
            return 0;
        }

        return random.Next(2) == 0 ? random.LogUniform(1e-3, 1e6) : random.LogUniform(0.3, 300);
    }

    /// <summary>A threshold, often just beside a plateau, and often low.</summary>
    public static double Threshold(Random random, int p, double temperature)
    {
        double plateau = PSpin.Plateau(p, temperature);
        double sign = random.Sign();
        double threshold = random.Next(4) switch
        {
            0 when plateau > 0 => plateau + ((1 - plateau) * random.LogUniform(1e-8, 1)),
            _ when plateau > 0 => plateau + ((1 - plateau) * random.LogUniform(1e-3, 1)),
            0 => ((p - 2.0) / (p - 1)) + (sign * random.LogUniform(1e-4, 0.3)),
            1 => random.LogUniform(0.01, 0.99),
            _ => random.NextDouble(),
        };
        return Math.Clamp(threshold, 0.01, 0.99);
    }

    /// <summary>
    /// Whether to keep a point at which about this many swings must be followed. Its cost grows with their square, so
    /// its chance falls likewise, and no region takes over the test or is shut out of it.
    /// </summary>
    public static bool Keeps(this Random random, double swings) =>
        random.NextDouble() < Math.Pow(CheapSwings / swings, 2);

    private static int Setting(string name, int usual) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : usual;
}
