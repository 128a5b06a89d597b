using IoCluster.Cli.Display;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Sweeping;

/// <summary>
/// Notes on what a request gives up of the one that its folder had before. People seldom mean to give anything up, so
/// they are told.
/// </summary>
internal static class RequestNotes
{
    private const int LongestAxisShown = 200;

    public static List<string> Of(Catalog catalog, SweepFolder folder, Sweep sweep, Request request)
    {
        List<string> notes = OnResults(catalog, folder, sweep);
        if (request["listen"] is null && SweepStatus.Read(folder.StatusFile)?.WorkerOptions is { Count: > 0 } options)
        {
            string words = Phrases.Words(options);
            notes.Add($"note: workers could join the last time, but cannot now. To let them, add: {words}");
        }

        return notes;
    }

    /// <summary>The notes that hold in a queue too, since they are not about workers.</summary>
    public static List<string> OnResults(Catalog catalog, SweepFolder folder, Sweep sweep)
    {
        List<string> notes = [.. LeftOut(catalog, folder, sweep)];
        if (sweep.Setup.CreateSolver().Caveat is { } caveat)
        {
            string command = Phrases.Command(["sweep", folder.Path, .. caveat.Remedy]);
            notes.Add($"note: {caveat.Fault}. To compute them again without that, run: {command}");
        }

        return notes;
    }

    private static IEnumerable<string> LeftOut(Catalog catalog, SweepFolder folder, Sweep sweep)
    {
        if (sweep.Points is not Grid today)
        {
            return [];
        }

        Sweep? earlier = ReadEarlier(catalog, folder, sweep);
        if (earlier?.Points is not Grid before)
        {
            return [];
        }

        // Where one point can be written in several ways, the axes cannot be compared one by one.
        bool hasSpellings = before.Axes.Concat(today.Axes).Any(axis => axis.Spellings is not null);
        return hasSpellings ? NotesOnRows(earlier, before, today) : NotesOnAxes(earlier, before, today);
    }

    private static IEnumerable<string> NotesOnRows(Sweep earlier, Grid before, Grid today)
    {
        long missing = RowsLeftOut(before, today);
        if (missing > 0)
        {
            string rows = $"{Phrases.Count(missing)} of {Phrases.Count(before.RowCount, "earlier row")}";
            yield return $"note: this table leaves out {rows}, whose results stay stored. To keep them, give the " +
                $"earlier axes with any new values after a comma{Spelled(earlier, before.GridAxes)}";
        }
    }

    private static IEnumerable<string> NotesOnAxes(Sweep earlier, Grid before, Grid today)
    {
        foreach (GridAxis old in before.GridAxes)
        {
            int missing = ValuesLeftOut(old, today);
            if (missing > 0)
            {
                string values = $"{Phrases.Count(missing)} of {Phrases.Count(old.Length, "earlier value")}";
                yield return $"note: this table leaves out {values} of {old.Name}, whose results stay stored. To " +
                    $"keep them, give the earlier axis with any new values after a comma{Spelled(earlier, [old])}";
            }
        }
    }

    private static int ValuesLeftOut(GridAxis old, Grid today)
    {
        GridAxis? axis = today.GridAxes.FirstOrDefault(each => each.Axis.Name == old.Axis.Name);
        if (axis is null)
        {
            return 0;
        }

        // An axis may now be given on another scale, as epsilon in place of T. Then none of its values counts as kept.
        return axis.Name == old.Name ? old.Values.Except(axis.Values).Count() : old.Length;
    }

    private static long RowsLeftOut(Grid before, Grid today)
    {
        var kept = new Marks();
        foreach (Moved moved in new GridMapping(before.Typed, before.Frame, today).Map(before.Rows))
        {
            if (today.IsRow(moved.Today))
            {
                kept.Set(moved.Earlier, true);
            }
        }

        return before.RowCount - kept.CountIn(before.Rows);
    }

    /// <summary>The options that gave these axes, after a colon, or nothing if they are too long to show.</summary>
    private static string Spelled(Sweep earlier, IEnumerable<GridAxis> axes)
    {
        string[] Option(GridAxis axis) => [$"--{axis.Name}", earlier.TextOf(axis.Name) ?? Axis.Format(axis.Values[0])];
        string[] words = [.. axes.SelectMany(Option)];
        return words.Any(word => word.Length > LongestAxisShown) ? "" : $": {Phrases.Words(words)}";
    }

    /// <summary>The folder's sweep, if it is another one than this and is a grid.</summary>
    private static Sweep? ReadEarlier(Catalog catalog, SweepFolder folder, Sweep sweep)
    {
        try
        {
            Request? earlier = folder.HoldsSweep ? folder.ReadRequest(catalog) : null;
            if (earlier is null || earlier[Sweep.PointsKey] is not null)
            {
                return null;
            }

            bool isSame = SweepFile.Format(earlier.Entries) == sweep.FileText;
            return isSame ? null : Sweep.From(catalog, earlier);
        }
        catch (InputException)
        {
            // The earlier request is about to be replaced, so it need not be valid.
            return null;
        }
    }
}
