namespace IoCluster.Sweeps.Storage;

/// <summary>
/// The file <c>.NAME.MARK.iocluster.tmp</c>, in which <see cref="AtomicFile"/> writes the new content of NAME.
/// </summary>
internal static class ScratchFile
{
    private const string Ending = ".iocluster.tmp";

    /// <summary>A scratch file repeats this much of its file's name, so that its own is never too long.</summary>
    private const int LongestNameRepeated = 40;

    /// <summary>Another machine's scratch file that has not grown for so long has no writer any more.</summary>
    private static readonly TimeSpan Abandoned = TimeSpan.FromDays(1);

    /// <summary>A new path beside the file that is to be replaced.</summary>
    public static string PathFor(string target)
    {
        string name = string.Concat(Path.GetFileName(target).EnumerateRunes().Take(LongestNameRepeated));
        return Path.Combine(Path.GetDirectoryName(target) ?? "", $".{name}.{ProcessMark.New()}{Ending}");
    }

    /// <summary>Creates it with this mode, or with the one that the umask gives if that is null.</summary>
    public static FileStream Create(string scratch, UnixFileMode? mode)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.Write,
            Share = FileShare.ReadWrite,
        };
        if (OperatingSystem.IsWindows() || mode is not { } wanted)
        {
            return new FileStream(scratch, options);
        }

        options.UnixCreateMode = wanted;
        var stream = new FileStream(scratch, options);
        try
        {
            // The umask may have taken some of the mode away.
            File.SetUnixFileMode(stream.SafeFileHandle, wanted);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Some file systems have no modes to set.
        }

        return stream;
    }

    /// <summary>
    /// Removes the scratch files of any other writer of this file. Only the holder of its lock may call it.
    /// </summary>
    public static void RemoveAll(string path)
    {
        string directory = Path.GetDirectoryName(Path.GetFullPath(path)) ?? ".";
        Array.ForEach(Directory.GetFiles(directory, $".{Path.GetFileName(path)}.*.tmp"), File.Delete);
    }

    /// <summary>
    /// Removes the scratch files that killed processes have left beside this file, whatever they were writing.
    /// </summary>
    public static void RemoveAbandoned(string target)
    {
        try
        {
            DirectoryInfo? directory = new FileInfo(target).Directory;
            foreach (FileInfo file in directory?.GetFiles($".*{Ending}") ?? [])
            {
                string mark = file.Name[..^Ending.Length].Split('.')[^1];
                if (ProcessMark.HasEnded(mark) || DateTime.UtcNow - file.LastWriteTimeUtc > Abandoned)
                {
                    file.Delete();
                }
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Another user's file may not be ours to remove, and is no reason not to write.
        }
    }
}
