using System.Diagnostics.CodeAnalysis;
using IoCluster.Cluster.Locking;
using IoCluster.Sweeps.Storage;
using Microsoft.Data.Sqlite;

namespace IoCluster.Cluster.Sqlite;

/// <summary>
/// Opens the journal for a process that does not have its lock. Beside a sweep that writes, it is an ordinary reader of
/// SQLite. Where none does, it is a <see cref="SqliteOnlooker"/>.
/// </summary>
internal sealed class SqliteReader(SweepFolder folder, OtherMachine elsewhere)
{
    private readonly SqliteOnlooker _onlooker = new();
    private bool? _isOnLocalDisk;

    /// <inheritdoc cref="SqliteOnlooker.TryRead"/>
    public bool TryRead<T>(SqliteFiles files, Func<SqliteConnection, T> query, [MaybeNullWhen(false)] out T result)
    {
        try
        {
            if (IsBesideWriter(files))
            {
                _onlooker.LetGo();
                using SqliteConnection connection = files.Open(SqliteOpenMode.ReadOnly);
                result = query(connection);
                return true;
            }
        }
        catch (SqliteException error) when (SqliteErrors.NeedsWriting(error))
        {
            // The sweep that holds the lock is only starting, and has yet to recover the journal.
        }

        return _onlooker.TryRead(files, query, out result);
    }

    /// <inheritdoc cref="SqliteOnlooker.LetGo"/>
    public void LetGo() => _onlooker.LetGo();

    /// <exception cref="JournalException">A sweep writes the journal, and cannot share it.</exception>
    private bool IsBesideWriter(SqliteFiles files)
    {
        if (CanShareWithWriter(files))
        {
            return true;
        }

        if (elsewhere.Coordinator() is not { } writer)
        {
            return false;
        }

        // That look may have taken seconds, in which a sweep may have started on this machine.
        return CanShareWithWriter(files) ? true : throw SqliteErrors.CannotShare(folder, writer);
    }

    /// <summary>
    /// A reader must see the writer's locks, and the shared memory of its log if it has one. Otherwise it would take a
    /// write in progress for a broken one.
    /// </summary>
    private bool CanShareWithWriter(SqliteFiles files)
    {
        if (!FileLock.IsHeld(folder.LockFile))
        {
            return false;
        }

        if (!File.Exists(files.Log))
        {
            return true;
        }

        _isOnLocalDisk ??= files.IsOnLocalDisk;
        return _isOnLocalDisk.Value;
    }
}
