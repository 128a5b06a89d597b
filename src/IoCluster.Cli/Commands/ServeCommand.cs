using System.CommandLine;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster serve</c>.</summary>
internal static class ServeCommand
{
    public static Command Create(App app) => new("serve") { Hidden = true };
}
