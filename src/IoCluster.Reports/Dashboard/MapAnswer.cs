using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>The answer of <c>api/map</c>: one column on the points of a map.</summary>
internal sealed record MapAnswer(
    string Id,
    long Records,
    bool Reading,
    string Column,
    string XAxis,
    string YAxis,
    IReadOnlyDictionary<string, object> Held,
    bool Grid,
    long Total,
    Coordinate[] X,
    Coordinate[] Y,
    double[] Values,
    string?[] Statuses,
    int[] Infinite,
    double[] Errors,
    int Lines,
    int LinesWithValues,
    TransitionLine? Transition)
{
    /// <summary>More points than this leave no room for error bars, and their errors would double the answer.</summary>
    private const int MostWithErrors = 8000;

    public static MapAnswer Of(Moment now, Request query)
    {
        JournalFollower follower = now.Follower;
        PointSet points = follower.Sweep.Points;
        MapRequest request = MapRequest.Read(query, follower.Axes);
        string[] columns = [.. follower.Solver.Columns.Select(column => column.Name)];
        int column = query["column"]?.Choose(columns) ?? Array.IndexOf(columns, follower.Solver.MainColumn);
        View view = follower.Map(request);
        bool isComplete = now.Fill(view);

        // A level is a value of the vertical axis, and the points at one level are a line of the map.
        double[] levels = [.. view.Sample.Y.Distinct().Order()];
        double[] levelsWithValues = LevelsWithValues(view, column);
        MapSample sample = view.Sample;
        if (request.Lines is { } most && levels.Length > most)
        {
            // None of the few lines that are wanted is spent on a level that has nothing to draw.
            double[] candidates = levelsWithValues.Length > 0 ? levelsWithValues : levels;
            sample = sample.OnLines(MapSample.Spread(candidates, most));
        }

        Row?[] rows = Array.ConvertAll(sample.Points, view.Rows.RowOf);
        double[] ValuesOf(int place) => Array.ConvertAll(rows, row => row?.Values[place] ?? double.NaN);
        double[] values = ValuesOf(column);
        int errorColumn = follower.Solver.PlaceOf($"{columns[column]}_error");
        bool showsErrors = errorColumn >= 0 && rows.Length <= MostWithErrors;
        return new MapAnswer(
            Id: follower.Id,
            Records: follower.Last.Value,
            Reading: !isComplete,
            Column: columns[column],
            XAxis: follower.Axes[request.X].Name,
            YAxis: follower.Axes[request.Y].Name,
            Held: OtherAxes(follower, request, sample),
            Grid: points is Grid,
            Total: sample.Total,
            X: Coordinate.Of(sample.X),
            Y: Coordinate.Of(sample.Y),
            Values: values,
            Statuses: Array.ConvertAll(rows, row => row?.Status.Name()),
            Infinite: [.. Enumerable.Range(0, values.Length).Where(i => double.IsPositiveInfinity(values[i]))],
            Errors: showsErrors ? ValuesOf(errorColumn) : [],
            Lines: levels.Length,
            LinesWithValues: levelsWithValues.Length,
            Transition: request.Lines is null ? TransitionLine.Find(points, request, view.Sample) : null);
    }

    private static double[] LevelsWithValues(View view, int column)
    {
        bool HasValue(long point) => view.Rows.RowOf(point) is { } row && double.IsFinite(row.Values[column]);
        HashSet<double> levels = [];
        foreach ((int index, long point) in view.Sample.Points.Index())
        {
            double level = view.Sample.LevelOf(index);
            if (!levels.Contains(level) && HasValue(point))
            {
                levels.Add(level);
            }
        }

        return [.. levels.Order()];
    }

    /// <summary>
    /// For each axis that is not drawn, the coordinate at which it is held. If an axis of a list is not held, it has an
    /// array with the coordinate of each point.
    /// </summary>
    private static OrderedDictionary<string, object> OtherAxes(
        JournalFollower follower, MapRequest request, MapSample sample)
    {
        OrderedDictionary<string, object> others = [];
        foreach (int axis in Enumerable.Range(0, follower.Axes.Length).Except([request.X, request.Y]))
        {
            string name = follower.Axes[axis].Name;
            if (!request.Holds(axis) && follower.Sweep.Points is PointList list)
            {
                others[name] = Coordinate.Of(sample.Points.Select(point => list.TypedAt((int)point)[axis]));
            }
            else
            {
                others[name] = new Coordinate(request.Ranges[axis].Min);
            }
        }

        return others;
    }
}
