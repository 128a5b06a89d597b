using System.Text.Json;
using IoCluster.Physics;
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
        WriteArray(json, "axes", follower.Axes, axis =>
        {
            json.WriteStartObject();
            json.WriteString("name", axis.Name);
            WriteNumber(json, "count", axis.Values?.Length);
            WriteNumbers(json, "values", axis.Values is { Length: <= MapAxis.MostChoices } few ? few : []);
            json.WriteEndObject();
        });
        WriteArray(json, "columns", follower.Known.Solver.Columns, column => json.WriteStringValue(column.Name));
        json.WritePropertyName("status");
        JsonSerializer.Serialize(json, now.Status, StatusJson.Default.SweepStatus);
        WriteNumber(json, "seconds_silent", now.SecondsSilent);
        json.WriteNumber("damaged_records", follower.DamagedRecords);

        Field[] fields = SweepViews.ResultFields(follower.Sweep.Points.Columns, []);
        WriteArray(json, "problems", follower.Problems.Listed, problem => json.WriteLine(
            fields, SweepViews.ResultLine(
                follower.Sweep.Points.CoordinatesAt(problem.Point), new Row(problem.Status, [], problem.Message))));
        _endedAt = now.IsReading || now.Status.State == SweepStatus.Running ? null : follower.Last.Value;
    });

    /// <summary>Writes <c>api/map</c>.</summary>
    public void WriteMap(Utf8JsonWriter json, Request query) => live.Look(now =>
    {
        (JournalFollower follower, MapAxis[] axes) = (now.Follower, now.Follower.Axes);
        MapRequest request = MapRequest.Read(query, axes);
        string[] columns = [.. follower.Known.Solver.Columns.Select(column => column.Name)];
        int column = query["column"]?.Choose(columns)
            ?? Math.Max(0, Array.FindIndex(columns, name => name.StartsWith("tau_", StringComparison.Ordinal)));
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
                WriteNumbers(json, axes[axis].Name, view.Sample.Points.Select(point => list.Typed((int)point)[axis]));
            }
            else
            {
                WriteNumber(json, axes[axis].Name, request.Ranges[axis].Min);
            }
        }

        json.WriteEndObject();
        json.WriteBoolean("grid", follower.Sweep.Points is Grid);
        json.WriteNumber("total", view.Sample.Total);
        WriteNumbers(json, "x", view.Sample.X);
        WriteNumbers(json, "y", view.Sample.Y);
        Row?[] rows = Array.ConvertAll(view.Sample.Points, view.Rows.RowOf);
        WriteNumbers(json, "values", rows.Select(row => row?.Values[column] ?? double.NaN));
        WriteArray(json, "statuses", rows, row => json.WriteStringValue(row?.Status.Name()));
        (_earlierMapAt, _mapAt) = (_mapAt, whole ? follower.Last.Value : -1);
    });

    /// <summary>Writes <c>api/point</c>.</summary>
    public void WritePoint(Utf8JsonWriter json, Request query)
    {
        (Sweep sweep, long point, Row? row, Part?[] parts) = live.Look(now =>
        {
            long point = Find(now.Follower, query);
            View view = now.Follower.Point(point);
            bool whole = now.Follower.Fill(view, now.Pause) && !now.IsReading;
            WriteHead(json, now.Follower, !whole);
            return (now.Follower.Sweep, point, whole ? view.Rows.RowOf(point) : null, view.Rows.PartsOf(point).ToArray());
        });

        Solver solver = sweep.Setup.CreateSolver();
        json.WritePropertyName("row");
        if (row is null)
        {
            json.WriteNullValue();
        }
        else
        {
            json.WriteLine(SweepViews.ResultFields(sweep.Points.Columns, solver.Columns),
                SweepViews.ResultLine(sweep.Points.CoordinatesAt(point), row));
        }

        IReadOnlyList<double[]> lines = [];
        if (row is { Status: not (Status.Failed or Status.Unstable) })
        {
            lock (_tracing)
            {
                lines = solver.Curves(sweep.Points.PointAt(point), parts, times: null);
            }
        }

        json.WriteStartObject("curves");
        foreach ((int i, string name) in solver.CurveColumns.Index())
        {
            WriteNumbers(json, name, lines.Select(line => line[i]));
        }

        json.WriteEndObject();
    }

    private static long Find(JournalFollower follower, Request query)
    {
        query.RefuseOthersThan([.. follower.Axes.Select(axis => axis.Name)]);
        double[] values =
        [
            .. follower.Axes.Select(axis => query[axis.Name]?.Read(Numbers.Parse)
                ?? (axis.Values is [var only] ? only : throw new InputException($"{axis.Name} is missing"))),
        ];

        // Another scale has no meaning at a first coordinate that is out of bounds.
        return follower.Sweep.Points.Axes[0].Bounds.Contains(values[0])
            && MapAxis.Find(follower.Sweep.Points, follower.Axes, values) is >= 0 and var point
                ? point
                : throw new InputException("the sweep has no such point");
    }

    private static void WriteHead(Utf8JsonWriter json, JournalFollower follower, bool reading)
    {
        json.WriteString("id", follower.Id);
        json.WriteNumber("records", follower.Last.Value);
        json.WriteBoolean("reading", reading);
    }

    private static void WriteArray<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }

    private static void WriteNumbers(Utf8JsonWriter json, string name, IEnumerable<double> values) =>
        WriteArray(json, name, values, value => WriteNumber(json, value));

    private static void WriteNumber(Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        WriteNumber(json, value ?? double.NaN);
    }

    private static void WriteNumber(Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumberValue(value + 0.0);
        }
        else
        {
            json.WriteNullValue();
        }
    }
}
