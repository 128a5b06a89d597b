using System.Diagnostics;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Journals;

/// <summary>
/// Notices a sweep that another machine runs in a shared folder. File locks do not always show it: by default GPFS and
/// BeeGFS keep them to each node, and so do some mounts of Lustre and NFS. But it writes its owner's file twice a
/// second. To mistake a live sweep for a dead one ends that sweep, and does no harm to the journal: see
/// <see cref="FolderClaim"/>.
/// </summary>
internal sealed class OtherMachine(SweepFolder folder)
{
    /// <summary>A file that has stayed the same for so long was left by a sweep that was killed or suspended.</summary>
    private static readonly TimeSpan Still = TimeSpan.FromSeconds(4);

    /// <summary>Clocks disagree, but not by this much. An older file is not worth watching.</summary>
    private static readonly TimeSpan Old = TimeSpan.FromHours(1);

    private readonly Lock _gate = new();

    /// <summary>
    /// The file's date at the last look, when that date was first seen, and whether it had followed another.
    /// </summary>
    private (DateTime Date, long Seen, bool Changed) _last;

    /// <summary>
    /// The coordinator that is at work on another machine, if there is one. A first call may take seconds.
    /// </summary>
    public string? Coordinator()
    {
        lock (_gate)
        {
            while (LastSign() is (string coordinator, DateTime date))
            {
                if (date != _last.Date)
                {
                    // A change counts as a sign of life only if the look before it was a moment ago.
                    bool changed = _last.Seen != 0 && Stopwatch.GetElapsedTime(_last.Seen) < Still;
                    _last = (date, Stopwatch.GetTimestamp(), changed);
                }

                bool still = Stopwatch.GetElapsedTime(_last.Seen) >= Still || DateTime.UtcNow - date > Old;
                if (still || _last.Changed)
                {
                    return still ? null : coordinator;
                }

                Thread.Sleep(100);
            }

            return null;
        }
    }

    private (string Holder, DateTime Sign)? LastSign()
    {
        var owners = new Owners(folder);
        if (owners.LastMayBeAlive)
        {
            return owners.ReadLast();
        }

        // A release that writes format 1 has no owner's file, but it replaces status.json every second.
        return SweepStatus.Read(folder.StatusFile) is { State: SweepStatus.Running, Coordinator: { } coordinator }
            && !StatusBoard.IsOnThisMachine(coordinator)
                ? (coordinator, File.GetLastWriteTimeUtc(folder.StatusFile))
                : null;
    }
}
