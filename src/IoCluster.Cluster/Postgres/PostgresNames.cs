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
    /// A sweep file that is newer than the status by more than this has been edited since the last run.
    /// </summary>
    private static readonly TimeSpan CopyingTime = TimeSpan.FromSeconds(2);

    /// <summary>The names that a new folder may get, in their order.</summary>
    public static IEnumerable<string> Candidates(string lastName) =>
        Enumerable.Range(2, int.MaxValue - 2).Select(number => $"{lastName}-{number}").Prepend(lastName);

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
    /// The sweep that a standby in a new folder joins. Of those named after such a folder it is one that was asked for
    /// the same, and best one that is running.
    /// </summary>
    public PostgresJournal ToJoin(SweepFolder folder, string sweepFile)
    {
        IEnumerable<PostgresJournal> alike = open(folder.LastName).ReadNames()
            .Where(name => IsCandidate(name, folder.LastName))
            .Select(open)
            .Where(journal => journal.ReadSweepFiles() is [.., var last] && last == sweepFile);
        return alike.OrderByDescending(journal => journal.IsLocked()).FirstOrDefault() ?? open(folder.LastName);
    }

    private static bool IsCandidate(string name, string lastName) =>
        name == lastName
        || (name.StartsWith($"{lastName}-", StringComparison.Ordinal)
            && name[(lastName.Length + 1)..].All(char.IsAsciiDigit));

    private bool IsOf(SweepFolder folder, FolderMarker marker, PostgresJournal journal)
    {
        if (marker.FirstRecord is { } known)
        {
            // A first record that is damaged must not cut a folder off from all the others.
            return journal.ReadFirstHash() is { } first ? first == known : !journal.IsEmpty();
        }

        // A folder of format 1 has no hash. If it shows results, its sweep was asked the same, or has as many.
        long rows = Math.Max(SweepStatus.Read(folder.StatusFile)?.Done ?? 0, OldTable.CountRows(folder.ResultsFile));
        if (rows == 0)
        {
            return true;
        }

        var request = new FileInfo(folder.RequestFile);
        bool isAsRun = request is { Exists: true, Length: > 0 }
            && request.LastWriteTimeUtc - File.GetLastWriteTimeUtc(folder.StatusFile) < CopyingTime;
        if (!isAsRun)
        {
            return !journal.IsEmpty();
        }

        return journal.ReadSweepFiles().Contains(File.ReadAllText(folder.RequestFile))
            || new TableGuard(new StoredSweep(catalog, folder, journal)).JournalHas(rows, CancellationToken.None);
    }
}
