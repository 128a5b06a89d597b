using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cluster;

/// <summary>Sees to it that a folder's table is not lost while it is the last copy of some of its numbers.</summary>
internal sealed class TableGuard(StoredSweep stored)
{
    /// <summary>
    /// Sets the folder's table aside if it has more rows than the journal could put in it, as when the journal was
    /// lost, damaged or put back from a backup. Call this before anything replaces or removes that table.
    /// </summary>
    /// <param name="course">What the journal has of the sweep that is about to run, if there is one.</param>
    /// <param name="say">Takes a message for the user.</param>
    /// <param name="cancellation">Breaks the reading off.</param>
    public void KeepIfJournalLacksRows(Course? course, Action<string> say, CancellationToken cancellation)
    {
        SweepFolder folder = stored.Folder;
        long rows = OldTable.CountRows(folder.ResultsFile);
        if (rows == 0 || JournalHas(rows, () => stored.FindRequest(), course, cancellation))
        {
            return;
        }

        // If the sweep file has been edited since the table was written, the table is of the journal's last request.
        bool isEdited = File.GetLastWriteTimeUtc(folder.RequestFile) > File.GetLastWriteTimeUtc(folder.ResultsFile);
        if (isEdited && JournalHas(rows, stored.FindRequestInJournal, course, cancellation))
        {
            return;
        }

        string copy = OldTable.KeepCopy(folder.ResultsFile);
        AtomicFile.Delete(folder.ResultsFile);
        say($"warning: the journal has no record of some rows of the table in {folder.Path}, which is kept as {copy}");
    }

    /// <summary>Whether the journal has at least so many rows of the folder's request.</summary>
    public bool JournalHas(long rows, CancellationToken cancellation) =>
        JournalHas(rows, () => stored.FindRequest(), known: null, cancellation);

    private bool JournalHas(long rows, Func<Request?> findRequest, Course? known, CancellationToken cancellation)
    {
        Sweep sweep;
        try
        {
            if (findRequest() is not { } request)
            {
                return false;
            }

            // Mostly the same sweep is resumed, and its rows have just been counted.
            bool isKnown = SweepFile.Format(request.Entries) == known?.Book.Sweep.FileText;
            if (isKnown && known?.Book.Tally.RowsDone >= rows)
            {
                return true;
            }

            sweep = stored.ReadSweep(request);
        }
        catch (InputException)
        {
            return false;
        }

        // Points that a later revision corrects do not count as done, but their rows are still in the journal.
        var replay = new Replay(sweep, stored.Journal);
        replay.CatchUp(cancellation: cancellation);
        long corrected = replay.Outdated().Sum(outdated => outdated.Points);
        if (replay.Book.Tally.RowsDone + corrected >= rows)
        {
            return true;
        }

        // A point that has only some of its samples is not done, and yet it has a row.
        using var table = new SweepTable(sweep, stored.Journal, cancellation: cancellation);
        return table.Rows().LongCount() + corrected >= rows;
    }
}
