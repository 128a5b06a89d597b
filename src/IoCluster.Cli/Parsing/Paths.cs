using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Parsing;

internal static class Paths
{
    /// <summary>
    /// Whether they lead to one place, also through links or, on Windows and macOS, in another letter case.
    /// </summary>
    public static bool AreSame(string one, string other) => string.Equals(
        UserPath.Real(one),
        UserPath.Real(other),
        OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);
}
