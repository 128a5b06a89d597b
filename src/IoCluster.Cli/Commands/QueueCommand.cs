using System.CommandLine;
using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cli.Queueing;
using IoCluster.Cluster;
using IoCluster.Cluster.Membership;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Commands;

/// <summary><c>iocluster queue</c>: stays up, holds the workers, and runs the sweeps that are entered.</summary>
internal static class QueueCommand
{
    private const string RemoveKey = "remove";

    public static Command Create(App app) => new Command("queue", "Run several sweeps on one set of machines.")
        {
            CommandLine.Argument("folder", "The queue's folder; made if absent. Who may write to it may enter sweeps"),
        }
        .With(
        [
            .. MachineOptions.OptionsOfStation,
            .. ClusterOptions.ForStation,
            CommandLine.Flag("dashboard", "Show the queue's sweeps in a browser"),
            CommandLine.Value(RemoveKey, "folder", "Only take this sweep out of the queue. Its results stay"),
        ])
        .WithExamples("""
            iocluster queue lab --listen 0.0.0.0:4053
            iocluster sweep --T 0.62,0.65 --gamma 0..10:0.1 --out runs/first --queue lab
            iocluster status lab
            iocluster queue lab --remove runs/first
            """)
        .Does(request => RunAsync(app, request));

    private static async Task<ExitCode> RunAsync(App app, Request request) =>
        request[RemoveKey] is { } sweep ? Remove(request, sweep) : await KeepAsync(app, request);

    private static ExitCode Remove(Request request, Entry sweep)
    {
        Entry? other = request.Entries.FirstOrDefault(entry => entry.Key is not (RemoveKey or CommandLine.ArgumentKey));
        if (other is not null)
        {
            throw other.Refuse("this is for starting a queue, and does not go with --remove");
        }

        var queue = new QueueFolder(request.Argument().AsPath);
        var folder = new SweepFolder(sweep.AsPath);
        if (!queue.IsQueue)
        {
            throw new InputException($"{queue.Path} is no queue's folder");
        }

        if (!queue.Remove(folder))
        {
            string list = Phrases.Command("status", queue.Path);
            throw sweep.Refuse($"{folder.Path} is not in the queue {queue.Path}. To see what is, run: {list}");
        }

        Terminal.Print($"Took {folder.Path} out of the queue {queue.Path}. Its results stay");
        return ExitCode.Done;
    }

    private static async Task<ExitCode> KeepAsync(App app, Request request)
    {
        var folder = new QueueFolder(request.Argument().AsPath);
        MachineOptions machine = MachineOptions.ReadOfStation(request);
        JournalOptions.CheckUrl(request);
        folder.CheckNoneRuns();
        using Reception? reception = ClusterOptions.Listen(request);
        await using FileStream held = await folder.LockAsync(app.Cancellation);

        // Each open sweep can keep a thread or two waiting for its disk, and the others must not wait for those.
        ThreadPool.GetMinThreads(out int threads, out int ports);
        ThreadPool.SetMinThreads(threads + (2 * Lineup.MostOpen), ports);

        await using IAsyncDisposable? dashboard = request.Flag("dashboard")
            ? await DashboardCommand.StartForQueueAsync(app, folder.Path, request, Terminal.Log)
            : null;
        using ComputePool? pool = machine.StartPool(app);
        await using var station = new Station(pool, reception);
        reception?.Open(isStandby: false, Terminal.Log);
        await station.StartAsync();
        string enter = $"iocluster sweep ... {Phrases.Words("--queue", folder.Path)}";
        string here = Phrases.Count(machine.Threads, "thread");
        Terminal.Log($"the queue is running, with {here} here. To enter a sweep, run: {enter}");
        var keeper = new QueueKeeper(new RunningQueue(app, folder, request, machine, station));
        await keeper.RunAsync(app.Cancellation);
        Terminal.Log("the queue has stopped. The same command carries on with all its sweeps");
        return app.Interruption.ExitCode;
    }
}
