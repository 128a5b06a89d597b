using IoCluster.Sweeps;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Reports.Dashboard;

/// <summary>All that the dashboard can do with a sweep. None of it writes.</summary>
/// <param name="Folder">Its folder, which need not exist yet.</param>
/// <param name="Journal">Its journal.</param>
/// <param name="ReadFirstRound">Reads what is asked for now, before any refinement.</param>
/// <param name="ReadSweep">Reads the same in its latest round.</param>
/// <param name="IsRunning">Whether some coordinator holds the journal.</param>
/// <param name="IsRunBy">Whether that is the coordinator that a status names.</param>
/// <param name="Command">Makes a line for a shell, from a command and some options, for this folder.</param>
internal sealed record SweepSource(
    SweepFolder Folder, IJournalReader Journal, Func<Sweep> ReadFirstRound, Func<Sweep> ReadSweep,
    Func<bool> IsRunning, Func<string?, bool> IsRunBy, Func<string, IEnumerable<string>, string> Command)
{
    /// <summary>Reads the sweep's line, if it is shown as one of a list.</summary>
    public Func<ListLine?> ReadLine { get; init; } = () => null;
}
