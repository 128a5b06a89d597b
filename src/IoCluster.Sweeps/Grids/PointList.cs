using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Grids;

/// <summary>Points given one by one, in their order and without repeats. Each takes about 35 bytes.</summary>
internal sealed class PointList : PointSet
{
    public const int MaxRows = 10_000_000;

    private readonly PointIndex _index;

    /// <summary>For each row, the number of its baseline. The hidden baselines have the first numbers.</summary>
    private readonly int[] _baselineNumbers = [];

    /// <summary>The rows that are baselines, in rising order.</summary>
    private readonly int[] _shownBaselines = [];

    private ILookup<int, int>? _rowsByBaseline;

    /// <param name="frame">What the rows' values stand for.</param>
    /// <param name="rows">The points as they were typed, already checked.</param>
    /// <param name="baseline">What a speed-up is measured from. Those baselines that the rows lack are added.</param>
    public PointList(Frame frame, IEnumerable<double[]> rows, Baseline? baseline)
        : this(frame, IndexRows(frame, rows), baseline)
    {
    }

    /// <summary>The same from rows that are indexed already. The list takes the index over.</summary>
    public PointList(Frame frame, PointIndex rows, Baseline? baseline)
        : base(frame)
    {
        _index = rows;
        int rowCount = _index.Count;
        if (baseline is not null)
        {
            _baselineNumbers = AddBaselines(frame.ValuesOf(baseline));
            _shownBaselines = [.. Enumerable.Range(0, rowCount).Where(row => _baselineNumbers[row] == row)];
        }

        // So far each row has its baseline's place in the index. That now becomes its number among the baselines.
        int hidden = _index.Count - rowCount;
        foreach (ref int place in _baselineNumbers.AsSpan())
        {
            bool isHidden = place >= rowCount;
            place = isHidden ? place - rowCount : hidden + Array.BinarySearch(_shownBaselines, place);
        }

        _index.MoveToFront(hidden);
        Hidden = hidden;
        Shape = [rowCount];
        Typed = new TypedPoints(frame.Names, [], _index.Values);
    }

    public override TypedPoints Typed { get; }

    public override long Hidden { get; }

    public override long BaselineCount => Hidden + _shownBaselines.Length;

    public override IReadOnlyList<int> Shape { get; }

    /// <summary>The name under which a sweep's folder keeps the list. It changes when the list does.</summary>
    public string FileName => field ??= $"points-{HashOfList():x16}.csv";

    protected override long RowsPerBaseline => 1;

    /// <summary>A point's values on the scales on which they were typed.</summary>
    public ReadOnlySpan<double> TypedAt(int index) => _index[index];

    public override long IndexOf(ReadOnlySpan<double> point) => _index.IndexOf(point);

    public override long BaselineNumberOf(long index) => IsRow(index) ? _baselineNumbers[index - Hidden] : index;

    public override long BaselineAt(long number) =>
        number < Hidden ? number : Hidden + _shownBaselines[number - Hidden];

    public override IEnumerable<Stretch> RowsMeasuredFrom(long baseline)
    {
        // The look-up is needed only once some baseline is in doubt, which most sweeps never meet.
        _rowsByBaseline ??= Enumerable.Range(0, _baselineNumbers.Length).ToLookup(row => _baselineNumbers[row]);
        return _rowsByBaseline[(int)BaselineNumberOf(baseline)].Select(row => Stretch.Of(Hidden + row));
    }

    public override IEnumerable<double[]> Extremes() => Enumerable.Range(0, (int)Count).Select(index => PointAt(index));

    /// <summary>Writes the rows as a points file.</summary>
    public void Save(Stream stream)
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true) { NewLine = "\n" };
        writer.WriteLine(string.Join(',', Frame.Names));
        for (int index = (int)Hidden; index < Count; index++)
        {
            writer.WriteLine(string.Join(',', TypedAt(index).ToArray().Select(Axis.Format)));
        }
    }

    private static PointIndex IndexRows(Frame frame, IEnumerable<double[]> rows)
    {
        var index = new PointIndex(frame, expected: 0);
        foreach (double[] row in rows)
        {
            index.Add(row);
        }

        return index;
    }

    private ulong HashOfList()
    {
        int scaled = Enumerable.Range(0, Axes.Count).FirstOrDefault(axis => Frame.ScaleOf(axis) is not null, -1);
        var hash = new XxHash3(seed: scaled + (8 * Hidden));
        hash.Append(MemoryMarshal.AsBytes(Typed.Values.Span));

        // The same values are other points under other axes, such as b in place of a.
        IEnumerable<string> optionalAxes = Axes.Where(axis => axis.IsOptional).Select(axis => axis.Name);
        hash.Append(Encoding.UTF8.GetBytes(string.Join(',', optionalAxes)));
        return hash.GetCurrentHashAsUInt64();
    }

    /// <summary>Appends the baselines that the rows lack, and returns the place of each row's baseline.</summary>
    private int[] AddBaselines(double?[] fixedValues)
    {
        int[] found = new int[_index.Count];
        Span<double> typed = stackalloc double[fixedValues.Length];
        for (int row = 0; row < found.Length; row++)
        {
            for (int axis = 0; axis < typed.Length; axis++)
            {
                typed[axis] = fixedValues[axis] ?? _index[row][axis];
            }

            found[row] = _index.Add(typed);
        }

        return found;
    }
}
