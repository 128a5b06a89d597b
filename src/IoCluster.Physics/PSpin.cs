namespace IoCluster.Physics;

/// <summary>The pure spherical p-spin at infinite N. Each member is that of <see cref="Mixture.Pure"/>.</summary>
public static class PSpin
{
    /// <summary>The smallest p.</summary>
    public const int MinP = 2;

    /// <summary>The largest p.</summary>
    public const int MaxP = 50;

    /// <summary>T_d = √(p (p−2)^(p−2) / (2 (p−1)^(p−1))), at and below which C₁₁ keeps a plateau for ever.</summary>
    public static double DynamicalTemperature(int p) => Mixture.Pure(p).DynamicalTemperature;

    /// <summary>T_s, the static transition. It is 1 at p = 2, and below T_d at every other p.</summary>
    public static double StaticTemperature(int p) => Mixture.Pure(p).StaticTemperature;

    /// <summary>ε = T/T_d − 1.</summary>
    public static double Epsilon(int p, double temperature) => Mixture.Pure(p).Epsilon(temperature);

    /// <summary>T = T_d (1 + ε).</summary>
    public static double Temperature(int p, double epsilon) => Mixture.Pure(p).Temperature(epsilon);

    /// <summary>The limit of C₁₁: 0 above T_d, and otherwise the largest root q of q^(p−2) (1−q) = 2T²/p.</summary>
    public static double Plateau(int p, double temperature) => Mixture.Pure(p).Plateau(temperature);
}
