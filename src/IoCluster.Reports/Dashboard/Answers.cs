using System.Text.Json;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// The properties of each JSON answer. They are listed in docs/dashboard.md, and are a promise to scripts.
/// </summary>
internal sealed class Answers(LiveSweep live, SweepSource source)
{
    /// <summary>The curves of a point can take seconds of a core, which is lent to one click at a time.</summary>
    private readonly Lock _tracing = new();

    public void ReadAhead(CancellationToken cancellation)
    {
        // The pause lets a request that is waiting have its turn.
        while (live.Look(now => now.IsReading) && !cancellation.IsCancellationRequested)
        {
            Thread.Sleep(1);
        }
    }

    /// <summary>Writes <c>api/sweep</c>. Returns the count of records if the sweep is over, and else null.</summary>
    public long? WriteSweep(Utf8JsonWriter json) => live.Look(now =>
    {
        JournalFollower follower = now.Follower;
        WriteHead(json, follower, now.IsReading);
        json.WriteString("folder", source.Folder.Path);
        json.WriteSolver(follower.Sweep.Setup);
        json.WriteArray("axes", follower.Axes, axis =>
        {
            json.WriteStartObject();
            json.WriteString("name", axis.Name);
            json.WriteNumberOrNull("count", axis.Values?.Length);
            json.WriteCoordinates("values", axis.Values is { Length: <= MapAxis.MostChoices } few ? few : []);
            json.WriteCoordinates("ends", [axis.Ends.Min, axis.Ends.Max]);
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
        json.WriteString("points_file", follower.ListFile);
        WriteCommands(json, now.Status);
        WriteLine(json, source.ReadLine());
        bool isOver = !now.IsReading && now.Status.State != SweepStatus.Running;
        return isOver ? follower.Last.Value : (long?)null;
    });

    /// <summary>Writes <c>api/map</c>. Returns the count of records behind it, or −1 if it is not complete.</summary>
    public long WriteMap(Utf8JsonWriter json, Request query) => live.Look(now =>
    {
        JournalFollower follower = now.Follower;
        MapRequest request = MapRequest.Read(query, follower.Axes);
        string[] columns = [.. follower.Solver.Columns.Select(column => column.Name)];
        int column = query["column"]?.Choose(columns) ?? Array.IndexOf(columns, follower.Solver.MainColumn);
        View view = follower.Map(request);
        bool whole = follower.Fill(view, now.Pause) && !now.IsReading;

        WriteHead(json, follower, !whole);
        new MapAnswer(follower, request, view, column).Write(json);
        return whole ? follower.Last.Value : -1;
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
        WriteRow(json, sweep, solver, point, solution?.Row);
        solution = solution is { Row.Status: Status.Failed or Status.Unstable } ? null : solution;

        IReadOnlyList<double[]> lines = [];
        if (solution is not null)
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
        WriteSamples(json, solver, solution);
    }

    /// <summary>JSON has no infinity, so the columns in which the row has one are named beside it.</summary>
    private static void WriteRow(Utf8JsonWriter json, Sweep sweep, Solver solver, long point, Row? row)
    {
        Field[] fields = SweepViews.ResultFields(sweep.Points.Columns, solver.Columns);
        Cell[] line = row is null ? [] : SweepViews.ResultLine(sweep.Points.CoordinatesAt(point), row);
        json.WritePropertyName("row");
        if (row is null)
        {
            json.WriteNullValue();
        }
        else
        {
            json.WriteLine(fields, line);
        }

        bool IsInfinite(int column) => double.IsPositiveInfinity(line[column].Number);
        IEnumerable<int> infinite = Enumerable.Range(0, line.Length).Where(IsInfinite);
        json.WriteArray("infinite", infinite, i => json.WriteStringValue(fields[i].Name));
    }

    private static void WriteLine(Utf8JsonWriter json, ListLine? line)
    {
        json.WritePropertyName("listed");
        if (line is null)
        {
            json.WriteNullValue();
            return;
        }

        json.WriteStartObject();
        json.WriteString("state", line.State);
        json.WriteNumberOrNull("priority", line.Priority);
        json.WriteString("reason", line.Reason);
        json.WriteEndObject();
    }

    private void WriteCommands(Utf8JsonWriter json, SweepStatus status)
    {
        json.WriteStartObject("commands");
        json.WriteString("dashboard", source.Command("dashboard", []));
        json.WriteString("resume", source.Command("sweep", status.WorkerOptions ?? []));
        json.WriteString("retry", source.Command("sweep", ["--retry", .. status.WorkerOptions ?? []]));
        json.WriteEndObject();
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

    /// <summary>The solver's sample columns, if the point has few enough samples to draw.</summary>
    private static void WriteSamples(Utf8JsonWriter json, Solver solver, Solution? solution)
    {
        const int MostSamples = 10_000;
        IReadOnlyList<double[]> lines = solution is { Runs.Count: <= MostSamples } ? solver.Samples(solution) : [];
        json.WriteStartObject("samples");
        foreach ((int i, string name) in solver.SampleColumns.Index())
        {
            json.WriteNumbers(name, lines.Select(line => line[i]));
        }

        json.WriteEndObject();
    }

    private static void WriteHead(Utf8JsonWriter json, JournalFollower follower, bool reading)
    {
        json.WriteString("id", follower.Id);
        json.WriteNumber("records", follower.Last.Value);
        json.WriteBoolean("reading", reading);
    }
}
