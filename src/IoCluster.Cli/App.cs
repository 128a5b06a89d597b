using System.CommandLine;
using IoCluster.Cli.Commands;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli;

/// <summary>The program: its commands, and what each of them is given.</summary>
internal sealed record App(Catalog Catalog, ComputeTiming Timing, Interruption Interruption)
{
    /// <summary>A signal ends all work. In a queue each sweep has its own token, which the queue cancels too.</summary>
    public CancellationToken Cancellation { get; init; } = Interruption.Token;

    public static async Task<int> RunAsync(string[] args, Catalog catalog, ComputeTiming? timing = null)
    {
        using var interruption = new Interruption();
        using IDisposable? largeFiles = Limits.SurviveLargeFiles();
        Terminal.Open(interruption.Token);
        AppDomain.CurrentDomain.UnhandledException += (_, crash) => End((Exception)crash.ExceptionObject);
        try
        {
            var app = new App(catalog, timing ?? new ComputeTiming(), interruption);
            return await CommandLine.RunAsync(app.Commands(), args);
        }
        catch (OperationCanceledException) when (interruption.Token.IsCancellationRequested)
        {
            return (int)interruption.ExitCode;
        }
        catch (Exception error)
        {
            Terminal.Say($"error: {Describe(error)}");
            return (int)(error is InputException ? ExitCode.BadInput : ExitCode.CouldNotGoOn);
        }
        finally
        {
            Terminal.Flush();
        }
    }

    public RootCommand Commands() =>
        new RootCommand(
            "Maps how much faster two coupled copies of the spherical p-spin relax, over grids of T, gamma and p.")
        {
            SweepCommand.Create(this),
            SolveCommand.Create(this),
            StatusCommand.Create(this),
            ExportCommand.Create(this),
            MergeCommand.Create(this),
            FitCommand.Create(this),
            PlotCommand.Create(this),
            PaperCommand.Create(this),
            DashboardCommand.Create(this),
            QueueCommand.Create(this),
            WorkerCommand.Create(this),
            ServeCommand.Create(this),
        }.WithExamples("""
            iocluster sweep --T 0.613,0.62,0.65 --gamma 0..10:0.1 --out runs/first
            iocluster solve --T 0.613 --gamma 2.4
            iocluster sweep --help
            """);

    /// <summary>An error in the user's words.</summary>
    public static string Describe(Exception error)
    {
        if (error is InputException)
        {
            return error.Message;
        }

        string? limit = Limits.Behind(error);
        if (error is JournalException or IOException or UnauthorizedAccessException)
        {
            return limit is null ? error.Message : $"{error.Message.TrimEnd().TrimEnd('.')}. Note that {limit}";
        }

        // .NET reports a file that is too large as an argument that is out of range.
        bool mayBeFromLimit = error.GetBaseException() is OutOfMemoryException or ArgumentOutOfRangeException;
        bool isAtLimit = limit is not null && mayBeFromLimit;
        return isAtLimit
            ? $"{limit}. What was recorded is safe. Raise the limit, and run the same command"
            : $"a fault in iocluster itself. What was recorded is safe. {error}";
    }

    /// <summary>
    /// An error on another thread ends the program as one on this thread does, and not with an abort.
    /// </summary>
    private static void End(Exception error)
    {
        Terminal.Say($"error: {Describe(error)}");
        Terminal.Flush();
        Environment.Exit((int)ExitCode.CouldNotGoOn);
    }
}
