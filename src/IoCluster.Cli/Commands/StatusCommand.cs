using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster status</c>.</summary>
internal static class StatusCommand
{
    public static Command Create(App app) => new Command("status", "Show how far a sweep is, while it runs or afterwards.")
        {
            CommandLine.Argument("folder", "The sweep's folder"),
        }
        .With([.. JournalOptions.ForReading, CommandLine.Json("the status")])
        .WithExamples("""
            iocluster status runs/first
            iocluster status runs/first --json
            """)
        .Does(request => Run(app, request));

    private static ExitCode Run(App app, Request request)
    {
        StoredSweep stored = JournalOptions.OpenStored(app, request);
        SweepStatus status = stored.ReadStatus(Warnings.OfOutdated, app.Cancellation);
        Terminal.Print(request.Flag("json") ? status.ToJson() : StatusText.Report(status, stored.Folder));
        return ExitCode.Done;
    }
}
