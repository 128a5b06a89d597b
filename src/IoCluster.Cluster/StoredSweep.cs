using IoCluster.Cluster.Journals;
using IoCluster.Sweeps;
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

    /// <summary>
    /// What was last asked for: in the sweep file, or else in the journal. Null if neither has a request.
    /// </summary>
    /// <param name="keys">The keys that the file may have, if there are more than those that define a sweep.</param>
    public Request? FindRequest(IReadOnlyCollection<string>? keys = null) =>
        folder.FindRequest(catalog, keys) ?? FindRequestInJournal();

    /// <summary>The latest request that the journal has, or null if it has none.</summary>
    public Request? FindRequestInJournal()
    {
        IReadOnlyList<string> sweepFiles = journal.ReadSweepFiles();
        return sweepFiles.Count > 0 ? ParseRequest(sweepFiles[^1]) : null;
    }

    /// <summary>What a sweep file in the journal meant.</summary>
    public Request ParseRequest(string sweepFile)
    {
        Request written = SweepFile.Parse(sweepFile, folder.In("journal"), Sweep.Keys(catalog));
        return Sweep.AsStored(catalog, written);
    }

    /// <summary>As <see cref="FindRequest"/>, but a folder with no request is refused.</summary>
    public Request ReadRequest(IReadOnlyCollection<string>? keys = null) =>
        WithList(FindRequest(keys) ?? throw folder.NoSweep());

    /// <summary>The sweep as it was last asked for, before any refinement.</summary>
    public Sweep ReadFirstRound() => Sweep.From(catalog, ReadRequest());

    /// <summary>The sweep of one of this folder's requests, before any refinement.</summary>
    public Sweep ReadFirstRound(Request request) => Sweep.From(catalog, WithList(request));

    /// <summary>The sweep as it was last asked for, in the latest round of its refinement.</summary>
    public Sweep ReadSweep() => InLatestRound(ReadFirstRound());

    /// <summary>The sweep of one of this folder's requests, in the latest round of its refinement.</summary>
    public Sweep ReadSweep(Request request) => InLatestRound(ReadFirstRound(request));

    public SweepTable ReadTable(CancellationToken cancellation) =>
        new(ReadSweep(), journal, cancellation: cancellation);

    /// <summary>The status that a running coordinator has posted, and otherwise what the journal shows.</summary>
    /// <param name="outdated">Is told of the points that a sweep at rest lacks because of corrections.</param>
    /// <param name="cancellation">Breaks the reading off.</param>
    public SweepStatus ReadStatus(Action<IReadOnlyList<Outdated>> outdated, CancellationToken cancellation) =>
        ReadStatus(ReadFirstRound, outdated, cancellation);

    /// <summary>The same, for a caller that has just read the request.</summary>
    public SweepStatus ReadStatus(
        Request request, Action<IReadOnlyList<Outdated>> outdated, CancellationToken cancellation) =>
        ReadStatus(() => ReadFirstRound(request), outdated, cancellation);

    private SweepStatus ReadStatus(
        Func<Sweep> readFirstRound, Action<IReadOnlyList<Outdated>> outdated, CancellationToken cancellation)
    {
        bool running = journal.IsLocked();
        SweepStatus? posted = SweepStatus.Read(folder.StatusFile);

        // A standby that took over from another folder posts its status there, so the one here is out of date.
        if (running && !journal.IsLockedBy(posted?.Coordinator))
        {
            posted = null;
        }

        if (running && posted is { State: SweepStatus.Running, Units: > 0 })
        {
            return posted;
        }

        var course = new Course(readFirstRound(), journal);
        course.CatchUp(cancellation: cancellation);
        outdated(running ? [] : course.Replay.Outdated());
        SweepStatus status = course.Status(posted);
        return running ? status with { Coordinator = posted?.Coordinator } : status.AtRest();
    }

    /// <summary>If the folder has lost its list of points, the request names a copy of the journal's.</summary>
    private Request WithList(Request request)
    {
        if (SweepFolder.LostListOf(request) is not { } entry)
        {
            return request;
        }

        if (_listCopy is null || Path.GetFileName(_listCopy) != entry.Text)
        {
            _listCopy = CopyListFromJournal(request, entry);
        }

        return request.OverriddenBy(new Request([entry with { Text = _listCopy }]));
    }

    /// <summary>Writes the list that an entry names to a temporary file, and returns that file's path.</summary>
    private string CopyListFromJournal(Request request, Entry lost)
    {
        Dictionary<string, string> values = request.Entries.ToDictionary(entry => entry.Key, entry => entry.Text);
        var setup = new SolverSetup(catalog.Choose(request), values);
        if (LostList.Find(journal, lost.Text, setup) is not { } list)
        {
            throw new InputException(
                $"{lost.AsPath} is missing, and the journal has no copy of that list. Put it back, or run the " +
                "sweep again with --points. iocluster export --all still has every stored row");
        }

        DirectoryInfo scratch = Directory.CreateTempSubdirectory("iocluster-");
        TemporaryFolder.DeleteAtExit(scratch);
        string copy = Path.Combine(scratch.FullName, lost.Text);
        AtomicFile.Write(copy, list.Save, durable: false);
        return copy;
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
}
