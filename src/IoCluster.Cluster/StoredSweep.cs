using IoCluster.Cluster.Journals;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Cluster;

/// <summary>
/// A sweep's folder and journal, for reading. Each call sees them as they are then, whether or not the sweep runs.
/// </summary>
internal sealed class StoredSweep(Catalog catalog, SweepFolder folder, Journal journal)
{
    private string? _listCopy;

    public SweepFolder Folder => folder;

    public Journal Journal => journal;

    /// <summary>What was last asked for: in the sweep file, or else in the journal. Null if neither has a request.</summary>
    /// <param name="keys">The keys that the file may have, if there are more than those that define a sweep.</param>
    public Request? FindRequest(IReadOnlyCollection<string>? keys = null) =>
        folder.FindRequest(catalog, keys) ?? FindRequestInJournal();

    /// <inheritdoc cref="FindRequest"/>
    public Request ReadRequest(IReadOnlyCollection<string>? keys = null) =>
        WithList(FindRequest(keys) ?? throw folder.NoSweep());

    /// <summary>The sweep as it was last asked for, before any refinement.</summary>
    public Sweep ReadFirstRound() => Sweep.From(catalog, ReadRequest());

    /// <summary>The same, in the latest round of its refinement.</summary>
    public Sweep ReadSweep() => InLatestRound(ReadFirstRound());

    public SweepTable ReadTable(CancellationToken cancellation) => new(ReadSweep(), journal, cancellation: cancellation);

    /// <summary>
    /// Copies the folder's table if it has more rows than the journal could put in it, as when the journal was lost,
    /// damaged or put back from a backup. It comes before anything replaces or removes that table.
    /// </summary>
    /// <param name="course">What the journal has of the sweep that is about to run, if there is one.</param>
    /// <param name="say">Takes a message for the user.</param>
    /// <param name="cancellation">Breaks the reading off.</param>
    public void KeepTableThatJournalLacks(Course? course, Action<string> say, CancellationToken cancellation)
    {
        long rows = OldTable.CountRows(folder.ResultsFile);
        if (rows == 0 || RequestsOfTable().Any(request => CanMake(rows, request, course, cancellation)))
        {
            return;
        }

        string copy = OldTable.KeepCopy(folder.ResultsFile);
        AtomicFile.Delete(folder.ResultsFile);
        say($"warning: the journal has no record of some rows of the table in {folder.Path}, which is kept as {copy}");
    }

    /// <summary>A running coordinator's own word, and otherwise what the journal shows.</summary>
    /// <param name="outdated">Is told of the points that a sweep at rest lacks because of corrections.</param>
    /// <param name="cancellation">Breaks the reading off.</param>
    public SweepStatus ReadStatus(Action<IReadOnlyList<Outdated>> outdated, CancellationToken cancellation)
    {
        bool running = journal.IsLocked();
        SweepStatus? posted = SweepStatus.Read(folder.StatusFile);

        // A standby that took over elsewhere writes its own folder, and leaves the last word of this one's coordinator here.
        posted = running && !journal.IsLockedBy(posted?.Coordinator) ? null : posted;
        if (running && posted is { State: SweepStatus.Running, Parts: > 0 })
        {
            return posted;
        }

        var course = new Course(ReadFirstRound(), journal);
        course.CatchUp(cancellation: cancellation);
        outdated(running ? [] : course.Replay.Outdated());
        SweepStatus status = course.Status(posted);
        return running ? status with { Coordinator = posted?.Coordinator } : status.AtRest();
    }

    private Request? FindRequestInJournal() => journal.ReadSweepFiles() is [.., var last]
        ? Sweep.AsStored(catalog, SweepFile.Parse(last, folder.In("journal"), Sweep.Keys(catalog)))
        : null;

    /// <summary>If the folder has lost its list of points, the request names a copy of the journal's.</summary>
    private Request WithList(Request request)
    {
        if (request[Sweep.PointsKey] is not { } entry || !SweepFolder.IsListName(entry.Text) || File.Exists(entry.AsPath))
        {
            return request;
        }

        if (_listCopy is null || Path.GetFileName(_listCopy) != entry.Text)
        {
            var setup = new SolverSetup(catalog.Choose(request), request.Entries.ToDictionary(e => e.Key, e => e.Text));
            PointList list = LostList.Find(journal, entry.Text, setup)
                ?? throw new InputException(
                    $"{entry.AsPath} is missing, and the journal has no copy of that list. Put it back, or run the " +
                    "sweep again with --points. iocluster export --all still has every stored row");
            DirectoryInfo scratch = Directory.CreateTempSubdirectory("iocluster-");
            TemporaryFolder.DeleteAtExit(scratch);
            string copy = Path.Combine(scratch.FullName, entry.Text);
            AtomicFile.Write(copy, list.Save, durable: false);
            _listCopy = copy;
        }

        return request.OverriddenBy(new Request([entry with { Text = _listCopy }]));
    }

    private Sweep InLatestRound(Sweep firstRound)
    {
        if (folder.FindLatestRound(catalog, firstRound) is { } noted)
        {
            return noted;
        }

        var course = new Course(firstRound, journal);
        course.CatchUp();
        return course.Book.Sweep;
    }

    /// <summary>A table is that of the sweep file, unless that has been edited or lost since the last run.</summary>
    private IEnumerable<Func<Request?>> RequestsOfTable()
    {
        yield return () => FindRequest();
        if (File.GetLastWriteTimeUtc(folder.RequestFile) > File.GetLastWriteTimeUtc(folder.ResultsFile))
        {
            yield return FindRequestInJournal;
        }
    }

    private bool CanMake(long rows, Func<Request?> findRequest, Course? known, CancellationToken cancellation)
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

            sweep = InLatestRound(Sweep.From(catalog, WithList(request)));
        }
        catch (InputException)
        {
            return false;
        }

        // The results that a later revision corrects are still in the journal.
        var replay = new Replay(sweep, journal);
        replay.CatchUp(cancellation: cancellation);
        long corrected = replay.Outdated().Sum(outdated => outdated.Points);
        if (replay.Book.Tally.RowsDone + corrected >= rows)
        {
            return true;
        }

        // A point that has only some of its samples is not done, and yet it has a row.
        using var table = new SweepTable(sweep, journal, folder.Path, cancellation: cancellation);
        return table.Rows().LongCount() + corrected >= rows;
    }
}
