using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// The status of every finished point, set a range at a time, and the counts that a table of them would show. A good
/// row whose baseline is in doubt counts as inexact, as <see cref="Baseline.Weigh"/> makes it in the table.
/// </summary>
internal sealed class Tally(PointSet points)
{
    private static readonly Status[] NotOk = [.. Statuses.All.Where(status => status != Status.Ok)];

    private readonly Marks _finished = new();

    /// <summary>The points that have each status. Those that are ok are not marked, since they are the rest.</summary>
    private readonly Marks[] _marks = [.. Statuses.All.Select(_ => new Marks())];

    private readonly Marks _doubtfulBaselines = new();

    /// <summary>The rows that are measured from a doubtful baseline, finished or not.</summary>
    private readonly Marks _inDoubt = new();

    private readonly long[] _rows = new long[Statuses.All.Count];

    /// <summary>The number of finished rows with each status that occurs.</summary>
    public IReadOnlyDictionary<Status, long> Counts => Statuses.All
        .Where(status => _rows[(int)status] > 0)
        .ToDictionary(status => status, status => _rows[(int)status]);

    public long RowsDone => _rows.Sum();

    /// <summary>The hidden baselines that have failed. They are no rows, so no count shows them.</summary>
    public long FailedBaselines => _marks[(int)Status.Failed].CountIn(new Stretch(0, points.Hidden));

    /// <summary>Whether a retry would compute some point again, be it a row or a hidden baseline.</summary>
    public bool HasShortfall => Statuses.All.Any(status => status.FellShort() && _marks[(int)status].Count > 0);

    public bool IsFinished(long point) => _finished[point];

    public long UnfinishedIn(Stretch stretch) => stretch.Length - _finished.CountIn(stretch);

    /// <summary>The status of a point on its own, whatever its baseline; or null if it is not finished.</summary>
    public Status? StatusOf(long point) =>
        _finished[point] ? Statuses.All.FirstOrDefault(status => _marks[(int)status][point], Status.Ok) : null;

    /// <summary>The rows that count as inexact only because of their baseline, in rising order.</summary>
    public IEnumerable<long> GoodRowsInDoubt()
    {
        IEnumerable<Stretch> rows = _inDoubt.Marked(points.Rows).SelectMany(_finished.Marked);
        foreach (Status other in Statuses.All.Where(status => !status.IsGood()))
        {
            rows = rows.SelectMany(_marks[(int)other].Unmarked);
        }

        return rows.SelectMany(stretch => stretch.Numbers());
    }

    /// <summary>The points that have no result yet, or one that gives way to a result with this status.</summary>
    public Ranges OpenTo(Status later, Stretch stretch)
    {
        IEnumerable<Status> weaker = Statuses.All.Where(earlier => earlier.GivesWayTo(later));
        IEnumerable<Stretch> replaceable = weaker.SelectMany(earlier => _marks[(int)earlier].Marked(stretch));
        return Ranges.Of(_finished.Unmarked(stretch).Concat(replaceable));
    }

    /// <summary>Gives these points a status, or with null makes them unfinished.</summary>
    public void Set(Stretch stretch, Status? status)
    {
        CountRows(stretch, -1);
        _finished.Set(stretch, status is not null);
        foreach (Status other in NotOk)
        {
            _marks[(int)other].Set(stretch, other == status);
        }

        CountRows(stretch, +1);
        bool isDoubtful = status?.IsDoubtful() == true;
        if (isDoubtful || _doubtfulBaselines.Count > 0)
        {
            foreach (long baseline in points.BaselinesAmong(stretch))
            {
                if (_doubtfulBaselines[baseline] != isDoubtful)
                {
                    SetDoubt(baseline, isDoubtful);
                }
            }
        }
    }

    private void SetDoubt(long baseline, bool isDoubtful)
    {
        _doubtfulBaselines[baseline] = isDoubtful;
        foreach (Stretch rows in points.RowsMeasuredFrom(baseline))
        {
            CountRows(rows, -1);
            _inDoubt.Set(rows, isDoubtful);
            CountRows(rows, +1);
        }
    }

    /// <summary>Adds the finished rows among these points to the counts, or takes them off.</summary>
    private void CountRows(Stretch stretch, int sign)
    {
        Stretch rows = stretch.Within(points.Rows);
        Count(rows, sign, inDoubt: false);
        foreach (Stretch doubted in _inDoubt.Marked(rows))
        {
            Count(doubted, -sign, inDoubt: false);
            Count(doubted, sign, inDoubt: true);
        }
    }

    private void Count(Stretch rows, int sign, bool inDoubt)
    {
        // The rows that are ok have no marks, so they come last, as those that are left.
        long left = _finished.CountIn(rows);
        for (int number = _marks.Length - 1; number >= 0 && left > 0; number--)
        {
            var status = (Status)number;
            long count = status == Status.Ok ? left : _marks[number].CountIn(rows);
            Status shown = inDoubt && status.IsGood() ? Status.Inexact : status;
            _rows[(int)shown] += sign * count;
            left -= count;
        }
    }
}
