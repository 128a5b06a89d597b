using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

/// <summary>
/// The folder of a sweep, and the names of its files. It can be moved, since nothing in it holds its path.
/// </summary>
internal sealed partial class SweepFolder(string path)
{
    public const int FormatVersion = 2;

    public string Path { get; } = System.IO.Path.TrimEndingDirectorySeparator(path);

    /// <summary>Marks the folder as a sweep's, with its format version and the kind of its journal.</summary>
    public string MarkerFile => In("iocluster.json");

    public string RequestFile => In("sweep.toml");

    /// <summary>
    /// The axes that a refinement has come to. It is derived from the journal, and spares readers the earlier rounds.
    /// </summary>
    public string RoundFile => In("sweep-refined.toml");

    public string JournalFile => In("journal.db");

    public string LockFile => In("journal.lock");

    public string StatusFile => In("status.json");

    /// <summary>Names the queue that a sweep was entered in, until that sweep begins.</summary>
    public string QueuedFile => In(".iocluster-queued");

    public string ResultsFile => In("results.csv");

    public string PictureFile => In("speedup.png");

    /// <summary>Whether a sweep seems to have been begun here. Its request may be in the journal alone.</summary>
    public bool HoldsSweep => File.Exists(MarkerFile) || File.Exists(JournalFile);

    /// <summary>The folder's own name, after which a new sweep is named.</summary>
    public string LastName
    {
        get
        {
            string full = System.IO.Path.GetFullPath(Path);
            return System.IO.Path.GetFileName(System.IO.Path.TrimEndingDirectorySeparator(full));
        }
    }

    /// <summary>The table and the pictures, under the names that <c>sweep</c> and <c>plot</c> give them.</summary>
    private string[] ShownFiles => [ResultsFile, PictureFile, In("map.png"), In("critical.png")];

    /// <summary>The picture of another column's curves, which must not pass for the speed-up.</summary>
    public static string CurvesName(string column) => $"curves-{column}.png";

    public string FileOf(CurvePicture picture) => In($"{picture.Name}.png");

    public string In(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>The kind of journal that the folder was started with, or null if it is new.</summary>
    public string? ReadJournalKind() => ReadMarker()?.Kind;

    /// <summary>The sweep's name in a shared database, which stays the same when the folder is renamed.</summary>
    public string ReadName() => ReadMarker()?.Name ?? LastName;

    public FolderMarker? ReadMarker() => FolderMarker.Read(MarkerFile);
}
