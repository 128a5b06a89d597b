using System.Collections.Concurrent;
using System.Text;
using IoCluster.Sweeps.Input;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// Replaces a file in one step, so that a reader, a kill or a power cut finds the old one or the new one, whole.
/// A link is written through, and the new file has the mode of the old.
/// </summary>
internal static class AtomicFile
{
    /// <summary>Our own readers and a virus scanner let go of a file within a second. A spreadsheet does not.</summary>
    private const int TriesOnWindows = 20;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    /// <summary>
    /// The modes of the files that this process has deleted. A sweep deletes its table long before it writes the next
    /// one, and a private table must stay private.
    /// </summary>
    private static readonly ConcurrentDictionary<string, UnixFileMode?> ModesOfDeleted = [];

    public static void WriteText(string path, string text, bool durable = true) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)), durable);

    /// <param name="path">The file.</param>
    /// <param name="write">Writes its new content.</param>
    /// <param name="durable">False saves the wait for the disk, for a file that is soon replaced again.</param>
    /// <param name="secret">True lets only its owner read it. On Windows it has the permissions of its folder.</param>
    public static void Write(string path, Action<Stream> write, bool durable = true, bool secret = false)
    {
        string target = Target(path);
        using FileStream? device = OpenIfDevice(path, target);
        if (device is null)
        {
            UnixFileMode? mode = secret ? UnixFileMode.UserRead | UnixFileMode.UserWrite : null;
            Replace(path, target, write, durable, mode);
        }
        else
        {
            write(device);
        }
    }

    /// <summary>
    /// Writes one of the notes that a sweep keeps for itself. A link is replaced, since the file that it leads to is
    /// somebody's own.
    /// </summary>
    public static void WriteOwn(string path, Action<Stream> write, bool durable = true) =>
        Replace(path, Path.GetFullPath(path), write, durable, mode: null);

    /// <inheritdoc cref="WriteOwn(string, Action{Stream}, bool)"/>
    public static void WriteOwn(string path, string text, bool durable = true) =>
        WriteOwn(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)), durable);

    /// <summary>Copies a file, with its mode.</summary>
    public static void Copy(string source, string path)
    {
        using var stream = new FileStream(source, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        Replace(path, Target(path), stream.CopyTo, durable: true, ModeOf(Target(source)));
    }

    /// <summary>Closes a new file that is to replace <paramref name="path"/>, once it is surely on the disk.</summary>
    public static void SyncAndClose(FileStream stream, string path)
    {
        if (OperatingSystem.IsWindows())
        {
            stream.Flush(flushToDisk: true);
        }
        else if (Posix.SyncAndClose(stream) is { } cause)
        {
            throw new IOException($"{path} could not be written: {cause}. Any earlier file of that name is kept");
        }
    }

    /// <summary>
    /// Deletes a file. A link to it stays, so that the next file of that name goes to the same place.
    /// </summary>
    public static void Delete(string path)
    {
        string target = Target(path);
        bool isLink = target != Path.GetFullPath(path);
        using FileStream? device = isLink ? OpenIfDevice(path, target) : null;
        if (device is null && File.Exists(target))
        {
            ModesOfDeleted[target] = ModeOf(target);
            OnceClosed(path, () => File.Delete(target));
        }
    }

    /// <summary>Deletes one of a sweep's own notes, and never a file that it is a link to.</summary>
    public static void DeleteOwn(string path) => OnceClosed(path, () => File.Delete(path));

    /// <inheritdoc cref="ScratchFile.RemoveAll"/>
    public static void RemoveLeftovers(string path) => ScratchFile.RemoveAll(path);

    /// <summary>The full path of a file, or of the one that it is a link to.</summary>
    public static string Target(string path) =>
        new FileInfo(path).LinkTarget is null ? Path.GetFullPath(path) : UserPath.Real(path);

    private static void Replace(string path, string target, Action<Stream> write, bool durable, UnixFileMode? mode)
    {
        if (durable)
        {
            ScratchFile.RemoveAbandoned(target);
        }

        string scratch = ScratchFile.PathFor(target);
        mode ??= ModeOf(target) ?? ModesOfDeleted.GetValueOrDefault(target);
        try
        {
            using (FileStream stream = ScratchFile.Create(scratch, mode))
            {
                write(stream);
                if (durable)
                {
                    SyncAndClose(stream, path);
                }
            }

            OnceClosed(path, () => File.Move(scratch, target, overwrite: true));
        }
        catch when (File.Exists(scratch))
        {
            File.Delete(scratch);
            throw;
        }
    }

    private static UnixFileMode? ModeOf(string file)
    {
        var found = new FileInfo(file);
        return !OperatingSystem.IsWindows() && found is { Exists: true, LinkTarget: null } ? found.UnixFileMode : null;
    }

    /// <summary>
    /// Opens a pipe, or a device such as /dev/null, which must be written to and never replaced. Null for a plain file.
    /// </summary>
    private static FileStream? OpenIfDevice(string path, string target)
    {
        if (OperatingSystem.IsWindows() || new FileInfo(target) is { Exists: true, Length: > 0 })
        {
            return null;
        }

        FileStream? stream = null;
        try
        {
            // .NET does not say what kind of thing a path names, but only a plain file can be given a length.
            stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            stream.SetLength(stream.Length);
            stream.Dispose();
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return stream;
        }
    }

    /// <summary>Windows neither replaces nor deletes a file that some program has open.</summary>
    private static void OnceClosed(string path, Action change)
    {
        for (int tries = 1; ; tries++)
        {
            try
            {
                change();
                return;
            }
            catch (Exception error) when (MayBeOpenElsewhere(path, error))
            {
                if (tries == TriesOnWindows)
                {
                    const string Advice = "If a program has it open, close it there and run the same command";
                    throw new IOException($"{path} cannot be replaced. {Advice}", error);
                }

                Thread.Sleep(Pause);
            }
        }
    }

    private static bool MayBeOpenElsewhere(string path, Exception error) =>
        OperatingSystem.IsWindows() && error is IOException or UnauthorizedAccessException && File.Exists(path);
}
