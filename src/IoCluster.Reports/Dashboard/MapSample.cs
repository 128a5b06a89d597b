using IoCluster.Sweeps.Grids;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// The points that stand on a map. Where there are too many, evenly spread ones are taken and the others left out.
/// Nothing is averaged, so every number on the page is a row of the table.
/// </summary>
/// <param name="X">Of a grid, the values along the horizontal side. Of a list, that coordinate of each point.</param>
/// <param name="Y">The same for the vertical side.</param>
/// <param name="Points">The points' numbers. Those of a grid come line by line.</param>
/// <param name="Total">The number of rows in the rectangle, shown or not.</param>
internal sealed record MapSample(double[] X, double[] Y, long[] Points, long Total)
{
    /// <summary>A point takes at most 38 bytes of JSON, which keeps a map below 2 MB.</summary>
    public const int MostPoints = 48_000;

    /// <summary>The points of a list are drawn one by one, which is far slower than a picture.</summary>
    private const int MostOfList = 4000;

    /// <summary>The width of the map over its height.</summary>
    private const double Aspect = 1.6;

    private bool IsGrid { get; init; }

    /// <summary>At most so many of the values, evenly spread from the first to the last.</summary>
    public static double[] Spread(double[] values, int most)
    {
        if (values.Length <= most)
        {
            return values;
        }

        int gaps = Math.Max(most - 1, 1);
        return [.. Enumerable.Range(0, most).Select(i => values[(long)i * (values.Length - 1) / gaps])];
    }

    /// <summary>The vertical coordinate of the point at a place in <see cref="Points"/>.</summary>
    public double LevelOf(int place) => Y[IsGrid ? place / X.Length : place];

    /// <summary>The points that have one of these vertical coordinates, which are in rising order.</summary>
    public MapSample OnLines(double[] levels)
    {
        HashSet<double> wanted = [.. levels];
        int[] kept = [.. Enumerable.Range(0, Points.Length).Where(place => wanted.Contains(LevelOf(place)))];
        return this with
        {
            X = IsGrid ? X : [.. kept.Select(place => X[place])],
            Y = IsGrid ? levels : [.. kept.Select(LevelOf)],
            Points = [.. kept.Select(place => Points[place])],
        };
    }

    public static MapSample Take(PointSet points, MapAxis[] axes, MapRequest request, int most)
    {
        if (points is PointList list)
        {
            return OfList(list, request, Math.Min(most, MostOfList));
        }

        return OfGrid(points, axes, request, most);
    }

    private static MapSample OfGrid(PointSet grid, MapAxis[] axes, MapRequest request, int most)
    {
        double[] allX = Within(axes, request, request.X);
        double[] allY = Within(axes, request, request.Y);

        // The points are shared out in the map's own proportions. What a short side cannot use goes to the other.
        int widest = Math.Clamp(allX.Length, 1, MapRequest.MostAlongSide);
        int tallest = Math.Max((int)Math.Sqrt(most / Aspect), most / widest);
        double[] y = Spread(allY, Math.Min(MapRequest.MostAlongSide, tallest));
        double[] x = Spread(allX, Math.Min(widest, most / Math.Max(y.Length, 1)));

        double[] values = [.. request.Ranges.Select(range => range.Min)];
        long[] points = new long[x.Length * y.Length];
        for (int i = 0; i < points.Length; i++)
        {
            values[request.X] = x[i % x.Length];
            values[request.Y] = y[i / x.Length];
            points[i] = MapAxis.Find(grid, values);
        }

        return new MapSample(x, y, points, (long)allX.Length * allY.Length) { IsGrid = true };
    }

    /// <summary>
    /// One pass, which keeps every n-th point of the rectangle and doubles n whenever there are too many.
    /// </summary>
    private static MapSample OfList(PointList list, MapRequest request, int most)
    {
        List<int> kept = [];
        long total = 0;
        long stride = 1;
        foreach (int point in MapAxis.RowsOf(list).Where(point => IsInside(list.TypedAt(point), request)))
        {
            if (total % stride == 0)
            {
                kept.Add(point);
            }

            total++;
            if (kept.Count > most)
            {
                kept = [.. kept.Where((_, i) => i % 2 == 0)];
                stride *= 2;
            }
        }

        double[] Along(int axis) => [.. kept.Select(point => list.TypedAt(point)[axis])];
        return new MapSample(Along(request.X), Along(request.Y), [.. kept], total);
    }

    private static bool IsInside(ReadOnlySpan<double> point, MapRequest request)
    {
        for (int axis = 0; axis < point.Length; axis++)
        {
            if (!request.Ranges[axis].Contains(point[axis]))
            {
                return false;
            }
        }

        return true;
    }

    private static double[] Within(MapAxis[] axes, MapRequest request, int axis) =>
        Array.FindAll(axes[axis].Values ?? [], request.Ranges[axis].Contains);
}
