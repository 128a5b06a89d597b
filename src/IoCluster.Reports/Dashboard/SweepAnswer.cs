using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>The answer of <c>api/sweep</c>: what the sweep asks for, and how far it is.</summary>
internal sealed record SweepAnswer(
    string Id,
    long Records,
    bool Reading,
    string Folder,
    string Model,
    string Method,
    int Revision,
    IReadOnlyDictionary<string, string> Settings,
    AxisEntry[] Axes,
    string[] Columns,
    SweepStatus Status,
    double? SecondsSilent,
    int DamagedRecords,
    CorrectedEntry[] Corrected,
    JsonLine[] Problems,
    string? PointsFile,
    ShellCommands Commands,
    ListedEntry? Listed)
{
    public static SweepAnswer Of(Moment now, SweepSource source)
    {
        JournalFollower follower = now.Follower;
        SolverSetup setup = follower.Sweep.Setup;
        ListLine? line = source.ReadLine();
        return new SweepAnswer(
            Id: follower.Id,
            Records: follower.Last.Value,
            Reading: now.IsReading,
            Folder: source.Folder.Path,
            Model: setup.Kind.Model,
            Method: setup.Kind.Method,
            Revision: setup.Kind.Revision,
            Settings: Json.SettingsOf(setup),
            Axes: [.. follower.Axes.Select(AxisEntry.Of)],
            Columns: [.. follower.Solver.Columns.Select(column => column.Name)],
            Status: now.Status,
            SecondsSilent: now.SecondsSilent,
            DamagedRecords: follower.DamagedRecords,
            Corrected: [.. follower.Outdated.Select(outdated => new CorrectedEntry(outdated.Points, outdated.Reason))],
            Problems: [.. ProblemsOf(follower)],
            PointsFile: follower.ListFile,
            Commands: ShellCommands.Of(source, now.Status.WorkerOptions ?? []),
            Listed: line is null ? null : new ListedEntry(line.State, line.Priority, line.Reason));
    }

    /// <summary>Rows that are not ok, each with its coordinates, status and message but without its values.</summary>
    private static IEnumerable<JsonLine> ProblemsOf(JournalFollower follower)
    {
        PointSet points = follower.Sweep.Points;
        Field[] fields = SweepViews.ResultFields(points.Columns, values: []);
        foreach ((long point, Row row) in follower.Problems.Listed)
        {
            yield return JsonLine.Of(fields, SweepViews.ResultLine(points.CoordinatesAt(point), row));
        }
    }
}

/// <summary>An axis of the sweep.</summary>
/// <param name="Name">Its column.</param>
/// <param name="Count">How many values it has, or null for an axis of a list that has too many to count.</param>
/// <param name="Values">The values, or none if they are too many for a menu.</param>
/// <param name="Ends">The lowest and the highest value.</param>
internal sealed record AxisEntry(string Name, int? Count, Coordinate[] Values, Coordinate[] Ends)
{
    public static AxisEntry Of(MapAxis axis)
    {
        double[] menu = axis.Values is { Length: <= MapAxis.MostChoices } ? axis.Values : [];
        double[] ends = [axis.Ends.Min, axis.Ends.Max];
        return new AxisEntry(axis.Name, axis.Values?.Length, Coordinate.Of(menu), Coordinate.Of(ends));
    }
}

/// <summary>A number of points that a later revision of the solver computes again, and why it does.</summary>
internal sealed record CorrectedEntry(long Points, string Reason);

/// <summary>What the list that shows this sweep says of it.</summary>
internal sealed record ListedEntry(string State, int? Priority, string? Reason);

/// <summary>The commands that the page advises, ready to be pasted into a shell.</summary>
internal sealed record ShellCommands(string Dashboard, string Resume, string Retry)
{
    public static ShellCommands Of(SweepSource source, IReadOnlyList<string> workerOptions) => new(
        Dashboard: source.Command("dashboard", []),
        Resume: source.Command("sweep", workerOptions),
        Retry: source.Command("sweep", ["--retry", .. workerOptions]));
}
