using System.CommandLine;
using IoCluster.Cluster.Working;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Parsing;

/// <summary>How much of this machine a command may use.</summary>
internal sealed record MachineOptions(int Threads, long Memory)
{
    public static IEnumerable<Option> OptionsOfStation =>
        Options("Threads that compute here; 0 leaves the work to other machines");

    public static IEnumerable<Option> Options(string threadsHelp = "Threads that compute") =>
    [
        CommandLine.Value("threads", "n", $"{threadsHelp} [default: all cores]"),
        CommandLine.Value(
            "memory", "size", "Memory that the threads may share, such as 8G [default: half of this machine's]"),
    ];

    public static MachineOptions Read(Request request, int fewestThreads = 1)
    {
        var allowedThreads = new Bounds(fewestThreads, WorkerInfo.MaxThreads, Whole: true);
        int threads = (int?)request["threads"]?.Read(allowedThreads.Parse) ?? Environment.ProcessorCount;
        long memory = request["memory"]?.Read(Sizes.Parse) ?? MachineMemory.Usable() / 2;
        return new MachineOptions(threads, memory);
    }

    /// <summary>The options of a sweep or a queue, which need no threads if they have workers elsewhere.</summary>
    public static MachineOptions ReadOfStation(Request request)
    {
        MachineOptions machine = Read(request, fewestThreads: 0);
        return machine.Threads > 0 || request["listen"] is not null
            ? machine
            : throw new InputException("--threads 0 leaves the work to other machines, which needs --listen");
    }

    public ComputePool? StartPool(App app) =>
        Threads == 0 ? null : new ComputePool(app.Catalog, Environment.MachineName, Threads, Memory, app.Timing);

    /// <summary>Refuses work that no one else is there to take, and that does not fit here.</summary>
    public void CheckRoom(long needed)
    {
        if (needed > Memory)
        {
            throw new InputException(
                $"the largest point needs {Sizes.Format(needed)} of memory, and --memory is {Sizes.Format(Memory)}. " +
                "Raise --memory if this machine has that much, or make the point smaller");
        }
    }
}
