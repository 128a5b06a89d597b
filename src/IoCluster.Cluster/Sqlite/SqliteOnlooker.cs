using System.Diagnostics.CodeAnalysis;
using IoCluster.Cluster.Journals;
using IoCluster.Sweeps.Storage;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cluster.Sqlite;

/// <summary>
/// Reads a journal that no sweep is seen to write, and changes nothing in its folder. SQLite's usual reader would
/// finish or undo a killed sweep's last commit, and make files beside the journal. That fails on a read-only disk,
/// leaves files that the owner may not write, and ruins the commit of a sweep that is only suspended.
/// So this takes no lock, and reads again if the files have changed meanwhile.
/// </summary>
internal sealed class SqliteOnlooker
{
    private readonly Lock _gate = new();

    /// <summary>
    /// It takes long to open a killed sweep's journal, so the connection is kept while the files stay the same.
    /// </summary>
    private (SqliteConnection Connection, string Stamp)? _kept;

    /// <summary>Runs a query. Returns false if the files changed under it, and its result means nothing.</summary>
    public bool TryRead<T>(SqliteFiles files, Func<SqliteConnection, T> query, [MaybeNullWhen(false)] out T result)
    {
        string stamp = files.Stamp;
        try
        {
            if (File.Exists(files.Log) || File.Exists(files.Undo))
            {
                lock (_gate)
                {
                    result = query(Kept(files, stamp));
                }
            }
            else
            {
                using SqliteConnection connection = files.Open(SqliteOpenMode.ReadOnly, "immutable=1");
                result = query(connection);
            }

            return files.Stamp == stamp;
        }
        catch (Exception error)
            when (error is SqliteException or JournalException or IOException && files.Stamp != stamp)
        {
            result = default;
            return false;
        }
    }

    /// <summary>
    /// Closes the connection that is kept. Call this before opening one that takes locks, since closing any handle of a
    /// file ends all of a process's locks on it.
    /// </summary>
    public void LetGo()
    {
        lock (_gate)
        {
            _kept?.Connection.Dispose();
            _kept = null;
        }
    }

    /// <summary>In exclusive mode SQLite keeps the log's index in its own memory, and needs no -shm file.</summary>
    private static SqliteConnection OpenWithLog(SqliteFiles files)
    {
        SqliteConnection connection = files.Open(SqliteOpenMode.ReadOnly, $"vfs={SqliteNative.NoLocks}");
        SqliteNative.LeaveLogAlone(connection);
        SqliteNative.Attempt(connection, "PRAGMA locking_mode = EXCLUSIVE");
        return connection;
    }

    private static SqliteConnection OpenCopy(SqliteFiles files)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("iocluster-");
        try
        {
            return files.CopyTo(scratch.FullName).Open(SqliteOpenMode.ReadOnly, "immutable=1");
        }
        finally
        {
            // An open file stays readable when it is deleted, except on Windows.
            if (OperatingSystem.IsWindows())
            {
                TemporaryFolder.DeleteAtExit(scratch);
            }
            else
            {
                scratch.Delete(recursive: true);
            }
        }
    }

    private SqliteConnection Kept(SqliteFiles files, string stamp)
    {
        if (_kept is { } kept && kept.Stamp == stamp)
        {
            return kept.Connection;
        }

        LetGo();
        SqliteConnection connection = File.Exists(files.Undo) ? OpenCopy(files) : OpenWithLog(files);
        _kept = (connection, stamp);
        return connection;
    }
}
