using Microsoft.Data.Sqlite;

namespace IoCluster.Cluster.Sqlite;

/// <summary>The layout of <c>journal.db</c>.</summary>
internal static class SqliteSchema
{
    /// <summary>
    /// The tables that Akka.Persistence.Sql expects. They are made here so that they appear whole or not at all.
    /// </summary>
    private const string Tables = """
        BEGIN IMMEDIATE;
        CREATE TABLE IF NOT EXISTS journal (
            ordering INTEGER PRIMARY KEY, persistence_id TEXT NOT NULL, sequence_number INTEGER NOT NULL,
            created INTEGER NOT NULL, deleted INTEGER NOT NULL, tags TEXT, identifier INTEGER, manifest TEXT,
            writer_uuid TEXT, message BLOB NOT NULL);
        CREATE UNIQUE INDEX IF NOT EXISTS journal_order ON journal (persistence_id, sequence_number);
        CREATE TABLE IF NOT EXISTS snapshot (
            persistence_id TEXT NOT NULL, sequence_number INTEGER NOT NULL, created INTEGER NOT NULL, manifest TEXT,
            serializer_id INTEGER, snapshot BLOB NOT NULL, PRIMARY KEY (persistence_id, sequence_number));
        COMMIT;
        """;

    /// <summary>Sets a journal up for a sweep of so many points, and makes the tables that it lacks.</summary>
    public static void Create(SqliteConnection connection, long points, bool isOnLocalDisk)
    {
        // Large pages take fewer system calls, and small ones keep a small folder small. Only a new file heeds this.
        int pageBytes = points >= 1_000_000 ? 1 << 16 : 1 << 14;

        // The write-ahead log needs memory that all its users share, which a network file system cannot give.
        string mode = isOnLocalDisk ? "WAL" : "DELETE";
        SqliteFiles.Execute(connection, $"PRAGMA page_size = {pageBytes}; PRAGMA journal_mode = {mode}; {Tables}");
    }

    public static bool HasTable(SqliteConnection connection, string table)
    {
        using var command = new SqliteCommand($"SELECT count(*) FROM sqlite_schema WHERE name = '{table}'", connection);
        return command.ExecuteScalar() is 1L;
    }
}
