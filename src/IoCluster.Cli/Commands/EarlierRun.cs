using IoCluster.Cli.Display;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;

namespace IoCluster.Cli.Commands;

/// <summary>What a sweep gives up of the last run in its folder. People seldom mean to, so they are told.</summary>
internal static class EarlierRun
{
    private const int LongestAxisShown = 200;

    public static IReadOnlyList<string> Notes(Catalog catalog, SweepFolder folder, Sweep sweep, Request request)
    {
        List<string> notes = [.. LeftOut(catalog, folder, sweep)];
        if (request["listen"] is null && SweepStatus.Read(folder.StatusFile)?.WorkerOptions is [_, ..] options)
        {
            notes.Add($"note: the last run let workers join, and this one does not. For that, add: {Phrases.Words(options)}");
        }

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

        foreach (GridAxis old in before.GridAxes)
        {
            GridAxis? axis = grid.GridAxes.FirstOrDefault(axis => axis.Axis.Name == old.Axis.Name);
            int dropped = axis is null ? 0 : axis.Name == old.Name ? old.Values.Except(axis.Values).Count() : old.Length;
            if (dropped > 0)
            {
                string text = earlier.TextOf(old.Name) ?? Axis.Format(old.Values[0]);
                string spelling = text.Length > LongestAxisShown ? "" : $": {Phrases.Words($"--{old.Name}", text)}";
                string values = $"{Phrases.Count(dropped)} of {Phrases.Count(old.Length, "earlier value")} of {old.Name}";
                yield return $"note: this table leaves out {values}, " +
                    $"whose results stay stored. To keep them, give the earlier axis with any new values after a comma{spelling}";
            }
        }
    }

    /// <summary>The folder's sweep, if it is another one than this and is a grid.</summary>
    private static Sweep? Read(Catalog catalog, SweepFolder folder, Sweep sweep)
    {
        try
        {
            Request? earlier = folder.HoldsSweep ? folder.ReadRequest(catalog) : null;
            return earlier is null || earlier[Sweep.PointsKey] is not null || SweepFile.Format(earlier.Entries) == sweep.FileText
                ? null
                : Sweep.From(catalog, earlier);
        }
        catch (InputException)
        {
            // It is about to be replaced, so it need not be sound.
            return null;
        }
    }
}
