using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Fits;

/// <summary>The rows of one curve that a fit may use, and a count of those that it may not.</summary>
internal sealed class CurveRows(Asymptote asymptote)
{
    /// <summary>Closer rows tell a fit nothing new, and a dense sweep would fill the memory.</summary>
    private const int CellsPerDecade = 100;

    /// <summary>Of each cell, the row nearest the limit. Negative γ has cells of its own.</summary>
    private readonly Dictionary<(bool IsNegative, int Cell), Datum> _kept = [];

    private readonly SortedDictionary<Status, long> _leftOut = [];

    private double _nearestLeftOut = double.PositiveInfinity;

    /// <summary>True if a row that was left out is nearer the limit than all that are kept.</summary>
    public bool LacksItsNearestRow =>
        double.IsFinite(_nearestLeftOut) && _kept.Values.All(row => Distance(row) > _nearestLeftOut);

    /// <summary>How many rows of each status have no value that can be used.</summary>
    public IReadOnlyDictionary<Status, long> LeftOut => _leftOut;

    /// <summary>The rows of the sign that comes nearer the limit, since not every column is even in γ.</summary>
    public Datum[] Rows()
    {
        var sides = _kept.GroupBy(pair => pair.Key.IsNegative, pair => pair.Value);

        // If both come equally near, the positive side is taken.
        var nearer = sides.OrderBy(side => side.Min(Distance)).ThenBy(side => side.Key).FirstOrDefault();
        return nearer is null ? [] : [.. nearer];
    }

    public void Add(Datum row)
    {
        Datum unsigned = row with { Coordinate = Math.Abs(row.Coordinate) };
        var place = (row.Coordinate < 0, (int)Math.Round(CellsPerDecade * Math.Log10(unsigned.Coordinate)));
        if (!_kept.TryGetValue(place, out Datum other) || Distance(unsigned) < Distance(other))
        {
            _kept[place] = unsigned;
        }
    }

    /// <summary>Counts a row at this ε or |γ|.</summary>
    public void LeaveOut(Status status, double size)
    {
        _leftOut[status] = _leftOut.GetValueOrDefault(status) + 1;
        if (size > 0)
        {
            _nearestLeftOut = Math.Min(_nearestLeftOut, asymptote.Distance(size));
        }
    }

    private double Distance(Datum row) => asymptote.Distance(row.Coordinate);
}
