using System.CommandLine;
using System.ComponentModel;
using System.Globalization;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Cluster.Lending;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster worker</c>.</summary>
internal static class WorkerCommand
{
    private const int MaxNameLength = 100;

    /// <summary>
    /// The cores of a job under Slurm, Grid Engine, PBS and LSF. Not every site enforces them, so they are heeded here.
    /// </summary>
    private static readonly string[] SchedulerVariables =
        ["SLURM_CPUS_PER_TASK", "NSLOTS", "NCPUS", "LSB_DJOB_NUMPROC"];

    public static Command Create(App app) => new Command("worker", "Lend this machine to one sweep after another.")
        {
            CommandLine.Argument(
                "join-file",
                $"The file that 'iocluster sweep --listen' wrote {ClusterOptions.JoinFileDefault}",
                ArgumentArity.ZeroOrOne),
        }
        .With(
        [
            .. MachineOptions.Options(),
            CommandLine.Value("name", "text", "How status lists this worker [default: the machine's name]"),
            CommandLine.Value("hours", "from-to", "Work only in these hours of the day, as in 19:00-07:00"),
            CommandLine.Value("idle-exit", "time", "End after so long without a task, as in 10m"),
            CommandLine.Flag("wait", "Wait for the join file if it is not there yet. --idle-exit counts from then"),
        ])
        .WithExamples("""
            iocluster worker
            iocluster worker join.json --threads 4 --hours 19:00-07:00
            """)
        .Does(request => RunAsync(app, request));

    private static async Task<ExitCode> RunAsync(App app, Request request)
    {
        string path = request[CommandLine.ArgumentKey]?.AsPath ?? JoinFilePlace.RequireUsual("name the file");
        MachineOptions machine = MachineOptions.Read(request);
        int threads = request["threads"] is null ? Math.Min(machine.Threads, CoresOfJob()) : machine.Threads;
        string name = request["name"]?.Read(ParseName) ?? Environment.MachineName;
        Hours hours = request["hours"]?.Read(Hours.Parse) ?? Hours.Always;
        TimeSpan idleExit = request["idle-exit"]?.Read(Durations.Parse) ?? TimeSpan.MaxValue;
        OpenSsl.Require();
        bool waits = request.Flag("wait") && JoinFile.IsYetToCome(path);
        if (!waits)
        {
            // A file that is missing or damaged is refused at once.
            JoinFile.Read(path);
        }

        if (app.Timing.GivesWay)
        {
            GiveWay();
        }

        long memory = Math.Min(machine.Memory, MachineMemory.Usable());
        if (memory < machine.Memory)
        {
            Terminal.Log($"note: --memory is more than this process may use, so it is cut to {Sizes.Format(memory)}");
        }

        using var pool = new ComputePool(app.Catalog, name, threads, memory, app.Timing);
        Terminal.Log($"worker {name} lends {Phrases.Count(threads, "thread")} and {Sizes.Format(memory)} of memory");
        await new Lender(path, pool, Terminal.Log) { Hours = hours, IdleExit = idleExit }.RunAsync(app.Cancellation);
        Terminal.Log($"no task for {Phrases.Duration(idleExit.TotalSeconds)}, so this worker ends");
        return ExitCode.Done;
    }

    private static int CoresOfJob() => SchedulerVariables
        .Select(Environment.GetEnvironmentVariable)
        .Select(text => int.TryParse(text, CultureInfo.InvariantCulture, out int cores) ? cores : 0)
        .FirstOrDefault(cores => cores > 0, int.MaxValue);

    private static string ParseName(string text)
    {
        string name = text.Trim();
        if (name.Length is 0 or > MaxNameLength || name.Any(char.IsControl))
        {
            throw new InputException($"a name is one line of 1 to {MaxNameLength} characters");
        }

        return name;
    }

    private static void GiveWay()
    {
        try
        {
            Priority.Lower();
        }
        catch (Win32Exception error)
        {
            Terminal.Log(
                $"warning: this worker runs at normal priority, since the system would not lower it: {error.Message}");
        }
    }
}
