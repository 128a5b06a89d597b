using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Sweeps.Scheduling;

// The half of the class that a dry run uses: what the runs that are lacking would cost.
internal sealed partial class RunBook
{
    private Dictionary<double[], int>? _usersOfStarts;

    public override int FewestTrials => solver.FewestForecasts;

    public override Cost Time(long unit, Trial trial)
    {
        (long point, int index) = RunOf(unit);
        OpenPoint open = Open(point);
        Run? known = open.Runs[index] is { Status: not Status.Unfinished } run ? run : null;
        var request = new RunRequest(open.Runs.Point, index, open.Goal.Progress, known);
        if (solver.Foresee(request, trial) is not { } cost)
        {
            return TimeFromBeginning(request, trial);
        }

        trial.IsByTheClock = false;
        if (known is not null || solver.StartOf(request.Point) is not { } origin)
        {
            return cost.Run;
        }

        Run? start = journal.WithStates(find => _states.FindStart(request.Point, index, find));
        if (start?.Progress == Run.Whole)
        {
            return cost.Run;
        }

        // The points that share a start each bear a share of its cost.
        return cost.Run + (1.0 / CountUsers(origin) * cost.Start);
    }

    public override long UnitToTime(double share)
    {
        if (_ranking is null)
        {
            return base.UnitToTime(share);
        }

        // Under --error most units are never wanted, so the choice is among the runs that a point wants now.
        double place = share * Sweep.Points.Count;
        long point = (long)place;
        int wanted = _open.GetValueOrDefault(point)?.Goal.Runs ?? _firstRuns;
        int index = (int)((place - point) * wanted);
        return NextUnsettled(UnitOf(point, index));
    }

    /// <summary>
    /// Under <c>--error</c> a point counts with the runs that it is foreseen to lack. That is only a lower bound while
    /// some point has no error to go by.
    /// </summary>
    public override Cost Extrapolate(IReadOnlyList<(long Unit, Cost Cost)> timed)
    {
        if (_ranking is null)
        {
            return base.Extrapolate(timed);
        }

        Cost Total(Func<OpenPoint, int> runsOf, int runsOfNewPoint)
        {
            long Lacking(OpenPoint open) => Math.Max(1, runsOf(open) - open.Done);
            long lacking = _ranking.WorstFirst.Sum(Lacking) + (_neverOpened * runsOfNewPoint);
            long[] weights = [.. timed.Select(trial => Lacking(Open(RunOf(trial.Unit).Point)))];
            IEnumerable<Cost> weighted = timed.Zip(weights, (trial, weight) => weight * trial.Cost);
            double scale = (double)Math.Max(lacking, UnsettledCount) / weights.Sum();
            return scale * weighted.Aggregate((sum, cost) => sum + cost);
        }

        Cost foreseen = Total(open => open.Foreseen, _firstRuns);
        Cost atCap = Total(_ => solver.RunCount, solver.RunCount);
        bool lacksAnError = _neverOpened > 0 || _ranking.WorstFirst.Any(open => open.Goal.LastError >= double.MaxValue);
        double most = lacksAnError ? double.PositiveInfinity : foreseen.Most;
        return new Cost(foreseen.Least, most, atCap.AtLimit);
    }

    /// <summary>
    /// The run goes from its beginning for a moment, and that time is scaled to the progress that it lacks.
    /// </summary>
    private Cost TimeFromBeginning(RunRequest request, Trial trial)
    {
        try
        {
            long got = solver.ComputeOrFail(request with { From = null }, trial).Progress;
            long lacking = Math.Max(0, request.Goal - (request.From?.Progress ?? 0));
            return Cost.Exactly(trial.Seconds / Math.Min(got, request.Goal) * lacking);
        }
        finally
        {
            solver.Release();
        }
    }

    /// <summary>How many points begin from the starts of this one.</summary>
    private int CountUsers(double[] origin)
    {
        _usersOfStarts ??= new Stretch(0, Sweep.Points.Count).Numbers()
            .Select(point => solver.StartOf(Sweep.Points.PointAt(point)))
            .OfType<double[]>()
            .CountBy(start => start, PointComparer.Instance)
            .ToDictionary(PointComparer.Instance);
        return _usersOfStarts[origin];
    }
}
