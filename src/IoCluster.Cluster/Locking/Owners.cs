using System.Globalization;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cluster.Locking;

/// <summary>
/// What a folder shows of the processes that have owned it, at one moment. Owners are numbered by their terms. The
/// file <c>.owner-7</c> names the seventh, and the directory <c>.owner-7.MARK</c> is its gate. A later owner shuts
/// that gate by renaming it to <c>.owner-7.MARK.shut</c>.
/// </summary>
internal sealed class Owners
{
    /// <summary>Stands in a message for an owner that has yet to write its name.</summary>
    public const string Unnamed = "one that is just starting";

    private const string Prefix = ".owner-";

    private readonly SweepFolder _folder;

    public Owners(SweepFolder folder)
    {
        _folder = folder;
        string[] paths = Directory.Exists(folder.Path) ? Directory.GetFileSystemEntries(folder.Path, $"{Prefix}*") : [];
        List<long> terms = [];
        List<Gate> gates = [];
        foreach (string path in paths)
        {
            string[] fields = Path.GetFileName(path)[Prefix.Length..].Split('.');
            if (!long.TryParse(fields[0], NumberStyles.None, CultureInfo.InvariantCulture, out long term))
            {
                continue;
            }

            if (fields.Length == 1)
            {
                terms.Add(term);
            }
            else if (Directory.Exists(path))
            {
                gates.Add(new Gate(path, term, Mark: fields[1], IsShut: fields.Length > 2));
            }
        }

        Terms = terms;
        Gates = gates;
    }

    public IReadOnlyList<long> Terms { get; }

    public IReadOnlyList<Gate> Gates { get; }

    public long LastTerm => Terms.DefaultIfEmpty().Max();

    /// <summary>True if the last owner has not left in good order, and is not known to be dead.</summary>
    public bool LastMayBeAlive => Gates.Any(gate => gate.Term == LastTerm && !gate.IsShut && gate.MayBeAlive);

    public static string FileOf(SweepFolder folder, long term) => folder.In($"{Prefix}{term}");

    /// <summary>
    /// The last owner's process and machine, and its last sign of life. Null if it has just been replaced.
    /// </summary>
    public (string Holder, DateTime Sign)? ReadLast()
    {
        try
        {
            // The date is that of the open file, since a client of NFS asks its server only when it opens one.
            using var file = new FileStream(
                FileOf(_folder, LastTerm), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var reader = new StreamReader(file);
            string holder = reader.ReadLine() ?? Unnamed;
            return (holder, File.GetLastWriteTimeUtc(file.SafeFileHandle));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <param name="Path">The directory.</param>
    /// <param name="Term">The term that it was made for.</param>
    /// <param name="Mark">The process that made it.</param>
    /// <param name="IsShut">Whether a later owner has renamed it.</param>
    internal sealed record Gate(string Path, long Term, string Mark, bool IsShut)
    {
        public bool MayBeAlive => !ProcessMark.HasEnded(Mark) && !HasBeenRebooted;

        /// <summary>On a shared disk the mark may be that of another machine with this one's name.</summary>
        private bool HasBeenRebooted =>
            ProcessMark.IsOfAnotherBoot(Mark) && Disks.IsLocal(System.IO.Path.GetDirectoryName(Path) ?? ".");
    }
}
