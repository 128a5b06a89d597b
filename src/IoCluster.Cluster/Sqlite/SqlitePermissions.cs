namespace IoCluster.Cluster.Sqlite;

/// <summary>Lets the members of a group take turns at one journal, whoever made its files.</summary>
internal static class SqlitePermissions
{
    private const UnixFileMode GroupAccess = UnixFileMode.GroupRead | UnixFileMode.GroupWrite;

    /// <summary>
    /// Whoever could open the lock file may run the sweep. Yet a journal of format 1 has the mode 0644, and the files
    /// beside it may have been made by a colleague who only read it.
    /// </summary>
    public static bool IsShutOutByColleague(SqliteFiles files)
    {
        if (OperatingSystem.IsWindows())
        {
            return false;
        }

        // A journal that even its owner may not write is protected on purpose.
        if (!File.GetUnixFileMode(files.Database).HasFlag(UnixFileMode.UserWrite))
        {
            return false;
        }

        IEnumerable<string> present = files.Beside.Append(files.Database).Where(File.Exists);
        return !present.All(CanWrite);
    }

    /// <summary>Gives a copy the mode of the journal that it is about to replace.</summary>
    public static void KeepMode(SqliteFiles original, SqliteFiles copy)
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        UnixFileMode mode = File.GetUnixFileMode(original.Database);
        UnixFileMode modeOfCopy = File.GetUnixFileMode(copy.Database);
        if (!CanWrite(original.Database))
        {
            // The copy has a new owner, and the colleague must not be shut out in turn.
            mode |= modeOfCopy & GroupAccess;
        }

        if (mode != modeOfCopy)
        {
            File.SetUnixFileMode(copy.Database, mode);
        }
    }

    private static bool CanWrite(string file)
    {
        try
        {
            File.OpenHandle(file, FileMode.Open, FileAccess.Write, FileShare.ReadWrite).Dispose();
            return true;
        }
        catch (UnauthorizedAccessException)
        {
            return false;
        }
    }
}
