namespace IoCluster.Cluster.Locking;

/// <summary>Tells this machine's own disks from file systems that others may share.</summary>
internal static class Disks
{
    public static bool IsLocal(string directory)
    {
        string path = Path.GetFullPath(directory);
        bool isWindowsShare = path.StartsWith(@"\\", StringComparison.Ordinal);
        if (isWindowsShare)
        {
            return false;
        }

        var drive = new DriveInfo(path);
        return IsLocal(drive.DriveType, drive.DriveFormat);
    }

    /// <summary>A kind that is not known to be local counts as shared.</summary>
    public static bool IsLocal(DriveType type, string format)
    {
        bool seemsLocal = type is DriveType.Fixed or DriveType.Ram or DriveType.Removable;
        bool isClusterDisk = format is "ocfs2" or "gfs2";

        // FUSE does not say what it serves.
        bool isFuse = format.Contains("fuse", StringComparison.OrdinalIgnoreCase);
        return seemsLocal && !isClusterDisk && !isFuse;
    }
}
