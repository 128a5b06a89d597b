using System.CommandLine;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster queue</c>.</summary>
internal static class QueueCommand
{
    public static Command Create(App app) => new("queue") { Hidden = true };
}
