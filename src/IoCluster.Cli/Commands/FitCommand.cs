using System.CommandLine;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster fit</c>.</summary>
internal static class FitCommand
{
    public static Command Create(App app) => new("fit") { Hidden = true };
}
