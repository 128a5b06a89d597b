namespace IoCluster.Reports.Plots;

/// <summary>
/// One side of a map, cut into cells. Values that are closer than about a pixel share a cell, so the memory is bounded
/// and yet every row has a place.
/// </summary>
internal sealed class MapSide
{
    private const int MostCells = 500;

    private readonly double[] _positions;

    /// <summary>The position of the transition, or NaN.</summary>
    private readonly double _wall;

    /// <summary>The first value of each cell.</summary>
    private readonly double[] _firsts;

    /// <param name="name">The coordinate.</param>
    /// <param name="values">Its values, in any order.</param>
    /// <param name="transition">A value that no cell reaches across, if there is one.</param>
    public MapSide(string name, IEnumerable<double> values, double? transition)
    {
        Name = name;
        Values = [.. values.Where(double.IsFinite).Distinct().Order()];
        Scale = Scale.ForCoordinates(Values);
        _positions = Array.ConvertAll(Values, Scale.Position);
        _wall = Scale.Position(transition ?? double.NaN);
        (double Bin, bool IsAbove) CellKey(double value)
        {
            double position = Scale.Position(value);
            double share = (position - _positions[0]) / (_positions[^1] - _positions[0]);
            return (Math.Round(share * (MostCells - 1)), position > _wall);
        }

        _firsts = Values.Length <= MostCells ? Values : [.. Values.DistinctBy(CellKey)];
    }

    public string Name { get; }

    /// <summary>All its values, rising.</summary>
    public double[] Values { get; }

    public Scale Scale { get; }

    private int CellCount => _firsts.Length;

    public int CellOf(double value)
    {
        // For a value that begins no cell, the search gives the complement of the next cell's number.
        int found = Array.BinarySearch(_firsts, value);
        return found >= 0 ? found : ~found - 1;
    }

    /// <summary>A cell ends halfway to its neighbours, or close to its value if it has none.</summary>
    public (double From, double To) Edges(int cell, bool isScattered)
    {
        int first = Array.BinarySearch(Values, _firsts[cell]);
        int last = cell + 1 < CellCount ? Array.BinarySearch(Values, _firsts[cell + 1]) - 1 : Values.Length - 1;
        if (Values.Length > 1 && !isScattered)
        {
            return (Edge(first, direction: -1), Edge(last, direction: 1));
        }

        double half = Values.Length == 1
            ? 0.05 * Math.Max(Math.Abs(_positions[0]), 1e-3)
            : 0.008 * (_positions[^1] - _positions[0]);
        return (_positions[first] - half, _positions[last] + half);
    }

    /// <summary>The values at which the outer cells end.</summary>
    public (double From, double To)? Ends(bool isScattered)
    {
        if (CellCount == 0)
        {
            return null;
        }

        double from = Edges(0, isScattered).From;
        double to = Edges(CellCount - 1, isScattered).To;
        return (Scale.ValueAt(from), Scale.ValueAt(to));
    }

    /// <summary>Where a value's cell ends on one side. An outer value has as much room outwards as inwards.</summary>
    private double Edge(int index, int direction)
    {
        double here = _positions[index];
        int next = index + direction;
        bool hasNeighbour = next >= 0 && next < _positions.Length;
        double edge = hasNeighbour
            ? (here + _positions[next]) / 2
            : here + ((here - _positions[index - direction]) / 2);
        double beyond = hasNeighbour ? _positions[next] : edge;
        bool isCutByWall = (here - _wall) * (beyond - _wall) < 0;
        return isCutByWall ? _wall : edge;
    }
}
