using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Grids;

/// <summary>The values of one axis of a grid, in the order and on the scale in which they were typed.</summary>
internal sealed class GridAxis
{
    private readonly double[] _values;
    private readonly double[] _sorted;

    /// <summary>For each sorted value, its place among those that were typed.</summary>
    private readonly int[] _places;

    /// <summary>Where the last search ended. It is only a hint, so threads may share it without a lock.</summary>
    private int _lastFound;

    public GridAxis(Axis axis, double[] values, AxisScale? scale = null)
    {
        Axis = axis;
        Scale = scale;
        _values = values;
        _sorted = [.. values];
        _places = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(_sorted, _places);
    }

    public Axis Axis { get; }

    public IReadOnlyList<double> Values => _values;

    public int Length => _values.Length;

    /// <summary>The scale of <see cref="Values"/>, if it is not the axis's own.</summary>
    public AxisScale? Scale { get; }

    public string Name => Scale?.Name ?? Axis.Name;

    /// <summary>The places of the smallest and the largest number, and of "none" if the axis has it.</summary>
    public IEnumerable<int> Ends
    {
        get
        {
            // None is sorted first, and the smallest number comes after it.
            int smallest = _sorted.Length > 1 && _sorted[0] == Axis.None ? 1 : 0;
            return new[] { _places[0], _places[smallest], _places[^1] }.Distinct();
        }
    }

    /// <summary>
    /// The place of a coordinate, or −1. The point gives the other coordinates, which a scale may need.
    /// </summary>
    public int PlaceOf(double coordinate, ReadOnlySpan<double> point)
    {
        // Points are mostly looked up in their order, so the bisection first tries the last place and the next.
        int low = 0;
        int high = _sorted.Length - 1;
        int hint = _lastFound;
        for (int middle = hint; low <= high;)
        {
            double value = Coordinate(_sorted[middle], point);
            if (value == coordinate)
            {
                _lastFound = middle;
                return _places[middle];
            }

            if (value < coordinate)
            {
                low = middle + 1;
            }
            else
            {
                high = middle - 1;
            }

            middle = low == hint + 1 ? low : (low + high) / 2;
        }

        return -1;
    }

    /// <summary>Refuses values that are out of bounds, or that stand for one and the same coordinate.</summary>
    /// <param name="contexts">A point for each combination of the coordinates on which the scale depends.</param>
    public void Check(IEnumerable<double[]> contexts)
    {
        if (Scale is null)
        {
            Array.ForEach(_sorted, Axis.Check);
            return;
        }

        foreach (double[] point in contexts)
        {
            for (int i = 0; i < _sorted.Length; i++)
            {
                double coordinate = Axis.FromScale(point, _sorted[i]);
                if (i > 0 && coordinate == Coordinate(_sorted[i - 1], point))
                {
                    string both = $"{Numbers.Format(_sorted[i - 1])} and {Numbers.Format(_sorted[i])}";
                    throw new InputException(
                        $"{both} are too close to tell apart: both give {Axis.Name} = {Numbers.Format(coordinate)}");
                }
            }
        }
    }

    /// <summary>Refuses values that do not go with some value of an earlier axis.</summary>
    public void CheckBeside(GridAxis earlier)
    {
        if (earlier.Name != Axis.Needs && earlier.Name != Axis.Pairing?.Other)
        {
            return;
        }

        foreach (double other in earlier._values)
        {
            foreach (double value in _values)
            {
                Axis.CheckBeside(earlier.Name, other, value);
            }
        }
    }

    private double Coordinate(double value, ReadOnlySpan<double> point) => Scale?.ToAxis(point, value) ?? value;
}
