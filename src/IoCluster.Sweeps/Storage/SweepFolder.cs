using System.IO.Hashing;
using System.Text.RegularExpressions;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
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

    /// <summary>The last part of its path, after which a new sweep is named.</summary>
    public string LastName =>
        System.IO.Path.GetFileName(System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(Path)));

    /// <summary>A journal beside its sweep file shows whose folder it is, even if the marker was not copied.</summary>
    private bool IsOurs => File.Exists(MarkerFile) || (File.Exists(RequestFile) && File.Exists(JournalFile));

    private string[] WrittenFiles =>
    [
        MarkerFile, RequestFile, RoundFile, JournalFile, StatusFile, .. ShownFiles,
        .. Directory.Exists(Path) ? Directory.GetFiles(Path, CurvesName("*")) : [],
    ];

    /// <summary>The table and the pictures, under the names that <c>sweep</c> and <c>plot</c> give them.</summary>
    private string[] ShownFiles => [ResultsFile, PictureFile, In("map.png"), In("critical.png")];

    /// <summary>The picture of another column's curves, which must not pass for the speed-up.</summary>
    public static string CurvesName(string column) => $"curves-{column}.png";

    public string FileOf(CurvePicture picture) => In($"{picture.Name}.png");

    /// <summary>Refuses to begin a sweep here whose own pictures would replace someone else's files.</summary>
    public void CheckRoomForPictures(Sweep sweep)
    {
        IEnumerable<string> files = sweep.Setup.CreateSolver().Pictures.Select(FileOf);
        if (!HoldsSweep && files.FirstOrDefault(File.Exists) is { } foreign)
        {
            throw WouldOverwrite(foreign);
        }
    }

    public string In(string name) => System.IO.Path.Combine(Path, name);

    /// <summary>The kind of journal that the folder was started with, or null if it is new.</summary>
    public string? ReadJournalKind() => ReadMarker()?.Kind;

    /// <summary>The sweep's name in a shared database, which stays the same when the folder is renamed.</summary>
    public string ReadName() => ReadMarker()?.Name ?? LastName;

    public FolderMarker? ReadMarker() => FolderMarker.Read(MarkerFile);

    /// <summary>What was last asked for.</summary>
    /// <param name="catalog">The solvers.</param>
    /// <param name="keys">The keys that its file may have, if there are more than those that define a sweep.</param>
    public Request ReadRequest(Catalog catalog, IReadOnlyCollection<string>? keys = null) =>
        FindRequest(catalog, keys) ?? throw NoSweep();

    /// <summary>The same, or null if the sweep file is missing or says nothing.</summary>
    public Request? FindRequest(Catalog catalog, IReadOnlyCollection<string>? keys = null)
    {
        ReadMarker();
        if (!HoldsSweep || !File.Exists(RequestFile))
        {
            return null;
        }

        Request stored = SweepFile.Read(RequestFile, keys ?? Sweep.Keys(catalog));
        return stored.Entries.Count == 0 ? null : Sweep.AsStored(catalog, stored);
    }

    /// <summary>Whether the folder's sweep file is this very text, as it is once that request has begun.</summary>
    public bool HasSweepFile(string text) => File.Exists(RequestFile) && File.ReadAllText(RequestFile) == text;

    public InputException NoSweep()
    {
        if (File.Exists(QueuedFile))
        {
            return new($"{Path} was entered in the queue {File.ReadAllText(QueuedFile)}, and has not begun yet");
        }

        return new(Directory.Exists(Path)
            ? $"{Path} holds no sweep. Start one with: iocluster sweep --T ... --out {Path}"
            : $"there is no folder {Path}");
    }

    /// <summary>
    /// The sweep as it was last asked for, in the latest round of its refinement that the folder knows of.
    /// </summary>
    public Sweep ReadSweep(Catalog catalog)
    {
        Sweep sweep = Sweep.From(catalog, ReadRequest(catalog));
        return FindLatestRound(catalog, sweep) ?? sweep;
    }

    /// <summary>The round that the sweep file's refinement has come to, or null if only the journal can tell.</summary>
    public Sweep? FindLatestRound(Catalog catalog, Sweep sweep)
    {
        if (sweep.Refinement is null)
        {
            return sweep;
        }

        if (!File.Exists(RoundFile) || !File.Exists(RequestFile))
        {
            return null;
        }

        string round = TextFile.ReadAll(RoundFile, SweepFile.MaxLength, "delete it");
        Request axes = SweepFile.Parse(round, RoundFile, Sweep.Keys(catalog));
        return round.StartsWith(RoundHeading(), StringComparison.Ordinal)
            ? sweep with { Points = Sweep.From(catalog, sweep.Definition.OverriddenBy(axes)).Points }
            : null;
    }

    public void SaveRound(Sweep sweep)
    {
        IEnumerable<Entry> axes = ((Grid)sweep.Points).GridAxes
            .Select(axis => new Entry(axis.Name, string.Join(", ", axis.Values.Select(Axis.Format)), RoundFile));
        AtomicFile.WriteOwn(RoundFile, RoundHeading() + SweepFile.Format(axes));
    }

    /// <summary>It ties the axes to the sweep file, which may have been edited since.</summary>
    private string RoundHeading() =>
        $"# What --refine has made of the sweep {XxHash3.HashToUInt64(File.ReadAllBytes(RequestFile)):x16}\n";

    /// <summary>Refuses a folder in which a sweep would overwrite someone else's file.</summary>
    /// <param name="journalIsOurs">
    /// Asked if there is a journal.db, and nothing else shows that a sweep wrote it.
    /// </param>
    public void CheckClaim(Func<bool>? journalIsOurs = null)
    {
        if (File.Exists(Path))
        {
            throw new InputException($"{Path} is a file, not a folder. Choose another --out");
        }

        // The marker is looked for last: a second sweep that is starting here writes it before any other file.
        if (WrittenFiles.FirstOrDefault(System.IO.Path.Exists) is { } foreign && !IsOurs
            && !(File.Exists(JournalFile) && journalIsOurs?.Invoke() == true))
        {
            throw WouldOverwrite(foreign);
        }
    }

    /// <summary>Makes the folder a sweep's, if <see cref="CheckClaim"/> lets it.</summary>
    /// <param name="journalKind">The kind of its journal.</param>
    /// <param name="name">The sweep's name in a shared database.</param>
    /// <param name="journalIsOurs">As for that check.</param>
    public void Claim(string journalKind, string? name = null, Func<bool>? journalIsOurs = null)
    {
        CheckClaim(journalIsOurs);
        string? kind = ReadJournalKind();
        if (kind is null)
        {
            Directory.CreateDirectory(Path);
            new FolderMarker(journalKind, name ?? LastName).Write(MarkerFile);
        }
        else if (kind != journalKind)
        {
            throw new InputException(
                $"the journal of {Path} is in {kind}, not {journalKind}. " +
                "Run it as it was started, or choose another --out");
        }

        if (name is not null && ReadName() != name)
        {
            throw new InputException(
                $"{Path} is in use by another sweep, which is just starting. Choose another --out");
        }
    }

    /// <summary>Takes back the <see cref="Claim"/> that made this folder, if nothing was put in it since.</summary>
    public void Abandon()
    {
        if (Directory.GetFileSystemEntries(Path).All(entry => entry == MarkerFile || entry == LockFile))
        {
            Directory.Delete(Path, recursive: true);
        }
    }

    /// <summary>
    /// Notes what is asked for, once the journal is locked. What an earlier request left is removed first.
    /// </summary>
    public void Begin(Sweep sweep, string? earlierSweepFile)
    {
        // From here on an older program must refuse the folder, since it could not read what is added to the journal.
        if (ReadMarker() is { Format: < FormatVersion } marker)
        {
            (marker with { Format = FormatVersion }).Write(MarkerFile);
        }

        Array.ForEach([RequestFile, RoundFile, .. ShownFiles], AtomicFile.RemoveLeftovers);
        AtomicFile.DeleteOwn(QueuedFile);
        if (sweep.FileText != earlierSweepFile)
        {
            RemoveShown(sweep);
            AtomicFile.DeleteOwn(RoundFile);
        }

        // The list is there before the sweep file that names it, and an earlier list goes only after that.
        string? listFile = null;
        if (sweep.Points is PointList list)
        {
            AtomicFile.RemoveLeftovers(listFile = In(list.FileName));
            AtomicFile.WriteOwn(listFile, list.Save);
        }

        AtomicFile.WriteOwn(RequestFile, sweep.FileText);
        Match earlierList = ListName().Match(earlierSweepFile ?? "");
        if (earlierList.Success && In(earlierList.Value) != listFile)
        {
            AtomicFile.DeleteOwn(In(earlierList.Value));
        }
    }

    /// <summary>Removes the table and the pictures, when they no longer show what the folder holds.</summary>
    public void RemoveShown(Sweep sweep)
    {
        Solver solver = sweep.Setup.CreateSolver();
        IEnumerable<string> curves = solver.Columns.Select(column => In(CurvesName(column.Name)));
        Array.ForEach([.. ShownFiles, .. curves, .. solver.Pictures.Select(FileOf)], AtomicFile.Delete);
    }

    /// <summary>The entry of a request that names a folder's own copy of a list, if that file is missing.</summary>
    public static Entry? LostListOf(Request request)
    {
        Entry? list = request[Sweep.PointsKey];
        bool isOwnCopy = list is not null && ListName().Match(list.Text).Value == list.Text;
        return isOwnCopy && !File.Exists(list?.AsPath) ? list : null;
    }

    private static InputException WouldOverwrite(string foreign) =>
        new($"{foreign} was not written by a sweep, and would be overwritten. Move it, or choose another --out");

    [GeneratedRegex(@"points-[0-9a-f]{16}\.csv")]
    private static partial Regex ListName();
}
