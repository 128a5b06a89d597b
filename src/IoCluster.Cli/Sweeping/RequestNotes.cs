using IoCluster.Cli.Display;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Sweeping;

/// <summary>What a sweep gives up of the last run in its folder. People seldom mean to, so they are told.</summary>
internal static class RequestNotes
{
    private const int LongestAxisShown = 200;

    public static IReadOnlyList<string> Of(Catalog catalog, SweepFolder folder, Sweep sweep, Request request)
    {
        List<string> notes = [.. OnResults(catalog, folder, sweep)];
        if (request["listen"] is null && SweepStatus.Read(folder.StatusFile)?.WorkerOptions is [_, ..] options)
        {
            string words = Phrases.Words(options);
            notes.Add($"note: the last run let workers join, and this one does not. For that, add: {words}");
        }

        return notes;
    }

    /// <summary>Those notes that hold however the sweep is run.</summary>
    public static IReadOnlyList<string> OnResults(Catalog catalog, SweepFolder folder, Sweep sweep)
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
        if (sweep.Points is not Grid grid || Read(catalog, folder, sweep) is not { Points: Grid before } earlier)
        {
            yield break;
        }

        // The same model can stand under other values, so its axes cannot be compared one by one.
        if (before.Axes.Concat(grid.Axes).Any(axis => axis.Spellings is not null))
        {
            long missing = RowsLeftOut(before, grid);
            if (missing > 0)
            {
                string rows = $"{Phrases.Count(missing)} of {Phrases.Count(before.RowCount, "earlier row")}";
                yield return $"note: this table leaves out {rows}, whose results stay stored. To keep them, give the "
                    + $"earlier axes with any new values after a comma{Spelled(earlier, before.GridAxes)}";
            }

            yield break;
        }

        foreach (GridAxis old in before.GridAxes)
        {
            GridAxis? axis = grid.GridAxes.FirstOrDefault(axis => axis.Axis.Name == old.Axis.Name);
            int dropped = 0;
            if (axis is not null)
            {
                dropped = axis.Name == old.Name ? old.Values.Except(axis.Values).Count() : old.Length;
            }

            if (dropped > 0)
            {
                string spelling = Spelled(earlier, [old]);
                string earlierValues = Phrases.Count(old.Length, "earlier value");
                string values = $"{Phrases.Count(dropped)} of {earlierValues} of {old.Name}";
                yield return $"note: this table leaves out {values}, " +
                    "whose results stay stored. To keep them, " +
                    $"give the earlier axis with any new values after a comma{spelling}";
            }
        }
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
    private static Sweep? Read(Catalog catalog, SweepFolder folder, Sweep sweep)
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
