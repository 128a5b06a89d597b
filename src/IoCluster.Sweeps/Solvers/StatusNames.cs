using IoCluster.Physics;

namespace IoCluster.Sweeps.Solvers;

/// <summary>The words for a status in tables and JSON.</summary>
internal static class StatusNames
{
    private static readonly string[] Names = ["ok", "frozen", "inexact", "unstable", "unfinished", "failed"];

    public static IReadOnlyList<Status> All { get; } = Enum.GetValues<Status>();

    public static string Name(this Status status) => Names[(int)status];
}
