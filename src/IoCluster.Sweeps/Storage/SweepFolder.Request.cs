using System.IO.Hashing;
using System.Text.RegularExpressions;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Storage;

// The files that say what was last asked for: the sweep file, its list of points, and its refined axes.
internal sealed partial class SweepFolder
{
    /// <summary>What was last asked for.</summary>
    /// <param name="catalog">The solvers.</param>
    /// <param name="keys">The keys that its file may have, if there are more than those that define a sweep.</param>
    public Request ReadRequest(Catalog catalog, IReadOnlyCollection<string>? keys = null) =>
        FindRequest(catalog, keys) ?? throw NoSweep();

    /// <summary>The same, or null if the sweep file is missing or says nothing.</summary>
    public Request? FindRequest(Catalog catalog, IReadOnlyCollection<string>? keys = null)
    {
        // Reading the marker refuses a folder of a newer format.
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
        if (!round.StartsWith(RoundHeading(), StringComparison.Ordinal))
        {
            return null;
        }

        Sweep refined = Sweep.From(catalog, sweep.Definition.OverriddenBy(axes));
        return sweep with { Points = refined.Points };
    }

    public void SaveRound(Sweep sweep)
    {
        Entry EntryOf(GridAxis axis) => new(axis.Name, string.Join(", ", axis.Values.Select(Axis.Format)), RoundFile);
        IEnumerable<Entry> axes = ((Grid)sweep.Points).GridAxes.Select(EntryOf);
        AtomicFile.WriteOwn(RoundFile, RoundHeading() + SweepFile.Format(axes));
    }

    /// <summary>The first line of the refined axes has a hash of the sweep file, which may be edited later.</summary>
    private string RoundHeading() =>
        $"# What --refine has made of the sweep {XxHash3.HashToUInt64(File.ReadAllBytes(RequestFile)):x16}\n";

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
            listFile = In(list.FileName);
            AtomicFile.RemoveLeftovers(listFile);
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
        if (request[Sweep.PointsKey] is not { } list)
        {
            return null;
        }

        bool isOwnCopy = ListName().Match(list.Text).Value == list.Text;
        return isOwnCopy && !File.Exists(list.AsPath) ? list : null;
    }

    /// <summary>The name under which a folder keeps its own copy of a list of points.</summary>
    [GeneratedRegex(@"points-[0-9a-f]{16}\.csv")]
    private static partial Regex ListName();
}
