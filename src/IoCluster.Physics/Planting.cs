namespace IoCluster.Physics;

/// <summary>
/// How a result of the equations at infinite N is marked below the static transition. They take μ and the energy from
/// the liquid, which there is the equilibrium only of couplings with a planted state.
/// </summary>
internal static class Planting
{
    /// <summary>
    /// The note names no number, so that it is one string for all points, and a solve still allocates nothing.
    /// </summary>
    public const string Note =
        "below the static transition T_s: this is a planted system and not the model's equilibrium";

    /// <summary>T_s is never above T_d, so the first test spares most points the search for T_s.</summary>
    public static bool IsBelowStatic(Mixture model, double temperature) =>
        temperature < model.DynamicalTemperature && temperature < model.StaticTemperature;

    public static Status StatusAt(Mixture model, double temperature, Status status) =>
        status == Status.Ok && IsBelowStatic(model, temperature) ? Status.Planted : status;

    public static string MessageAt(Mixture model, double temperature, string message) =>
        IsBelowStatic(model, temperature) ? Noted(message) : message;

    public static string Noted(string message) => message.Length == 0 ? Note : $"{message}; {Note}";
}
