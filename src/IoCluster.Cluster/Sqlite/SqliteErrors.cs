using IoCluster.Sweeps.Storage;
using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace IoCluster.Cluster.Sqlite;

/// <summary>What SQLite's failures mean for the user.</summary>
internal static class SqliteErrors
{
    /// <summary>Whether it failed only because another connection holds the file.</summary>
    public static bool IsBusy(Exception error) =>
        error.GetBaseException() is SqliteException { SqliteErrorCode: SQLITE_BUSY or SQLITE_LOCKED };

    /// <summary>Whether a read-only connection failed because the file has to be recovered first.</summary>
    public static bool NeedsWriting(SqliteException error) =>
        error.SqliteErrorCode is SQLITE_READONLY or SQLITE_CANTOPEN;

    public static string WaitingForHolder(string file) => $"another program holds {file}; waiting for it to let go";

    public static JournalException CannotShare(SweepFolder folder, string writer) => new(
        $"{folder.Path} is being written by {writer}, and this file system cannot share " +
        "its journal safely. Run this command on that machine, or when the sweep has stopped");

    public static JournalException Explain(string file, Exception error)
    {
        Exception cause = error.GetBaseException();
        string advice = cause switch
        {
            InvalidDataException or SqliteException { SqliteErrorCode: SQLITE_CORRUPT or SQLITE_NOTADB } =>
                "The file is damaged or cut short, and has been left as it is. Move it away together with any " +
                "journal.db-wal, -shm or -journal. Then put back a copy, or run the sweep again to compute it afresh",
            SqliteException { SqliteErrorCode: SQLITE_FULL } =>
                "What was recorded is safe. Free some space, and run the same command again",
            _ => "What was recorded is safe. Check that the folder can be written and has room, " +
                "and run the same command again",
        };
        return new JournalException($"{file}: {cause.Message.TrimEnd('.')}. {advice}", error);
    }
}
