using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Queueing;

/// <summary>One of several sweeps. Its folder has not been opened, and may be damaged or not yet made.</summary>
/// <param name="Folder">Its folder. The path is relative where that is shorter to read.</param>
/// <param name="Queue">The queue that it is entered in, if it was found there.</param>
/// <param name="Queued">Its entry there, with its priority and state.</param>
internal sealed record ListedSweep(SweepFolder Folder, QueueFolder? Queue = null, QueuedSweep? Queued = null);

/// <summary>Finds the sweeps that a queue or a folder of folders stands for.</summary>
internal static class SweepList
{
    /// <summary>
    /// A queue's sweeps by priority and age, or those directly in a folder by name. Null if the path is a single
    /// sweep, or leads to none. An empty queue gives an empty list.
    /// </summary>
    public static IReadOnlyList<ListedSweep>? Find(string path)
    {
        var queue = new QueueFolder(path);
        if (queue.IsQueue)
        {
            return [.. queue.List().Select(queued => new ListedSweep(FolderOf(queued.Folder), queue, queued))];
        }

        if (!Directory.Exists(path) || new SweepFolder(path).HoldsSweep)
        {
            return null;
        }

        ListedSweep[] found =
        [
            .. from inner in Directory.GetDirectories(path).Order(StringComparer.Ordinal)
               let folder = new SweepFolder(path == "." ? Path.GetFileName(inner) : inner)
               where folder.HoldsSweep || IsClosed(folder)
               select new ListedSweep(folder),
        ];
        return found.Length > 0 ? found : null;
    }

    /// <summary>
    /// Whether this user may not look into the folder. It is listed anyway, since it may hold a sweep.
    /// </summary>
    public static bool IsClosed(SweepFolder folder)
    {
        try
        {
            // Unlike File.Exists, this tells a file that is not there from one that is out of reach.
            _ = new FileInfo(folder.MarkerFile).Attributes;
            return false;
        }
        catch (UnauthorizedAccessException)
        {
            return true;
        }
    }

    /// <summary>A folder's full path as it is shown: relative if it lies below the folder that one works in.</summary>
    public static string ShownFrom(string workingFolder, string path)
    {
        string here = workingFolder + Path.DirectorySeparatorChar;
        return path.StartsWith(here, StringComparison.Ordinal) ? path[here.Length..] : path;
    }

    private static SweepFolder FolderOf(string path) => new(ShownFrom(Environment.CurrentDirectory, path));
}
