using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Grids;

/// <summary>
/// Every combination of the axes' values, with the last axis fastest. The points are never listed, but worked out from
/// their numbers.
/// </summary>
internal sealed class Grid : PointSet
{
    public const long MaxPoints = 1_000_000_000;

    /// <summary>A whole axis that ends below this counts something small, as p, s and the copies do.</summary>
    private const int MostTriedInFull = 100;

    private readonly GridAxis[] _axes;
    private readonly Baseline? _baseline;
    private readonly Lattice[] _lattices;

    /// <summary>For each axis, the value that every baseline has on it, if there is one.</summary>
    private readonly double?[] _fixed;

    /// <summary>The place of that value on the axis, or −1.</summary>
    private readonly int[] _fixedPlaces;

    public Grid(Frame frame, IReadOnlyList<GridAxis> axes, Baseline? baseline)
        : base(frame)
    {
        CheckSize(axes);
        _axes = [.. axes];
        _baseline = baseline;
        _fixed = frame.ValuesOf(baseline);
        _fixedPlaces = [.. axes.Zip(_fixed, (axis, value) => value is null ? -1 : axis.PlaceOf(value.Value, []))];

        static GridAxis OfBaselines(GridAxis axis, double? value) => value is { } only ? new(axis.Axis, [only]) : axis;
        var baselines = new Lattice(frame, [.. axes.Zip(_fixed, OfBaselines)], first: 0);
        bool lacksBaselines = _fixed.Zip(_fixedPlaces).Any(pair => pair is (not null, < 0));
        BaselineCount = baseline is null ? 0 : baselines.Count;
        Hidden = lacksBaselines ? baselines.Count : 0;

        var rows = new Lattice(frame, _axes, first: Hidden);
        _lattices = lacksBaselines ? [baselines, rows] : [rows];
        Shape = [.. axes.Select(axis => axis.Length)];
        int lastFreeAxis = Array.LastIndexOf(_fixed, null);
        RowsPerBaseline = StrideOf(lastFreeAxis);
        Typed = new TypedPoints(
            frame.Names,
            [.. _lattices.Select(lattice => lattice.Axes.Select(axis => axis.Length).ToArray())],
            _lattices.SelectMany(lattice => lattice.Axes).SelectMany(axis => axis.Values).ToArray());
    }

    public IReadOnlyList<GridAxis> GridAxes => _axes;

    /// <summary>The hidden baselines, if there are any, and then the rows.</summary>
    public IReadOnlyList<Lattice> Lattices => _lattices;

    public override TypedPoints Typed { get; }

    public override long Hidden { get; }

    public override long BaselineCount { get; }

    public override IReadOnlyList<int> Shape { get; }

    protected override long RowsPerBaseline { get; }

    /// <summary>The grid with other values on the same axes.</summary>
    public Grid With(IEnumerable<double[]> values) =>
        new(Frame, [.. _axes.Zip(values, (axis, own) => new GridAxis(axis.Axis, own, axis.Scale))], _baseline);

    public override long IndexOf(ReadOnlySpan<double> point)
    {
        long row = _lattices[^1].IndexOf(point);
        return row >= 0 || Hidden == 0 ? row : _lattices[0].IndexOf(point);
    }

    public override long BaselineNumberOf(long index)
    {
        if (!IsRow(index))
        {
            return index;
        }

        long rest = index - Hidden;
        long number = 0;
        long stride = 1;
        for (int axis = _axes.Length - 1; axis >= 0; axis--)
        {
            (rest, long place) = Math.DivRem(rest, _axes[axis].Length);
            if (_fixed[axis] is null)
            {
                number += place * stride;
                stride *= _axes[axis].Length;
            }
        }

        return number;
    }

    public override long BaselineAt(long number) => Hidden > 0 ? number : RowAt(number, _fixedPlaces);

    public override IEnumerable<Stretch> RowsMeasuredFrom(long baseline)
    {
        // The fixed axes at the end make one stretch. Each value of an earlier fixed axis adds another.
        IEnumerable<long> firsts = [RowAt(BaselineNumberOf(baseline), new int[_axes.Length])];
        foreach (int axis in Enumerable.Range(0, Math.Max(0, Array.LastIndexOf(_fixed, null))))
        {
            long stride = StrideOf(axis);
            int values = _fixed[axis] is null ? 1 : _axes[axis].Length;
            firsts = firsts.SelectMany(_ => Enumerable.Range(0, values), (first, place) => first + (place * stride));
        }

        return firsts.Select(first => Stretch.Of(first, RowsPerBaseline));
    }

    public override IEnumerable<double[]> Extremes()
    {
        // Limits such as T > T_s(p, s) follow a power in no simple way, so each value of such an axis is tried.
        IEnumerable<double[]> corners = [[]];
        foreach (GridAxis axis in _axes)
        {
            bool triesAll = axis.Axis.Bounds is { Whole: true, Max: <= MostTriedInFull };
            IEnumerable<double> values = triesAll ? axis.Values : axis.Ends.Select(place => axis.Values[place]);
            corners = corners.SelectMany(_ => values, (corner, value) => (double[])[.. corner, value]);
        }

        return corners.Select(typed => Frame.ToPoint(typed));
    }

    /// <summary>The number of combinations of these axes' values, which may be far more than a grid can have.</summary>
    public static double RowsOf(IEnumerable<GridAxis> axes) =>
        axes.Aggregate(1.0, (product, axis) => product * axis.Length);

    private static void CheckSize(IReadOnlyList<GridAxis> axes)
    {
        double rows = RowsOf(axes);
        if (rows > MaxPoints)
        {
            string factors = string.Join(" × ", axes.Select(axis => $"{axis.Length} {axis.Name}"));
            throw new InputException(
                $"the grid would have {Numbers.Format(rows)} points ({factors}), and the limit is {MaxPoints}: " +
                "take larger steps, or split the sweep");
        }
    }

    /// <summary>The number of rows from one value of an axis to the next.</summary>
    private long StrideOf(int axis) => _axes.Skip(axis + 1).Aggregate(1L, (product, faster) => product * faster.Length);

    /// <summary>The row that is measured from a baseline, and has these places on the axes that are fixed.</summary>
    private long RowAt(long baselineNumber, int[] fixedPlaces)
    {
        long index = Hidden;
        long stride = 1;
        for (int axis = _axes.Length - 1; axis >= 0; axis--)
        {
            long place = fixedPlaces[axis];
            if (_fixed[axis] is null)
            {
                (baselineNumber, place) = Math.DivRem(baselineNumber, _axes[axis].Length);
            }

            index += place * stride;
            stride *= _axes[axis].Length;
        }

        return index;
    }
}
