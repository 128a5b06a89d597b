using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Plots;

/// <summary>Gathers one column of a sweep against one coordinate, in one pass and in bounded memory.</summary>
/// <param name="view">The sweep.</param>
/// <param name="x">The coordinate along the curves.</param>
/// <param name="others">The coordinates that tell the curves apart.</param>
/// <param name="column">The column to read, or a product of columns.</param>
/// <param name="take">Which readings are wanted.</param>
/// <param name="most">The most curves to keep, and the most readings of each.</param>
internal sealed class FamilyReader(
    SweepSlice view, string x, string[] others, string column,
    Func<Reading, bool> take, (int Curves, int Readings) most)
{
    private readonly Lock _gate = new();
    private readonly int _along = view.Coordinate(x);
    private readonly Formula _formula = view.FormulaOf(column);
    private readonly int[] _keys = [.. others.Select(view.Coordinate)];
    private readonly SortedDictionary<Status, long> _skipped = [];

    private readonly Thinned<double[], Thinned<double, Reading>> _curves =
        new(most.Curves, Curve.KeyOrder, hash: key => key.Aggregate(0UL, Mix));

    // The rows of a curve mostly come together, so the latest curve is remembered to spare a search.
    private double[]? _latestKey;
    private Thinned<double, Reading>? _latestCurve;

    /// <summary>
    /// Of a grid with too many curves, only those at these values of the other axes are read. A list has no such
    /// values, so its curves are sampled.
    /// </summary>
    private HashSet<double>[]? _chosenValues;

    /// <summary>The number of curves of such a grid.</summary>
    private long? _total;

    /// <summary>What has been added so far.</summary>
    public Family Family => new(others, [.. _curves.Items.Select(CurveOf)], _curves.IsThinned, _skipped)
    {
        Total = _total,
        Grid = view.IsGrid ? view.Axes : null,
    };

    /// <summary>A reader for curves that are drawn as lines. Its other coordinates are axes of the sweep.</summary>
    public static FamilyReader OfLines(
        SweepSlice view, string x, string[] others, string column, Func<Reading, bool> take)
    {
        IReadOnlyList<double>[] axes = [.. others.Select(name => view.Axes.First(axis => axis.Name == name).Values)];
        long total = view.IsGrid ? axes.Aggregate(1L, (product, axis) => product * axis.Count) : 0;
        var reader = new FamilyReader(view, x, others, column, take, CurveSeries.Detail);
        if (total > CurveSeries.Detail.Curves)
        {
            reader._chosenValues = Spread.Over(axes, CurveSeries.Detail.Curves);
            reader._total = total;
        }

        return reader;
    }

    public Family ReadAll()
    {
        foreach (TableRow row in view.Rows())
        {
            Add(row);
        }

        return Family;
    }

    /// <summary>Rows may come from several threads, and in any order.</summary>
    public void Add(TableRow row)
    {
        Reading reading = view.ReadingOf(row, _along, _formula);

        // A ratio such as speedup/gamma has no meaning at γ = 0, so that row is not counted as left out.
        bool isPole = reading.X == 0 && _formula.DividesBy(_along);
        if (isPole || !double.IsFinite(reading.X))
        {
            return;
        }

        if (!take(reading))
        {
            lock (_gate)
            {
                _skipped[reading.Status] = _skipped.GetValueOrDefault(reading.Status) + 1;
            }

            return;
        }

        double[] key = Array.ConvertAll(_keys, index => row.Coordinates[index]);
        if (_chosenValues is null || _chosenValues.Includes(key))
        {
            lock (_gate)
            {
                Keep(key, reading);
            }
        }
    }

    private void Keep(double[] key, Reading reading)
    {
        if (_latestKey is null || !key.AsSpan().SequenceEqual(_latestKey))
        {
            _latestKey = key;
            _latestCurve = _curves.Keep(key, () => ByCoordinate(most.Readings));
        }

        _latestCurve?.Keep(reading.X, () => reading);
    }

    private static Curve CurveOf(KeyValuePair<double[], Thinned<double, Reading>> kept) =>
        new(kept.Key, [.. kept.Value.Items.Select(reading => reading.Value)]);

    private static Thinned<double, Reading> ByCoordinate(int limit) =>
        new(limit, Comparer<double>.Default, at => Mix(0, at));

    /// <summary>
    /// Multiplies by 2⁶⁴ over the golden ratio and folds, twice, so that even steps give unrelated hashes.
    /// </summary>
    private static ulong Mix(ulong hash, double value)
    {
        const ulong Golden = 0x9E3779B97F4A7C15;
        ulong bits = hash ^ BitConverter.DoubleToUInt64Bits(value);
        bits = (bits ^ (bits >> 32)) * Golden;
        return (bits ^ (bits >> 32)) * Golden;
    }
}
