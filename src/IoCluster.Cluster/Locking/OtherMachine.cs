using System.Diagnostics;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Locking;

/// <summary>
/// Notices a sweep that another machine runs in a shared folder. File locks do not always show it: by default GPFS and
/// BeeGFS keep them to each node, and so do some mounts of Lustre and NFS. But such a sweep writes its owner's file
/// twice a second. To mistake a live sweep for a dead one ends that sweep, and does no harm to the journal: see
/// <see cref="FolderClaim"/>.
/// </summary>
internal sealed class OtherMachine(SweepFolder folder)
{
    /// <summary>A file that has stayed the same for so long was left by a sweep that was killed or suspended.</summary>
    private static readonly TimeSpan Still = TimeSpan.FromSeconds(4);

    /// <summary>Clocks disagree, but not by this much. An older file is not worth watching.</summary>
    private static readonly TimeSpan Old = TimeSpan.FromHours(1);

    private readonly Lock _gate = new();

    /// <summary>The file's date at the last look.</summary>
    private DateTime _date;

    /// <summary>The time since that date was first seen. It does not run before the first look.</summary>
    private readonly Stopwatch _sinceChange = new();

    /// <summary>Whether that date followed another so soon that the file's writer must be alive.</summary>
    private bool _wasSeenToChange;

    /// <summary>
    /// The date of a <c>status.json</c> that named no sweep at work elsewhere. A reader asks before each query, and
    /// that file is not read again until it has been replaced.
    /// </summary>
    private DateTime? _dateOfQuietStatus;

    /// <summary>
    /// The coordinator that is at work on another machine, if there is one. A first call may take seconds.
    /// </summary>
    public string? Coordinator()
    {
        lock (_gate)
        {
            while (LastSign() is (string coordinator, DateTime date))
            {
                if (date != _date)
                {
                    _wasSeenToChange = _sinceChange.IsRunning && _sinceChange.Elapsed < Still;
                    _date = date;
                    _sinceChange.Restart();
                }

                if (_sinceChange.Elapsed >= Still || DateTime.UtcNow - date > Old)
                {
                    return null;
                }

                if (_wasSeenToChange)
                {
                    return coordinator;
                }

                Thread.Sleep(100);
            }

            return null;
        }
    }

    private (string Holder, DateTime Sign)? LastSign()
    {
        var owners = new Owners(folder);
        return owners.LastMayBeAlive ? owners.ReadLast() : LastSignInStatus();
    }

    /// <summary>
    /// A release that writes format 1 has no owner's file, but it replaces <c>status.json</c> every second.
    /// </summary>
    private (string Holder, DateTime Sign)? LastSignInStatus()
    {
        DateTime date = File.GetLastWriteTimeUtc(folder.StatusFile);
        if (date == _dateOfQuietStatus)
        {
            return null;
        }

        SweepStatus? status = SweepStatus.Read(folder.StatusFile);
        string? coordinator = status?.State == SweepStatus.Running ? status.Coordinator : null;
        if (coordinator is null || StatusBoard.IsOnThisMachine(coordinator))
        {
            _dateOfQuietStatus = date;
            return null;
        }

        // The date is asked for again, since a client of NFS learns the true one only when it opens the file.
        return (coordinator, File.GetLastWriteTimeUtc(folder.StatusFile));
    }
}
