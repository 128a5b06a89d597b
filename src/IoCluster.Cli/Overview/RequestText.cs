using IoCluster.Cli.Display;
using IoCluster.Cluster;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Overview;

/// <summary>What a sweep computes: its solver, axes and settings, each under the name of its option.</summary>
internal static class RequestText
{
    /// <summary>A value is cut short after so many letters. <c>--history</c> has all of it.</summary>
    private const int Longest = 80;

    public static string Of(Catalog catalog, StoredSweep stored)
    {
        try
        {
            Request request = stored.FindRequest() ?? throw stored.Folder.NoSweep();
            SolverKind kind = catalog.Choose(request);
            Entry? list = request[Sweep.PointsKey];
            IEnumerable<string[]> points = list is null ? AxisLines(Sweep.From(catalog, request)) : [ListLine(list)];
            string[][] solver = [[Catalog.ModelKey, kind.Model], [Catalog.MethodKey, kind.Method]];
            return Phrases.Columns([.. solver, .. points, .. SettingLines(kind, request)]);
        }
        catch (InputException fault)
        {
            // A running sweep does not depend on its file, so its progress is still worth showing.
            return $"Its request cannot be shown: {fault.Message}";
        }
    }

    /// <summary>A list may have millions of rows, so only its header is read.</summary>
    private static string[] ListLine(Entry list)
    {
        string? header = File.Exists(list.AsPath) ? File.ReadLines(list.AsPath).FirstOrDefault() : null;
        string axes = header is null ? "" : $" of {Short(header.Replace(",", ", "))}";
        return [Sweep.PointsKey, $"a list{axes} ({list.Text})"];
    }

    private static IEnumerable<string[]> AxisLines(Sweep sweep)
    {
        foreach (GridAxis axis in ((Grid)sweep.Points).GridAxes)
        {
            string text = Short(sweep.TextOf(axis.Name) ?? Axis.Format(axis.Values[0]));
            bool mayGrow = sweep.Refinement is not null && axis.Axis.IsRefined;
            bool isCounted = axis.Length > 1 && !mayGrow;
            yield return [axis.Name, isCounted ? $"{text} ({Phrases.Count(axis.Length, "value")})" : text];
        }
    }

    /// <summary>The solver's settings, with their defaults, and then whatever else was asked for.</summary>
    private static IEnumerable<string[]> SettingLines(SolverKind kind, Request request)
    {
        var setup = new SolverSetup(kind, request.Entries.ToDictionary(entry => entry.Key, entry => entry.Text));
        foreach ((string name, string value) in setup.Values)
        {
            yield return [name, Short(request[name]?.Text ?? value)];
        }

        string[] shown = [Catalog.ModelKey, Catalog.MethodKey, Sweep.PointsKey, .. kind.Parameters.Select(p => p.Name)];
        foreach (Entry other in request.Without(shown.Contains).Entries)
        {
            yield return [other.Key, Short(other.Text)];
        }
    }

    private static string Short(string text) => text.Length <= Longest ? text : $"{text[..(Longest - 4)]} ...";
}
