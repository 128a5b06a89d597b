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

    /// <summary>A whole axis whose bound is at most this counts something small, as p, s and the copies do.</summary>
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
        static int PlaceOn(GridAxis axis, double? value) => value is { } only ? axis.PlaceOf(only, []) : -1;
        _fixedPlaces = [.. axes.Zip(_fixed, PlaceOn)];

        // The baselines form a smaller grid. Unless the rows hold them already, they are put before the rows, hidden.
        static GridAxis OfBaselines(GridAxis axis, double? value) => value is { } only ? new(axis.Axis, [only]) : axis;
        var baselines = new Lattice(frame, [.. axes.Zip(_fixed, OfBaselines)], first: 0);
        bool LacksFixedValue(int axis) => _fixed[axis] is not null && _fixedPlaces[axis] < 0;
        bool lacksBaselines = Enumerable.Range(0, axes.Count).Any(LacksFixedValue);
        BaselineCount = baseline is null ? 0 : baselines.Count;
        Hidden = lacksBaselines ? baselines.Count : 0;

        var rows = new Lattice(frame, _axes, first: Hidden);
        _lattices = lacksBaselines ? [baselines, rows] : [rows];
        Shape = rows.Shape;
        RowsPerBaseline = StrideOf(LastFreeAxis);

        int[][] shapes = [.. _lattices.Select(lattice => lattice.Shape)];
        double[] values = [.. _lattices.SelectMany(lattice => lattice.Axes).SelectMany(axis => axis.Values)];
        Typed = new TypedPoints(frame.Names, shapes, values);
    }

    public IReadOnlyList<GridAxis> GridAxes => _axes;

    /// <summary>The hidden baselines, if there are any, and then the rows.</summary>
    public IReadOnlyList<Lattice> Lattices => _lattices;

    public override TypedPoints Typed { get; }

    public override long Hidden { get; }

    public override long BaselineCount { get; }

    public override IReadOnlyList<int> Shape { get; }

    protected override long RowsPerBaseline { get; }

    /// <summary>The last axis on which a baseline keeps the value of its point, or −1.</summary>
    private int LastFreeAxis => Array.LastIndexOf(_fixed, null);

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
        for (int axis = 0; axis < LastFreeAxis; axis++)
        {
            long stride = StrideOf(axis);
            int values = _fixed[axis] is null ? 1 : _axes[axis].Length;
            firsts = firsts.SelectMany(_ => Enumerable.Range(0, values), (first, place) => first + (place * stride));
        }

        return firsts.Select(first => Stretch.Of(first, RowsPerBaseline));
    }

    public override IEnumerable<double[]> Extremes() =>
        Combinations.Of(_axes.Select(ExtremesOf)).Select(typed => Frame.ToPoint(typed));

    /// <summary>The number of combinations of these axes' values, which may be far more than a grid can have.</summary>
    public static double RowsOf(IEnumerable<GridAxis> axes) =>
        axes.Aggregate(1.0, (product, axis) => product * axis.Length);

    /// <summary>The number of rows from one value of an axis to the next.</summary>
    public long StrideOf(int axis) => Combinations.Count(Shape.Skip(axis + 1));

    /// <summary>
    /// The ends of an axis. But a limit such as T > T_s(p, s) follows a power in no simple way, so each value of a
    /// small whole axis is tried.
    /// </summary>
    private static IEnumerable<double> ExtremesOf(GridAxis axis)
    {
        bool triesAll = axis.Axis.Bounds.Whole && axis.Axis.Bounds.Max <= MostTriedInFull;
        return triesAll ? axis.Values : axis.Ends.Select(place => axis.Values[place]);
    }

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
