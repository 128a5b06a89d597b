using System.Reflection;

namespace IoCluster.Sweeps;

/// <summary>The version of this program with its commit, such as <c>1.0.0+3f2a…</c>.</summary>
internal static class ProgramVersion
{
    public static string Text { get; } = typeof(ProgramVersion).Assembly
        .GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion ?? "unknown";
}
