using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// The book of a sweep of runs. The units are the runs of the first point, then those of the second, and so on. It keeps
/// the runs of a point only while that is open.
/// </summary>
internal sealed class RunBook(Sweep sweep, RunSolver solver, IJournalReader journal) : Book(sweep, solver.RunCount)
{
    private readonly Dictionary<long, OpenPoint> _open = [];
    private readonly StartClaims _starts = new();
    private readonly RunStates _states = new(sweep.Setup, solver, journal);
    private Dictionary<double[], int>? _usersOfStarts;
    private long _done;

    public override long UnitsDone => _done - FinishedToRetry().Sum(open => open.RetryCount);

    public override long RowsToRetry => FinishedToRetry().Count(open => Sweep.Points.IsRow(open.Number));

    /// <summary>Each run's state is looked up when its task is handed out, which is wasted if the task ends early.</summary>
    public override int LongestTask => 256;

    public override int FewestTrials => solver.FewestForecasts;

    /// <summary>
    /// The first run of every point gives a rough table early, and shows how far the others must go. After that the points
    /// are finished one by one.
    /// </summary>
    public override IEnumerable<Stretch> Order()
    {
        IEnumerable<long> points = CoarseToFine.Order(Sweep.Points).SelectMany(stretch => stretch.Numbers());
        IEnumerable<Stretch> firstRuns = points.Select(point => Stretch.Of(UnitOf(point, 0)));
        return firstRuns.Concat(points.Select(point => Stretch.Of(UnitOf(point, 0), solver.RunCount)));
    }

    public override void Pick(Stretch free, Cutting cutting)
    {
        for (long unit = free.First; unit < free.End && cutting.Room > 0; unit++)
        {
            (long point, int index) = RunOf(unit);
            long memory = MemoryNeeded(unit);

            // A batch is computed point by point, so a later run in it could overtake the first runs of other points.
            bool overtakes = index > 0 && cutting.Latest is { } latest && RunOf(latest) is (long other, 0) && other != point;
            if (overtakes || !cutting.HasRoomFor(memory))
            {
                cutting.PassOver();
                unit = UnitOf(point + 1, 0) - 1;
                continue;
            }

            OpenPoint open = Open(point);
            if (Settled[unit])
            {
                continue;
            }

            double[]? origin = open.Runs.Runs[index] is null ? solver.StartOf(open.Runs.Point) : null;
            if (origin is null || _starts.TryClaim(origin, index, unit, cutting.IsOut))
            {
                cutting.Add(Stretch.Of(unit), memory);
            }
            else
            {
                cutting.PassOver();
            }
        }
    }

    public override long MemoryNeeded(long unit) => solver.MemoryNeeded(Sweep.Points.PointAt(RunOf(unit).Point));

    public override Work Describe(Ranges units) => journal.WithStates(find =>
    {
        List<RunOrder> orders = [];
        long bytes = 0;
        foreach ((long point, int index) in units.Numbers().TakeWhile(_ => bytes < RunWork.MostBytes).Select(RunOf))
        {
            OpenPoint open = Open(point);
            Run? from = _states.FindRun(open, index, find);
            Run? start = from is null ? _states.FindStart(open.Runs.Point, index, find) : null;
            NoteStart(open.Runs.Point, start);
            if (from is not null && solver.StartOf(open.Runs.Point) is { } origin)
            {
                _starts.Withdraw(origin, index, UnitOf(point, index));
            }

            // A second try goes as far as the first was to go, or it could not replace that.
            long goal = Math.Max(open.Goal.Progress, open.Runs.Runs[index]?.Progress ?? 0);
            orders.Add(new RunOrder(point, index, goal, from, start));
            bytes += RunWork.SizeOf(from) + RunWork.SizeOf(start);
        }

        return new RunWork(orders);
    });

    /// <summary>The points that share a start each bear a share of its cost.</summary>
    public override Cost Time(long unit, Trial trial)
    {
        (long point, int index) = RunOf(unit);
        OpenPoint open = Open(point);
        Run? known = open.Runs.Runs[index] is { Status: not Status.Unfinished } run ? run : null;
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

        bool hasStart =
            journal.WithStates(find => _states.FindStart(request.Point, index, find))?.Progress == Run.Whole;
        return hasStart ? cost.Run : cost.Run + (1.0 / CountUsers(origin) * cost.Start);
    }

    public override IEnumerable<SavedRun> StatesIn(Block block, Segment[] placed) => placed
        .Select(segment => _states.ToSave(Sweep.Points.PointAt(segment.Points.First), EntryOf(block, segment)))
        .OfType<SavedRun>();

    public override void NoteSaved(Block block, Segment[] placed)
    {
        foreach (Segment segment in placed.Where(segment => EntryOf(block, segment).Role == RunRole.Start))
        {
            NoteStart(Sweep.Points.PointAt(segment.Points.First), EntryOf(block, segment).Run);
        }
    }

    public override void Apply(Block block, Segment[] placed, RecordId record, bool retry)
    {
        HashSet<OpenPoint> changed = [];
        foreach (Segment segment in placed.Where(segment => !IsClosed(segment.Points.First) && !UnitsOf(block, segment).IsEmpty))
        {
            OpenPoint open = Open(segment.Points.First);
            Run run = EntryOf(block, segment).Run;
            if (open.Offer(run, retry))
            {
                RunStates.Note(open, run, record, segment.Position);
                Mark(open, Stretch.Of(run.Index));
                changed.Add(open);
            }
        }

        foreach (OpenPoint open in changed)
        {
            Judge(open, renewsGoal: open.IsGoalDue);
        }
    }

    public override void JudgeAll()
    {
        foreach (OpenPoint open in _open.Values.Where(open => open.HasChanged).ToList())
        {
            Judge(open, renewsGoal: true);
        }
    }

    protected override Stretch UnitsOf(Block block, Segment segment)
    {
        long point = segment.Points.First;
        RunEntry entry = EntryOf(block, segment);
        bool counts = entry.Role == RunRole.Result && solver.CanUse(Sweep.Points.PointAt(point), entry.Run);
        return counts ? Stretch.Of(UnitOf(point, entry.Run.Index)) : default;
    }

    protected override IEnumerable<Stretch> NewUnitsOf(Block block, Segment segment)
    {
        Stretch unit = UnitsOf(block, segment);
        Run run = EntryOf(block, segment).Run;
        PointRuns? runs = _open.GetValueOrDefault(segment.Points.First)?.Runs;
        if (unit.IsEmpty || runs?.WouldTake(run) == false)
        {
            return [];
        }

        bool mendsAShortfall = runs is { HasShortfall: true } && !run.Status.FellShort();
        return !Settled[unit.First] || mendsAShortfall ? [unit] : [];
    }

    private static RunEntry EntryOf(Block block, Segment segment) => ((RunBlock)block).Entries[segment.Position];

    private long UnitOf(long point, int index) => (point * solver.RunCount) + index;

    private (long Point, int Index) RunOf(long unit) => (unit / solver.RunCount, (int)(unit % solver.RunCount));

    private bool IsClosed(long point) => Tally.IsFinished(point) && !_open.ContainsKey(point);

    private IEnumerable<OpenPoint> FinishedToRetry() => _open.Values.Where(open => open.IsRoundComplete && open.RetryCount > 0);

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

    private void NoteStart(double[] point, Run? start)
    {
        if (start is { Progress: Run.Whole } && solver.StartOf(point) is { } origin)
        {
            _starts.NoteWhole(origin, start.Index);
        }
    }

    private OpenPoint Open(long point)
    {
        if (!_open.TryGetValue(point, out OpenPoint? open))
        {
            _open[point] = open = new OpenPoint(point, new PointRuns(solver, Sweep.Points.PointAt(point)));
            Mark(open, new Stretch(open.Goal.Runs, solver.RunCount));
        }

        return open;
    }

    /// <summary>Brings the marks of the runs with these indices up to date.</summary>
    private void Mark(OpenPoint open, Stretch indices)
    {
        List<Stretch> reopened = [];
        for (int index = (int)indices.First; index < indices.End; index++)
        {
            long unit = UnitOf(open.Number, index);
            bool isSettled = open.IsSettled(index);
            if (Settled[unit] && !isSettled)
            {
                reopened.Add(Stretch.Of(unit));
            }

            Settled[unit] = isSettled;
        }

        if (reopened.Count > 0)
        {
            Reopen(Ranges.Of(reopened));
        }
    }

    /// <summary>A point's runs are reduced only when its round is complete, and the solver asks for no further one.</summary>
    private void Judge(OpenPoint open, bool renewsGoal)
    {
        if (renewsGoal && open.RenewGoal())
        {
            Mark(open, new Stretch(0, solver.RunCount));
        }

        _done -= open.Done;
        open.CountDone();
        _done += open.Done;
        if (!open.IsRoundComplete || open.Runs.Final is not { } row)
        {
            Tally.Set(Stretch.Of(open.Number), null);
            return;
        }

        Judge(Stretch.Of(open.Number), row.Status, row.Message);
        if (!open.Runs.HasShortfall)
        {
            _open.Remove(open.Number);
        }
    }
}
