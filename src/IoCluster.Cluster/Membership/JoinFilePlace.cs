using IoCluster.Sweeps.Input;

namespace IoCluster.Cluster.Membership;

/// <summary>Where a join file is kept, and who can read it there.</summary>
internal static class JoinFilePlace
{
    public const string FileName = "join.json";

    /// <summary>The file that serves all sweeps of this user, or null for a user who has no home folder.</summary>
    public static string? Usual =>
        ConfigurationFolder() is { } folder ? Path.Combine(folder, "iocluster", FileName) : null;

    /// <summary>The same, for a command that was given no other.</summary>
    /// <param name="wayOut">How that command is given another.</param>
    public static string RequireUsual(string wayOut) => Usual ?? throw new InputException(
        $"this user has no home folder to keep the join file in. Set HOME, or {wayOut}");

    /// <summary>A warning if other users can read the file, else null.</summary>
    public static string? Exposure(string path)
    {
        if (OperatingSystem.IsWindows() || !File.Exists(path))
        {
            return null;
        }

        // systemd lets a service read its credential through an access list, which shows as a right of the group.
        UnixFileMode others = UnixFileMode.OtherRead;
        if (!IsSystemdCredential(path))
        {
            others |= UnixFileMode.GroupRead;
        }

        if ((File.GetUnixFileMode(path) & others) == 0)
        {
            return null;
        }

        return $"other users can read the join file {path}, and whoever reads it can join the cluster. " +
            $"Run: chmod 600 {path}";
    }

    private static bool IsSystemdCredential(string path)
    {
        string credentials = Environment.GetEnvironmentVariable("CREDENTIALS_DIRECTORY") ?? "";
        return Path.GetDirectoryName(Path.GetFullPath(path)) == Path.TrimEndingDirectorySeparator(credentials);
    }

    /// <summary>A relative path would put the key wherever the command runs, which may be among the results.</summary>
    private static string? ConfigurationFolder()
    {
        string chosen = Environment.GetEnvironmentVariable("XDG_CONFIG_HOME") ?? "";
        if (Path.IsPathFullyQualified(chosen))
        {
            return chosen;
        }

        string usual = OperatingSystem.IsWindows()
            ? SystemFolder(Environment.SpecialFolder.ApplicationData)
            : Path.Combine(SystemFolder(Environment.SpecialFolder.UserProfile), ".config");
        return Path.IsPathFullyQualified(usual) ? usual : null;
    }

    private static string SystemFolder(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);
}
