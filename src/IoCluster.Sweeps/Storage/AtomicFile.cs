using System.Text;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// Replaces a file in one step, so that a reader, a kill or a power cut finds the old one or the new one, whole.
/// </summary>
internal static class AtomicFile
{
    public static void WriteText(string path, string text, bool durable = true) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)), durable);

    /// <param name="path">The file.</param>
    /// <param name="write">Writes its new content.</param>
    /// <param name="durable">False saves the wait for the disk, for a file that is soon replaced again.</param>
    public static void Write(string path, Action<Stream> write, bool durable = true)
    {
        string scratch = ScratchName(Path.GetFullPath(path), Path.GetRandomFileName()[..8]);
        try
        {
            using (var stream = new FileStream(scratch, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite))
            {
                write(stream);
                stream.Flush(flushToDisk: durable);
            }

            File.Move(scratch, path, overwrite: true);
        }
        catch when (File.Exists(scratch))
        {
            File.Delete(scratch);
            throw;
        }
    }

    /// <summary>Removes what killed writers of this file left behind. Only the holder of the folder's lock may call it.</summary>
    public static void RemoveLeftovers(string path)
    {
        string pattern = ScratchName(Path.GetFullPath(path), "????????");
        Array.ForEach(Directory.GetFiles(Path.GetDirectoryName(pattern) ?? ".", Path.GetFileName(pattern)), File.Delete);
    }

    private static string ScratchName(string path, string mark) =>
        Path.Combine(Path.GetDirectoryName(path) ?? "", $".{Path.GetFileName(path)}.{mark}.tmp");
}
