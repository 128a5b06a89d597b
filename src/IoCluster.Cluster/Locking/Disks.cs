namespace IoCluster.Cluster.Journals;

/// <summary>Tells this machine's own disks from file systems that others may share.</summary>
internal static class Disks
{
    public static bool IsLocal(string directory)
    {
        string path = Path.GetFullPath(directory);
        if (path.StartsWith(@"\\", StringComparison.Ordinal))
        {
            return false;
        }

        var drive = new DriveInfo(path);
        return IsLocal(drive.DriveType, drive.DriveFormat);
    }

    /// <summary>A kind that is not known to be local counts as shared.</summary>
    public static bool IsLocal(DriveType type, string format) =>
        type is DriveType.Fixed or DriveType.Ram or DriveType.Removable
            && format is not ("ocfs2" or "gfs2")
            && !format.Contains("fuse", StringComparison.OrdinalIgnoreCase);
}
