using System.Data.Common;
using IoCluster.Cluster.Locking;
using IoCluster.Sweeps.Storage;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cluster.Sqlite;

/// <summary>An SQLite database and the files that SQLite keeps beside it.</summary>
/// <param name="Database">The path of the database.</param>
internal sealed record SqliteFiles(string Database)
{
    /// <summary>A connection waits only so long for another, so that its caller can react to Ctrl-C.</summary>
    private const int PatienceSeconds = 1;

    /// <summary>The write-ahead log, which holds the latest commits.</summary>
    public string Log => $"{Database}-wal";

    /// <summary>The log's index, which is shared memory and can be made again.</summary>
    public string LogIndex => $"{Database}-shm";

    /// <summary>The rollback journal, which undoes a commit that was not finished.</summary>
    public string Undo => $"{Database}-journal";

    public string[] Beside => [Log, LogIndex, Undo];

    /// <summary>Changes whenever any of the data do.</summary>
    public string Stamp => string.Join(' ', Data.Select(StampOf));

    /// <summary>The length of the database, or 0 if it is missing.</summary>
    public long Length => new FileInfo(Database) is { Exists: true } file ? file.Length : 0;

    public bool IsOnLocalDisk => Disks.IsLocal(Path.GetDirectoryName(Database) ?? "");

    private string[] Data => [Database, Log, Undo];

    /// <summary>The files of a folder's journal. If journal.db is a link, they are all where it leads.</summary>
    public static SqliteFiles Of(SweepFolder folder) => new(AtomicFile.Target(folder.JournalFile));

    /// <summary>
    /// A commit returns only when it is on the disk. EXTRA also covers the rollback journal's deletion, and fullfsync
    /// is what macOS needs to empty the drive's cache.
    /// </summary>
    public static void MakeDurable(DbConnection connection) =>
        Execute(connection, "PRAGMA synchronous = EXTRA; PRAGMA fullfsync = ON;");

    public static void Execute(DbConnection connection, string statements)
    {
        using DbCommand command = connection.CreateCommand();
        command.CommandText = statements;
        command.ExecuteNonQuery();
    }

    /// <param name="mode">Whether it may write. It never creates the database.</param>
    /// <param name="parameters">Those of SQLite's URIs, such as <c>immutable=1</c>.</param>
    public SqliteConnectionStringBuilder Settings(SqliteOpenMode mode, string parameters = "") => new()
    {
        DataSource = $"file:{Uri.EscapeDataString(Database)}?{parameters}",
        Mode = mode,
        Pooling = false,
        DefaultTimeout = PatienceSeconds,
    };

    /// <inheritdoc cref="Settings"/>
    public SqliteConnection Open(SqliteOpenMode mode, string parameters = "")
    {
        var connection = new SqliteConnection(Settings(mode, parameters).ToString());
        connection.Open();
        return connection;
    }

    /// <summary>Deletes the files beside the database, by paths that may lead through a gate.</summary>
    public void DeleteBeside()
    {
        Action<string> delete = OperatingSystem.IsWindows() ? File.Delete : Posix.Delete;
        Array.ForEach(Beside, delete);
    }

    /// <summary>
    /// Copies all that was committed into one file in another directory, and changes nothing here. A commit that was
    /// under way is undone in the copy.
    /// </summary>
    public SqliteFiles CopyTo(string directory)
    {
        var copy = new SqliteFiles(Path.Combine(directory, Path.GetFileName(Database)));
        string before;
        do
        {
            before = Stamp;
            foreach ((string from, string to) in Enumerable.Zip(Data, copy.Data))
            {
                CopyIfThere(from, to);
            }
        }
        while (Stamp != before);

        // The first query recovers the copy, and closing it moves the log into it.
        using SqliteConnection connection = copy.Open(SqliteOpenMode.ReadWrite);
        MakeDurable(connection);
        Execute(connection, "SELECT count(*) FROM sqlite_schema");
        return copy;
    }

    private static string StampOf(string path)
    {
        var file = new FileInfo(path);
        return file.Exists ? $"{file.Length}@{file.LastWriteTimeUtc.Ticks}" : "none";
    }

    /// <summary>
    /// <see cref="File.Copy(string, string)"/> would bring a read-only mode along, and overlook a late failure.
    /// </summary>
    private static void CopyIfThere(string from, string to)
    {
        File.Delete(to);
        try
        {
            using var source =
                new FileStream(from, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var target = new FileStream(to, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite);
            source.CopyTo(target);
            AtomicFile.SyncAndClose(target, to);
        }
        catch (FileNotFoundException)
        {
            // The log and the rollback journal are there only at times.
        }
    }
}
