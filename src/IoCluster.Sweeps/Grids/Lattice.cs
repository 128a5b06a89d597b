namespace IoCluster.Sweeps.Grids;

/// <summary>Every combination of some axes' values, numbered from <c>first</c> on with the last axis fastest.</summary>
internal sealed class Lattice(Frame frame, GridAxis[] axes, long first)
{
    public IReadOnlyList<GridAxis> Axes => axes;

    /// <summary>The length of each axis.</summary>
    public int[] Shape { get; } = [.. axes.Select(axis => axis.Length)];

    public long Count { get; } = Combinations.Count(axes.Select(axis => axis.Length));

    /// <summary>The number of the point with these coordinates, or −1.</summary>
    public long IndexOf(ReadOnlySpan<double> point)
    {
        long line = LineOf(point);
        int place = line < 0 ? -1 : PlaceOn(axes.Length - 1, point);
        return place < 0 ? -1 : line + place;
    }

    /// <summary>The number of the first point that differs from this one at most on the last axis, or −1.</summary>
    public long LineOf(ReadOnlySpan<double> point)
    {
        if (!frame.Reaches(point))
        {
            return -1;
        }

        long line = 0;
        for (int axis = 0; axis < axes.Length - 1; axis++)
        {
            int place = PlaceOn(axis, point);
            if (place < 0)
            {
                return -1;
            }

            line = (line * axes[axis].Length) + place;
        }

        return first + (line * axes[^1].Length);
    }

    private int PlaceOn(int axis, ReadOnlySpan<double> point) => axes[axis].PlaceOf(point[frame.PlaceOf(axis)], point);
}
