using IoCluster.Cli.Display;
using IoCluster.Cli.Parsing;
using IoCluster.Cluster;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Queueing;

namespace IoCluster.Cli.Queueing;

/// <summary>What all sweeps of a running queue have in common.</summary>
/// <param name="App">The program.</param>
/// <param name="Folder">The queue's folder.</param>
/// <param name="Options">The options that it was started with.</param>
/// <param name="Machine">This machine's share of the work.</param>
/// <param name="Station">The workers.</param>
internal sealed record RunningQueue(
    App App, QueueFolder Folder, Request Options, MachineOptions Machine, Station Station)
{
    /// <summary>It is read once, since the folder that a queue was started in may be deleted later.</summary>
    private readonly string _startedIn = Environment.CurrentDirectory;

    /// <summary>Writes a message about one sweep to the queue's log.</summary>
    public void Say(QueueEntry entry, string message)
    {
        string name = SweepList.ShownFrom(_startedIn, entry.Folder);
        foreach (string line in message.Split('\n'))
        {
            Terminal.Log($"{name}: {line}");
        }
    }
}
