using System.Text;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Membership;

/// <summary>All that a worker needs: where coordinators listen, newest first, and the cluster's key.</summary>
internal sealed record JoinFile(IReadOnlyList<HostPort> Addresses, ClusterKey Key)
{
    public const int Format = 1;

    /// <summary>Room for a few coordinators with a few interfaces each. Older addresses drop out.</summary>
    public const int MaxAddresses = 32;

    /// <summary>No join file is this long, and a wrong file that was named must not fill the memory.</summary>
    private const int MaxLength = 64 * 1024;

    /// <param name="path">The file.</param>
    /// <param name="known">A key that was read before, and is used again if the file still holds it.</param>
    /// <exception cref="InputException">The file is missing, unreadable, damaged or too new.</exception>
    public static JoinFile Read(string path, ClusterKey? known = null)
    {
        try
        {
            return JoinFileText.Parse(ReadText(path), path, known);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw Missing(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(Directory.Exists(path)
                ? $"{path} is a folder. Name the join file, or nothing for the one in your configuration folder"
                : $"the join file {path} cannot be read: {error.Message}");
        }
    }

    /// <summary>Puts a coordinator's addresses in the file, which is made, with a new key, if it is absent.</summary>
    public static JoinFile Announce(string path, IReadOnlyList<HostPort> addresses)
    {
        // A file that says all this already is left alone, so that it may be mounted read-only.
        JoinFile? present = File.Exists(path) ? Read(path) : null;
        if (present is not null && addresses.All(present.Addresses.Contains))
        {
            return present;
        }

        try
        {
            string target = UserPath.Real(path);
            Directory.CreateDirectory(Path.GetDirectoryName(target) ?? ".");
            using FileStream turn = WaitForTurn(target + ".lock");
            JoinFile old = Path.Exists(target) ? Read(path) : new JoinFile([], ClusterKey.Generate());
            HostPort[] newestFirst = [.. addresses.Union(old.Addresses).Take(MaxAddresses)];
            JoinFile file = old with { Addresses = newestFirst };
            byte[] bytes = Encoding.UTF8.GetBytes(JoinFileText.Of(file));
            AtomicFile.RemoveLeftovers(target);
            AtomicFile.Write(target, stream => stream.Write(bytes), secret: true);
            return file;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"the join file {path} cannot be written: {error.Message.TrimEnd('.')}. Name another with --join-file");
        }
    }

    /// <summary>Whether the file is absent, or looks as if it were still being copied.</summary>
    public static bool IsYetToCome(string path)
    {
        try
        {
            return JoinFileText.IsEmptyOrCutShort(ReadText(path));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return error is FileNotFoundException or DirectoryNotFoundException;
        }
    }

    /// <summary>The reader drops a byte order mark and decodes UTF-16, which Windows tools leave behind.</summary>
    public static string ReadText(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        using var reader = new StreamReader(stream);
        char[] text = new char[MaxLength];
        return new string(text, 0, reader.ReadBlock(text));
    }

    private static InputException Missing(string path)
    {
        const string Sweep = "'iocluster sweep ... --listen 0.0.0.0:4053'";
        string advice = JoinFilePlace.Usual is { } usual && usual != path
            ? $"Without --join-file, {Sweep} writes {usual}, which 'iocluster worker' finds by itself"
            : $"{Sweep} writes it. If that runs on another machine, copy the file from there";
        return new InputException($"the join file {path} does not exist. {advice}");
    }

    /// <summary>Two coordinators that start together must end up with one key, and both their addresses.</summary>
    private static FileStream WaitForTurn(string path)
    {
        const int MostTries = 200;

        // The lock's holder may just have deleted the file, so its absence is believed only after a few tries.
        const int FewestTries = 3;
        for (int tries = 0; ; tries++)
        {
            try
            {
                return new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 1, FileOptions.DeleteOnClose);
            }
            catch (IOException) when (tries < MostTries && (tries < FewestTries || File.Exists(path)))
            {
                Thread.Sleep(50);
            }
        }
    }
}
