using System.Text.Json;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>The properties of each JSON answer. They are listed in docs/dashboard.md, and are a promise to scripts.</summary>
internal sealed class Answers(LiveSweep live, string folder)
{
    /// <summary>The curves of a point can take seconds of a core, which is lent to one click at a time.</summary>
    private readonly Lock _tracing = new();

    /// <summary>
    /// The count of records at which the sweep was last reported to be over, and those behind the last two maps.
    /// </summary>
    private long? _endedAt, _mapAt, _earlierMapAt;

    /// <summary>
    /// True if the end of the sweep has been sent, with the two maps that a page draws, if any map was ever asked for.
    /// </summary>
    public bool HasShownEnd => _endedAt is { } end && (_mapAt ?? end) == end && (_earlierMapAt ?? end) == end;

    public void ReadAhead(CancellationToken cancellation)
    {
        // The pause lets a request that is waiting have its turn.
        while (live.Look(now => now.IsReading) && !cancellation.IsCancellationRequested)
        {
            Thread.Sleep(1);
        }
    }

    /// <summary>Writes <c>api/sweep</c>.</summary>
    public void WriteSweep(Utf8JsonWriter json) => live.Look(now =>
    {
        JournalFollower follower = now.Follower;
        WriteHead(json, follower, now.IsReading);
        json.WriteString("folder", folder);
        json.WriteSolver(follower.Sweep.Setup);
        json.WriteArray("axes", follower.Axes, axis =>
        {
            json.WriteStartObject();
            json.WriteString("name", axis.Name);
            json.WriteNumberOrNull("count", axis.Values?.Length);
            WriteCoordinates(json, "values", axis.Values is { Length: <= MapAxis.MostChoices } few ? few : []);
            json.WriteEndObject();
        });
        json.WriteArray("columns", follower.Solver.Columns, column => json.WriteStringValue(column.Name));
        json.WritePropertyName("status");
        JsonSerializer.Serialize(json, now.Status, StatusJson.Default.SweepStatus);
        json.WriteNumberOrNull("seconds_silent", now.SecondsSilent);
        json.WriteNumber("damaged_records", follower.DamagedRecords);
        json.WriteArray("corrected", follower.Outdated, outdated =>
        {
            json.WriteStartObject();
            json.WriteNumber("points", outdated.Points);
            json.WriteString("reason", outdated.Reason);
            json.WriteEndObject();
        });

        Field[] fields = SweepViews.ResultFields(follower.Sweep.Points.Columns, []);
        json.WriteArray("problems", follower.Problems.Listed, problem =>
        {
            double[] coordinates = follower.Sweep.Points.CoordinatesAt(problem.Point);
            json.WriteLine(fields, SweepViews.ResultLine(coordinates, problem.Row));
        });
        _endedAt = now.IsReading || now.Status.State == SweepStatus.Running ? null : follower.Last.Value;
    });

    /// <summary>Writes <c>api/map</c>.</summary>
    public void WriteMap(Utf8JsonWriter json, Request query) => live.Look(now =>
    {
        (JournalFollower follower, MapAxis[] axes) = (now.Follower, now.Follower.Axes);
        MapRequest request = MapRequest.Read(query, axes);
        string[] columns = [.. follower.Solver.Columns.Select(column => column.Name)];
        int column = query["column"]?.Choose(columns) ?? Array.IndexOf(columns, follower.Solver.MainColumn);
        View view = follower.Map(request);
        bool whole = follower.Fill(view, now.Pause) && !now.IsReading;

        WriteHead(json, follower, !whole);
        json.WriteString("column", columns[column]);
        json.WriteString("x_axis", axes[request.X].Name);
        json.WriteString("y_axis", axes[request.Y].Name);
        json.WriteStartObject("held");
        foreach (int axis in Enumerable.Range(0, axes.Length).Except([request.X, request.Y]))
        {
            if (axes[axis].Values is null && follower.Sweep.Points is PointList list)
            {
                IEnumerable<double> values = view.Sample.Points.Select(point => list.TypedAt((int)point)[axis]);
                WriteCoordinates(json, axes[axis].Name, values);
            }
            else
            {
                json.WritePropertyName(axes[axis].Name);
                WriteCoordinate(json, request.Ranges[axis].Min);
            }
        }

        json.WriteEndObject();
        json.WriteBoolean("grid", follower.Sweep.Points is Grid);
        json.WriteNumber("total", view.Sample.Total);
        WriteCoordinates(json, "x", view.Sample.X);
        WriteCoordinates(json, "y", view.Sample.Y);
        Row?[] rows = Array.ConvertAll(view.Sample.Points, view.Rows.RowOf);
        json.WriteNumbers("values", rows.Select(row => row?.Values[column] ?? double.NaN));
        json.WriteArray("statuses", rows, row => json.WriteStringValue(row?.Status.Name()));
        (_earlierMapAt, _mapAt) = (_mapAt, whole ? follower.Last.Value : -1);
    });

    /// <summary>Writes <c>api/point</c>.</summary>
    public void WritePoint(Utf8JsonWriter json, Request query, CancellationToken cancellation)
    {
        const string WaitingTimeKey = "waiting_time";
        (Sweep sweep, long point, Solution? solution) = live.Look(now =>
        {
            long point = Find(now.Follower, query.Without(key => key == WaitingTimeKey));
            View view = now.Follower.Point(point);
            bool whole = now.Follower.Fill(view, now.Pause) && !now.IsReading;
            WriteHead(json, now.Follower, !whole);
            return (now.Follower.Sweep, point, whole ? view.Rows.SolutionOf(point) : null);
        });

        Solver solver = sweep.Setup.CreateSolver();
        double waitingTime = WaitingTime.Read(query[WaitingTimeKey], solver);
        json.WritePropertyName("row");
        if (solution is null)
        {
            json.WriteNullValue();
        }
        else
        {
            Field[] fields = SweepViews.ResultFields(sweep.Points.Columns, solver.Columns);
            json.WriteLine(fields, SweepViews.ResultLine(sweep.Points.CoordinatesAt(point), solution.Row));
        }

        IReadOnlyList<double[]> lines = [];
        if (solution is { Row.Status: not (Status.Failed or Status.Unstable) })
        {
            lock (_tracing)
            {
                Solution asked = solution with { WaitingTime = waitingTime, Cancellation = cancellation };
                lines = solver.Curves(asked, times: null);
            }
        }

        json.WriteStartObject("curves");
        foreach ((int i, string name) in solver.CurveColumns.Index())
        {
            json.WriteNumbers(name, lines.Select(line => line[i]));
        }

        json.WriteEndObject();
        json.WriteNumberOrNull(WaitingTimeKey, solver.LatestWaitingTime is null ? null : waitingTime);
        double[] coordinates = sweep.Points.PointAt(point);
        json.WriteArray("pictures", solver.Pictures, picture => WritePicture(json, picture, coordinates));
    }

    private static void WritePicture(Utf8JsonWriter json, CurvePicture picture, double[] point)
    {
        json.WriteStartObject();
        json.WriteString("name", picture.Name);
        json.WriteString("x", picture.X);
        json.WriteArray("y", picture.Y, json.WriteStringValue);
        json.WriteBoolean("has_waiting_time", picture.HasWaitingTime);
        if (picture.Guide(point) is { } guide)
        {
            json.WriteStartObject("guide");
            json.WriteString("label", guide.Label);
            json.WriteNumber("intercept", guide.Intercept);
            json.WriteNumber("slope", guide.Slope);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    private static long Find(JournalFollower follower, Request query)
    {
        PointSet points = follower.Sweep.Points;
        query.RefuseOthersThan([.. follower.Axes.Select(axis => axis.Name)]);
        double[] values =
        [
            .. follower.Axes.Select((axis, place) => query.Coordinate(axis.Name) ?? Unnamed(axis, points.Axes[place])),
        ];
        long point = points.Frame.Allows(values) ? MapAxis.Find(points, values) : -1;
        return point >= 0 ? point : throw new InputException("the sweep has no such point");
    }

    /// <summary>The coordinate on an axis that a query leaves out, as the page does where a row has null.</summary>
    private static double Unnamed(MapAxis shown, Axis axis)
    {
        if (shown.Values is [var only])
        {
            return only;
        }

        bool mayBeEmpty = axis.AllowsNone || axis.Needs is not null || axis.Allows(double.PositiveInfinity);
        return mayBeEmpty
            ? axis.ParseOne(axis.WhenAbsent ?? "inf")
            : throw new InputException($"{shown.Name} is missing");
    }

    private static void WriteCoordinates(Utf8JsonWriter json, string name, IEnumerable<double> values) =>
        json.WriteArray(name, values, value => WriteCoordinate(json, value));

    /// <summary>JSON has no number for "none" and "inf", so they are the words that a query takes.</summary>
    private static void WriteCoordinate(Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value + 0.0);
        }
        else
        {
            json.WriteStringValue(Axis.Format(value));
        }
    }

    private static void WriteHead(Utf8JsonWriter json, JournalFollower follower, bool reading)
    {
        json.WriteString("id", follower.Id);
        json.WriteNumber("records", follower.Last.Value);
        json.WriteBoolean("reading", reading);
    }
}
