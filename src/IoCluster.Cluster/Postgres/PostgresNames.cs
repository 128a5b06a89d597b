using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Postgres;

/// <summary>
/// Finds a folder's sweep among those of a database. A new sweep is named after its folder, with a number if that name
/// is taken: <c>map</c>, then <c>map-2</c>. The folder keeps the name, and a hash of the sweep's first record.
/// </summary>
/// <param name="catalog">The solvers.</param>
/// <param name="url">The database.</param>
/// <param name="open">Opens the sweep with a name, whether or not the database has it.</param>
internal sealed class PostgresNames(Catalog catalog, PostgresUrl url, Func<string, PostgresJournal> open)
{
    /// <summary>
    /// A sweep file that is newer than the status by more than this has been edited since the sweep last ran.
    /// </summary>
    private static readonly TimeSpan CopyingTime = TimeSpan.FromSeconds(2);

    /// <summary>The names that a new folder may get, in their order.</summary>
    public static IEnumerable<string> Candidates(string lastName)
    {
        yield return lastName;
        for (int number = 2; number < int.MaxValue; number++)
        {
            yield return $"{lastName}-{number}";
        }
    }

    /// <summary>The journal of a folder that has one.</summary>
    /// <exception cref="InputException">This is not the database that has it.</exception>
    public PostgresJournal Of(SweepFolder folder, FolderMarker marker)
    {
        PostgresJournal journal = open(folder.ReadName());
        string name = journal.PersistenceId;
        if (journal.IsEntered() && IsOf(folder, marker, journal))
        {
            return journal;
        }

        string fault = journal.IsEntered()
            ? $"the sweep '{name}' in {url} is not the one that {folder.Path} was made by"
            : $"{url} has no sweep '{name}', which is the one in {folder.Path}";
        throw new InputException(
            $"{fault}. Name the right database with --journal or IOCLUSTER_JOURNAL. If the sweep was deleted there, " +
            "this folder's table is its last copy, and you can compute it anew with: iocluster sweep " +
            $"{folder.Path} --out NEW");
    }

    /// <summary>
    /// The sweep that a standby in a new folder joins. Of those named after such a folder, it is one whose latest
    /// request is the same. One that is running is preferred.
    /// </summary>
    public PostgresJournal ToJoin(SweepFolder folder, string sweepFile)
    {
        PostgresJournal namesake = open(folder.LastName);
        IEnumerable<string> names = namesake.ReadNames().Where(name => IsCandidate(name, folder.LastName));
        IEnumerable<PostgresJournal> alike = names.Select(open).Where(journal => WasLastAsked(journal, sweepFile));
        IEnumerable<PostgresJournal> runningFirst = alike.OrderByDescending(journal => journal.IsLocked());
        return runningFirst.FirstOrDefault() ?? namesake;
    }

    private static bool WasLastAsked(PostgresJournal journal, string sweepFile)
    {
        IReadOnlyList<string> sweepFiles = journal.ReadSweepFiles();
        return sweepFiles.Count > 0 && sweepFiles[^1] == sweepFile;
    }

    private static bool IsCandidate(string name, string lastName)
    {
        string stem = $"{lastName}-";
        bool isNumbered = name.StartsWith(stem, StringComparison.Ordinal) && name[stem.Length..].All(char.IsAsciiDigit);
        return name == lastName || isNumbered;
    }

    private bool IsOf(SweepFolder folder, FolderMarker marker, PostgresJournal journal)
    {
        if (marker.FirstRecord is { } known)
        {
            // A first record that is damaged must not cut a folder off from all the others.
            return journal.ReadFirstHash() is { } first ? first == known : !journal.IsEmpty();
        }

        return MayBeOf(folder, journal);
    }

    /// <summary>
    /// A folder of format 1 has no hash. If it shows any rows, its journal must have its request, or as many rows.
    /// </summary>
    private bool MayBeOf(SweepFolder folder, PostgresJournal journal)
    {
        long rowsInStatus = SweepStatus.Read(folder.StatusFile)?.Done ?? 0;
        long rows = Math.Max(rowsInStatus, OldTable.CountRows(folder.ResultsFile));
        if (rows == 0)
        {
            return true;
        }

        // A request that is lost or has been edited says nothing about the journal.
        var request = new FileInfo(folder.RequestFile);
        bool isLost = !request.Exists || request.Length == 0;
        bool isEdited = request.LastWriteTimeUtc - File.GetLastWriteTimeUtc(folder.StatusFile) >= CopyingTime;
        if (isLost || isEdited)
        {
            return !journal.IsEmpty();
        }

        if (journal.ReadSweepFiles().Contains(File.ReadAllText(folder.RequestFile)))
        {
            return true;
        }

        var guard = new TableGuard(new StoredSweep(catalog, folder, journal));
        return guard.JournalHas(rows, CancellationToken.None);
    }
}
