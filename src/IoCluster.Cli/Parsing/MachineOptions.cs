using System.CommandLine;
using IoCluster.Cluster.Lending;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Parsing;

/// <summary>How much of this machine a command may use.</summary>
internal sealed record MachineOptions(int Threads, long Memory)
{
    public static IEnumerable<Option> Options(string threadsHelp = "Threads that compute") =>
    [
        CommandLine.Value("threads", "n", $"{threadsHelp} [default: all cores]"),
        CommandLine.Value("memory", "size", "Memory that the threads may share, such as 8G [default: half of this machine's]"),
    ];

    public static MachineOptions Read(Request request, int fewestThreads = 1) => new(
        (int?)request["threads"]?.Read(new Bounds(fewestThreads, WorkerInfo.MaxThreads, Whole: true).Parse)
            ?? Environment.ProcessorCount,
        request["memory"]?.Read(Sizes.Parse) ?? MachineMemory.Usable() / 2);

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
