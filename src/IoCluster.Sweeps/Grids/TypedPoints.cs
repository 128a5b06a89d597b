using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace IoCluster.Sweeps.Grids;

/// <summary>What some points are known by: a hash of their values.</summary>
internal readonly record struct PointsHash(UInt128 Value);

/// <summary>
/// The numbered points of a sweep as they were typed, which can be read without a solver. They are stored and sent
/// once. Tasks and blocks then name a point by their hash and its number.
/// </summary>
internal sealed class TypedPoints
{
    /// <summary>For each grid, its first point and the place of its first value. One more entry ends both.</summary>
    private readonly (long Point, int Value)[] _starts;

    private PointsHash? _hash;

    /// <param name="names">The name of each of a point's values.</param>
    /// <param name="grids">The lengths of the axes of each grid, one grid after the other. A list has none.</param>
    /// <param name="values">Of grids, axis after axis. Of a list, point after point.</param>
    /// <exception cref="InvalidDataException">They do not fit each other.</exception>
    public TypedPoints(IReadOnlyList<string> names, IReadOnlyList<int[]> grids, ReadOnlyMemory<double> values)
    {
        Names = names;
        Grids = grids;
        Values = values;
        _starts = new (long, int)[grids.Count + 1];
        foreach ((int grid, int[] lengths) in grids.Index())
        {
            long points = Combinations.Count(lengths);
            _starts[grid + 1] = (_starts[grid].Point + points, _starts[grid].Value + lengths.Sum());
        }

        bool gridsFit = grids.All(lengths => lengths.Length == names.Count && lengths.All(length => length > 0));
        bool valuesFit = IsList || _starts[^1].Value == values.Length;
        if (names.Count == 0 || !gridsFit || !valuesFit)
        {
            throw new InvalidDataException("the points do not fit their axes");
        }

        Count = IsList ? values.Length / names.Count : _starts[^1].Point;
    }

    public IReadOnlyList<string> Names { get; }

    public IReadOnlyList<int[]> Grids { get; }

    public ReadOnlyMemory<double> Values { get; }

    public long Count { get; }

    public bool IsList => Grids.Count == 0;

    public PointsHash Hash => _hash ??= ComputeHash();

    /// <summary>The numbers of the points of one grid. Its last axis is the fastest.</summary>
    public Stretch PointsOf(int grid) => new(_starts[grid].Point, _starts[grid + 1].Point);

    public ReadOnlySpan<double> AxisOf(int grid, int axis) =>
        Values.Span.Slice(_starts[grid].Value + Grids[grid].Take(axis).Sum(), Grids[grid][axis]);

    /// <summary>Fills in the values of a point.</summary>
    public void Read(long index, Span<double> typed)
    {
        ReadOnlySpan<double> values = Values.Span;
        if (IsList)
        {
            values.Slice(checked((int)index * typed.Length), typed.Length).CopyTo(typed);
            return;
        }

        int grid = 0;
        while (index >= _starts[grid + 1].Point)
        {
            grid++;
        }

        int[] lengths = Grids[grid];
        long rest = index - _starts[grid].Point;
        int axisStart = _starts[grid + 1].Value;
        for (int axis = lengths.Length - 1; axis >= 0; axis--)
        {
            axisStart -= lengths[axis];
            (rest, long place) = Math.DivRem(rest, lengths[axis]);
            typed[axis] = values[axisStart + (int)place];
        }
    }

    /// <summary>The coordinates of a point, for the solver that a frame belongs to.</summary>
    public double[] PointAt(long index, Frame frame)
    {
        Span<double> typed = stackalloc double[Names.Count];
        Read(index, typed);
        return frame.ToPoint(typed);
    }

    /// <summary>A point's values for the columns of a frame.</summary>
    public double[] CoordinatesAt(long index, Frame frame)
    {
        Span<double> typed = stackalloc double[Names.Count];
        Read(index, typed);
        return frame.Coordinates(typed);
    }

    private PointsHash ComputeHash()
    {
        var hash = new XxHash128();
        IEnumerable<string> shapes = Grids.Select(lengths => string.Join('x', lengths));
        hash.Append(Encoding.UTF8.GetBytes($"{string.Join(' ', Names)};{string.Join(' ', shapes)};"));
        hash.Append(MemoryMarshal.AsBytes(Values.Span));
        return new PointsHash(hash.GetCurrentHashAsUInt128());
    }
}
