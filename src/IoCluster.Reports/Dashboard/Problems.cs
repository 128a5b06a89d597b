using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Reports.Dashboard;

/// <summary>
/// Some of the finished points that are not ok. Each status has its own room, so that no failure is lost among frozen
/// points.
/// </summary>
internal sealed class Problems
{
    private const int ListedPerStatus = 50;

    /// <summary>More are kept than listed, to take the place of those that a retry mends.</summary>
    private const int KeptPerStatus = 2000;

    private readonly Book _book;
    private readonly Baseline? _baseline;
    private readonly SortedSet<long> _points = [];
    private readonly Dictionary<long, Row> _rows = [];
    private readonly int[] _counts = new int[Statuses.All.Count];

    public Problems(Book book, Baseline? baseline)
    {
        _book = book;
        _baseline = baseline;
        book.Judged += Note;
    }

    /// <summary>The rows have no values, and the worst status comes first.</summary>
    public IEnumerable<(long Point, Row Row)> Listed
    {
        get
        {
            IEnumerable<long> kept = _points.Where(point => Points.IsRow(point) && _book.Tally.IsFinished(point));
            IEnumerable<long> withBadBaseline = _book.Tally.GoodRowsInDoubt().Take(ListedPerStatus);
            var problems = kept.Union(withBadBaseline).Order().Select(point => (Point: point, Row: RowOf(point)));
            var byStatus = problems.GroupBy(problem => problem.Row.Status);
            var worstFirst = byStatus.OrderByDescending(all => all.Key.IsDoubtful()).ThenByDescending(all => all.Key);
            return worstFirst.SelectMany(all => all.Take(ListedPerStatus));
        }
    }

    private PointSet Points => _book.Sweep.Points;

    /// <summary>A point's status and message as the table has them, where a bad baseline counts too.</summary>
    private Row RowOf(long point)
    {
        Row row = _rows.GetValueOrDefault(point) ?? new Row(Status.Ok, []);
        long baseline = Points.BaselineOf(point);
        if (_baseline is null || baseline == point || _book.Tally.StatusOf(baseline) is not { } status)
        {
            return row;
        }

        string message = _rows.GetValueOrDefault(baseline)?.Message ?? "";
        return _baseline.Weigh(row, status, message);
    }

    /// <summary>Forgets what was known of these points, and keeps as many as fit if the status is bad.</summary>
    private void Note(Stretch points, Status status, string message)
    {
        foreach (long point in _points.GetViewBetween(points.First, points.End - 1).ToList())
        {
            _counts[(int)_rows[point].Status]--;
            _rows.Remove(point);
            _points.Remove(point);
        }

        int room = status.IsGood() ? 0 : KeptPerStatus - _counts[(int)status];
        foreach (long point in points.Take(room).Numbers())
        {
            _counts[(int)status]++;
            _rows[point] = new Row(status, [], message);
            _points.Add(point);
        }
    }
}
