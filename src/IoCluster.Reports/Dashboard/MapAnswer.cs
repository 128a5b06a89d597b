using System.Text.Json;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>One column on the points of a map: the properties of <c>api/map</c>.</summary>
internal sealed class MapAnswer(JournalFollower follower, MapRequest request, View view, int column)
{
    /// <summary>More points than this leave no room for error bars, and their errors would double the answer.</summary>
    private const int MostWithErrors = 8000;

    private PointSet Points => follower.Sweep.Points;

    public void Write(Utf8JsonWriter json)
    {
        double[] levels = [.. view.Sample.Y.Distinct().Order()];
        double[] withValues = LevelsWithValues();
        MapSample sample = OnFewLines(levels, withValues);
        Row?[] rows = Array.ConvertAll(sample.Points, view.Rows.RowOf);
        double[] ValuesOf(int place) => Array.ConvertAll(rows, row => row?.Values[place] ?? double.NaN);
        double[] values = ValuesOf(column);
        string name = follower.Solver.Columns[column].Name;

        json.WriteString("column", name);
        json.WriteString("x_axis", follower.Axes[request.X].Name);
        json.WriteString("y_axis", follower.Axes[request.Y].Name);
        WriteHeld(json, sample);
        json.WriteBoolean("grid", Points is Grid);
        json.WriteNumber("total", sample.Total);
        json.WriteCoordinates("x", sample.X);
        json.WriteCoordinates("y", sample.Y);
        json.WriteNumbers("values", values);
        json.WriteArray("statuses", rows, row => json.WriteStringValue(row?.Status.Name()));
        IEnumerable<int> infinite = Enumerable.Range(0, values.Length).Where(i => double.IsPositiveInfinity(values[i]));
        json.WriteArray("infinite", infinite, json.WriteNumberValue);

        int error = follower.Solver.PlaceOf($"{name}_error");
        json.WriteNumbers("errors", error >= 0 && rows.Length <= MostWithErrors ? ValuesOf(error) : []);
        json.WriteNumber("lines", levels.Length);
        json.WriteNumber("lines_with_values", withValues.Length);
        WriteTransition(json);
    }

    private double[] LevelsWithValues()
    {
        HashSet<double> levels = [];
        foreach ((int index, long point) in view.Sample.Points.Index())
        {
            double level = view.Sample.LevelOf(index);
            if (!levels.Contains(level) && view.Rows.RowOf(point) is { } row && double.IsFinite(row.Values[column]))
            {
                levels.Add(level);
            }
        }

        return [.. levels.Order()];
    }

    /// <summary>If only a few lines are wanted, none is spent on values of y that have nothing to draw.</summary>
    private MapSample OnFewLines(double[] levels, double[] withValues)
    {
        if (request.Lines is not { } most || levels.Length <= most)
        {
            return view.Sample;
        }

        return view.Sample.OnLines(MapSample.Spread(withValues.Length > 0 ? withValues : levels, most));
    }

    private void WriteHeld(Utf8JsonWriter json, MapSample sample)
    {
        json.WriteStartObject("held");
        foreach (int axis in Enumerable.Range(0, follower.Axes.Length).Except([request.X, request.Y]))
        {
            string name = follower.Axes[axis].Name;
            if (!request.Holds(axis) && Points is PointList list)
            {
                json.WriteCoordinates(name, sample.Points.Select(point => list.TypedAt((int)point)[axis]));
            }
            else
            {
                json.WritePropertyName(name);
                json.WriteCoordinate(request.Ranges[axis].Min);
            }
        }

        json.WriteEndObject();
    }

    private void WriteTransition(Utf8JsonWriter json)
    {
        json.WritePropertyName("transition");
        if (request.Lines is not null || TransitionLine.Find(Points, request, view.Sample) is not { } line)
        {
            json.WriteNullValue();
            return;
        }

        json.WriteStartObject();
        json.WriteString("label", line.Label);
        json.WriteCoordinates("x", line.X);
        json.WriteCoordinates("y", line.Y);
        json.WriteString("steps", line.Steps);
        json.WriteEndObject();
    }
}
