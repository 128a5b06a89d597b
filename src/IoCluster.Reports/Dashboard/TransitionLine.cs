using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Grids;
using MathNet.Numerics.RootFinding;

namespace IoCluster.Reports.Dashboard;

/// <summary>Where a map meets the transition: along T, along ε, or along a weight that moves T_d.</summary>
/// <param name="Label">Such as "T = T_d".</param>
/// <param name="X">The horizontal coordinate of each node. One coordinate is NaN where the line is off the map.</param>
/// <param name="Y">The vertical one.</param>
/// <param name="Steps">"x" or "y" if that side has no values between its nodes, which makes a staircase.</param>
internal sealed record TransitionLine(string Label, Coordinate[] X, Coordinate[] Y, string? Steps)
{
    private const int Nodes = 100;

    /// <summary>The line on a map, or null if it has none.</summary>
    public static TransitionLine? Find(PointSet points, MapRequest request, MapSample sample)
    {
        Frame frame = points.Frame;
        int heat = frame.Axes.ToList().FindIndex(axis => axis.Alternative?.Origin is not null);
        if (heat < 0 || sample.Points.Length == 0 || frame.Axes[heat].Alternative is not { } scale)
        {
            return null;
        }

        // A sweep that was given in ε keeps its distance from the transition, whatever the weights and powers.
        bool isInEpsilon = frame.ScaleOf(heat) is not null;
        double[] Values(int side) => [.. (side == request.X ? sample.X : sample.Y).Distinct().Order()];
        bool ChangesDistance(int axis) => axis == heat || (!isInEpsilon && scale.DependsOn.Contains(frame.Names[axis]));
        bool HasRange(int side) => !frame.Axes[side].Bounds.Whole && Values(side).Length > 1;
        bool ChangesItSmoothly(int side) => ChangesDistance(side) && HasRange(side);

        // The line is sought along T, or else along the first weight, as in Transition.Rank.
        int[] sides = [request.X, request.Y];
        int along = sides.Where(ChangesItSmoothly).OrderBy(side => side == heat ? -1 : side).FirstOrDefault(-1);
        IEnumerable<int> otherAxes = Enumerable.Range(0, frame.Axes.Count).Except(sides);
        bool hasOneLine = otherAxes.Where(ChangesDistance).All(request.Holds);
        if (along < 0 || !hasOneLine)
        {
            return null;
        }

        // The axes that are not drawn keep these values throughout the search.
        double[] typed = points is PointList list
            ? list.TypedAt((int)sample.Points[0]).ToArray()
            : [.. request.Ranges.Select(range => range.Min)];
        int across = along == request.X ? request.Y : request.X;
        double Distance(double place, double node)
        {
            typed[along] = place;
            typed[across] = node;
            double[]? point = frame.Allows(typed) ? frame.ToPoint(typed) : null;
            return point is null ? double.NaN : scale.FromAxis(point, point[frame.PlaceOf(heat)]);
        }

        double[] range = Values(along);
        double low = along == heat ? range[0] : Math.Max(range[0], Transition.LeastWeight);
        double[] values = Values(across);
        double[] nodes = ChangesDistance(across) ? values : [values[0], values[^1]];
        if (ChangesItSmoothly(across))
        {
            nodes = Subdivided(values);
        }

        double[] places = [.. nodes.Select(node => Root(place => Distance(place, node), low, range[^1]))];
        if (places.All(double.IsNaN))
        {
            return null;
        }

        string label = $"{frame.Axes[heat].Name} = {scale.Origin}";
        bool isStepped = !ChangesItSmoothly(across) && (points is Grid || ChangesDistance(across));
        if (along == request.X)
        {
            return new TransitionLine(label, Coordinate.Of(places), Coordinate.Of(nodes), isStepped ? "y" : null);
        }

        return new TransitionLine(label, Coordinate.Of(nodes), Coordinate.Of(places), isStepped ? "x" : null);
    }

    /// <summary>The distance rises with T and falls with each weight, so there is at most one root.</summary>
    private static double Root(Func<double, double> distance, double low, double high)
    {
        bool isCrossed = distance(low) * distance(high) <= 0;
        return isCrossed && Brent.TryFindRoot(distance, low, high, 1e-10, 200, out double root) ? root : double.NaN;
    }

    /// <summary>Enough nodes for a smooth line, equally many between each two of the values.</summary>
    private static double[] Subdivided(double[] values)
    {
        double[] kept = MapSample.Spread(values, Nodes);
        int pieces = Nodes / (kept.Length - 1);
        IEnumerable<double> Between(double from, double to) =>
            Enumerable.Range(0, pieces).Select(piece => from + ((to - from) * piece / pieces));
        return [.. kept.Zip(kept.Skip(1), Between).SelectMany(nodes => nodes), kept[^1]];
    }
}
