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
    public CancellationToken Cancellation => Interruption.Token;

    public static async Task<int> RunAsync(string[] args, Catalog catalog, ComputeTiming? timing = null)
    {
        using var interruption = new Interruption();
        Terminal.Open(interruption.Token);
        try
        {
            return await CommandLine.RunAsync(new App(catalog, timing ?? new ComputeTiming(), interruption).Commands(), args);
        }
        catch (OperationCanceledException) when (interruption.Token.IsCancellationRequested)
        {
            return (int)interruption.ExitCode;
        }
        catch (Exception error)
        {
            bool foreseen = error is InputException or JournalException or IOException or UnauthorizedAccessException;
            Terminal.Say(
                foreseen ? $"error: {error.Message}" : $"error: a fault in iocluster itself. What was recorded is safe. {error}");
            return (int)(error is InputException ? ExitCode.BadInput : ExitCode.CouldNotGoOn);
        }
        finally
        {
            Terminal.Flush();
        }
    }

    public RootCommand Commands() =>
        new RootCommand("Maps how much faster two coupled copies of the spherical p-spin relax, over grids of T, gamma and p.")
        {
            SweepCommand.Create(this),
            SolveCommand.Create(this),
            StatusCommand.Create(this),
            ExportCommand.Create(this),
            MergeCommand.Create(this),
            PlotCommand.Create(this),
            PaperCommand.Create(this),
            DashboardCommand.Create(this),
            WorkerCommand.Create(this),
        }.WithExamples("""
            iocluster sweep --T 0.613,0.62,0.65 --gamma 0..10:0.1 --out runs/first
            iocluster solve --T 0.613 --gamma 2.4
            iocluster sweep --help
            """);
}
