using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>Finds the point that was clicked on, and gathers its row, its curves and its samples.</summary>
internal sealed class PointReader(LiveSweep live)
{
    private const string WaitingTimeKey = "waiting_time";

    /// <summary>A point with more samples than this is shown without them, since they are too many to draw.</summary>
    private const int MostSamples = 10_000;

    /// <summary>The curves of a point can take seconds of a core, so one click is served at a time.</summary>
    private readonly Lock _computing = new();

    public PointAnswer Read(Request query, CancellationToken cancellation)
    {
        // Only the search holds the sweep's lock, so that other requests do not wait for the curves.
        Found found = live.Look(now => Search(now, query.Without(key => key == WaitingTimeKey)));
        PointSet points = found.Sweep.Points;
        Solver solver = found.Sweep.Setup.CreateSolver();
        double waitingTime = WaitingTime.Read(query[WaitingTimeKey], solver);

        JsonLine? row = null;
        IReadOnlyList<double[]> curves = [];
        IReadOnlyList<double[]> samples = [];
        if (found.Solution is { } solution)
        {
            Field[] fields = SweepViews.ResultFields(points.Columns, solver.Columns);
            row = JsonLine.Of(fields, SweepViews.ResultLine(points.CoordinatesAt(found.Point), solution.Row));
            if (SweepViews.HasCurves(solution.Row))
            {
                curves = CurvesOf(solver, solution with { WaitingTime = waitingTime, Cancellation = cancellation });
                samples = solution.Runs.Count <= MostSamples ? solver.Samples(solution) : [];
            }
        }

        double[] point = points.PointAt(found.Point);
        return new PointAnswer(
            Id: found.Id,
            Records: found.Records,
            Reading: !found.IsComplete,
            Row: row,
            Infinite: row is null ? [] : InfiniteColumns(row),
            Curves: ByColumn(solver.CurveColumns, curves),
            WaitingTime: solver.LatestWaitingTime is null ? null : waitingTime,
            Pictures: [.. solver.Pictures.Select(picture => PictureEntry.Of(picture, point))],
            Samples: ByColumn(solver.SampleColumns, samples));
    }

    private static Found Search(Moment now, Request query)
    {
        JournalFollower follower = now.Follower;
        long point = NumberOf(follower, query);
        View view = follower.Point(point);
        bool isComplete = now.Fill(view);
        Solution? solution = isComplete ? view.Rows.SolutionOf(point) : null;
        return new Found(follower.Id, follower.Last.Value, isComplete, follower.Sweep, point, solution);
    }

    /// <summary>The number of the point whose coordinates a query gives.</summary>
    private static long NumberOf(JournalFollower follower, Request query)
    {
        PointSet points = follower.Sweep.Points;
        query.RefuseOthersThan([.. follower.Axes.Select(axis => axis.Name)]);
        double ValueOn(MapAxis axis, int place) => query.Coordinate(axis.Name) ?? Unnamed(axis, points.Axes[place]);
        double[] values = [.. follower.Axes.Select(ValueOn)];
        long point = points.Frame.Allows(values) ? MapAxis.Find(points, values) : -1;
        return point >= 0 ? point : throw new InputException("the sweep has no such point");
    }

    /// <summary>The coordinate on an axis that a query leaves out, as the page does where a row has null.</summary>
    private static double Unnamed(MapAxis shown, Axis axis)
    {
        if (shown.Values is { Length: 1 })
        {
            return shown.Values[0];
        }

        bool mayBeEmpty = axis.AllowsNone || axis.Needs is not null || axis.Allows(double.PositiveInfinity);
        if (!mayBeEmpty)
        {
            throw new InputException($"{shown.Name} is missing");
        }

        return axis.ParseOne(axis.WhenAbsent ?? "inf");
    }

    private static string[] InfiniteColumns(JsonLine row) =>
        [.. row.Keys.Where(column => double.IsPositiveInfinity(row[column].Number))];

    /// <summary>Turns lines of numbers into an array for each column.</summary>
    private static OrderedDictionary<string, double[]> ByColumn(
        IReadOnlyList<string> names, IReadOnlyList<double[]> lines)
    {
        OrderedDictionary<string, double[]> columns = [];
        foreach ((int place, string name) in names.Index())
        {
            columns[name] = [.. lines.Select(line => line[place])];
        }

        return columns;
    }

    private IReadOnlyList<double[]> CurvesOf(Solver solver, Solution solution)
    {
        lock (_computing)
        {
            return solver.Curves(solution, times: null);
        }
    }

    /// <summary>What the journal held of a point at one moment. The solution is null if it had no row.</summary>
    private sealed record Found(string Id, long Records, bool IsComplete, Sweep Sweep, long Point, Solution? Solution);
}
