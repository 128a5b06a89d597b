using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Scheduling;

/// <summary>
/// The book of a sweep of runs. The units are the runs of the first point, then those of the second, and so on. It
/// keeps the runs of a point only while that is open.
/// </summary>
internal sealed partial class RunBook(Sweep sweep, RunSolver solver, IJournalReader journal)
    : Book(sweep, solver.RunCount)
{
    private readonly Dictionary<long, OpenPoint> _open = [];
    private readonly StartClaims _starts = new();
    private readonly RunStates _states = new(sweep.Setup, solver, journal);
    private readonly ErrorRanking? _ranking = solver.ErrorTarget is null ? null : new();
    private readonly int _firstRuns = solver.FirstRunCount;
    private long _done;
    private long _foreseen = sweep.Points.Count * solver.FirstRunCount;
    private long _neverOpened = sweep.Points.Count;

    /// <summary>The task that last searched the ranking. A second search for it would find nothing new.</summary>
    private Cutting? _searchedFor;

    public override long UnitCount => _foreseen;

    public override long UnitsDone => _done - FinishedToRetry().Sum(open => open.RetryCount);

    public override long RowsToRetry => FinishedToRetry().Count(open => Sweep.Points.IsRow(open.Number));

    /// <summary>
    /// A task is kept short, since the state of each of its runs is looked up when it is handed out. That is wasted if
    /// the task ends early.
    /// </summary>
    public override int LongestTask => 256;

    /// <summary>The runs that a point does not begin with are marked as settled only when it is opened.</summary>
    protected override long UnsettledCount => base.UnsettledCount - (_neverOpened * (solver.RunCount - _firstRuns));

    /// <summary>
    /// The first run of every point gives a rough table early, and shows how far the others must go. After that the
    /// points are finished one by one.
    /// </summary>
    public override IEnumerable<Stretch> Order()
    {
        IEnumerable<long> points = CoarseToFine.Order(Sweep.Points).SelectMany(stretch => stretch.Numbers());
        IEnumerable<Stretch> firstRuns = points.Select(point => Stretch.Of(UnitOf(point, 0)));
        return firstRuns.Concat(points.Select(point => Stretch.Of(UnitOf(point, 0), solver.RunCount)));
    }

    /// <summary>Under <c>--error</c>, further runs go first to the points with the largest errors.</summary>
    public override void Pick(Stretch free, Cutting cutting)
    {
        bool isLaterRound = RunOf(free.First).Index >= _firstRuns;
        if (isLaterRound && _ranking is { IsAffordable: true } && _searchedFor != cutting)
        {
            _searchedFor = cutting;
            foreach (OpenPoint open in _ranking.WorstFirst.TakeWhile(_ => cutting.Room > 0))
            {
                PickAmong(Stretch.Of(UnitOf(open.Number, 0), open.Goal.Runs), cutting);
            }
        }

        PickAmong(free, cutting);
    }

    public override long MemoryNeeded(long unit) => solver.MemoryNeeded(Sweep.Points.PointAt(RunOf(unit).Point));

    public override Work Describe(Ranges units) => journal.WithStates(find =>
    {
        List<RunOrder> orders = [];
        long bytes = 0;
        foreach (long unit in units.Numbers())
        {
            (long point, int index) = RunOf(unit);
            OpenPoint open = Open(point);
            Run? from = _states.FindRun(open, index, find);
            Run? start = from is null ? _states.FindStart(open.Runs.Point, index, find) : null;
            NoteStart(open.Runs.Point, start);
            if (from is not null && solver.StartOf(open.Runs.Point) is { } origin)
            {
                _starts.Withdraw(origin, index, unit);
            }

            // A retry must reach the progress of the first try, or its result could not replace that one.
            long goal = Math.Max(open.Goal.Progress, open.Runs[index]?.Progress ?? 0);
            orders.Add(new RunOrder(point, index, goal, from, start));
            bytes += RunWork.SizeOf(from) + RunWork.SizeOf(start);
            if (bytes >= RunWork.MostBytes)
            {
                break;
            }
        }

        return new RunWork(orders);
    });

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
        foreach (Segment segment in placed)
        {
            if (IsClosed(segment.Points.First) || UnitsOf(block, segment).IsEmpty)
            {
                continue;
            }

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
        bool isWorthStoring = !Settled[unit.First] || mendsAShortfall;
        return isWorthStoring ? [unit] : [];
    }

    private static RunEntry EntryOf(Block block, Segment segment) => ((RunBlock)block).Entries[segment.Position];

    private long UnitOf(long point, int index) => (point * solver.RunCount) + index;

    private (long Point, int Index) RunOf(long unit) => (unit / solver.RunCount, (int)(unit % solver.RunCount));

    private bool IsFirstRunOfAnother(long? unit, long point) =>
        unit is { } other && RunOf(other).Index == 0 && RunOf(other).Point != point;

    private bool IsClosed(long point) => Tally.IsFinished(point) && !_open.ContainsKey(point);

    private IEnumerable<OpenPoint> FinishedToRetry() =>
        _open.Values.Where(open => open.IsRoundComplete && open.RetryCount > 0);

    private void PickAmong(Stretch units, Cutting cutting)
    {
        for (long unit = units.First; unit < units.End && cutting.Room > 0; unit++)
        {
            if (Settled[unit] || cutting.IsOut(unit))
            {
                continue;
            }

            (long point, int index) = RunOf(unit);
            long memory = MemoryNeeded(unit);

            // A task is computed point by point, so a later run in it could overtake the first runs of other points.
            bool overtakes = index > 0 && IsFirstRunOfAnother(cutting.Latest, point);
            if (overtakes || !cutting.HasRoomFor(memory))
            {
                cutting.PassOver();
                unit = UnitOf(point + 1, 0) - 1;
                continue;
            }

            // Opening a point marks the runs that it does not want yet as settled.
            OpenPoint open = Open(point);
            if (Settled[unit])
            {
                continue;
            }

            double[]? origin = open.Runs[index] is null ? solver.StartOf(open.Runs.Point) : null;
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
            open = new OpenPoint(point, new PointRuns(solver, Sweep.Points.PointAt(point)));
            _open[point] = open;
            var notWantedYet = new Stretch(UnitOf(point, open.Goal.Runs), UnitOf(point + 1, 0));
            Settled.Set(notWantedYet, true);
            _neverOpened--;
            _foreseen += open.Foreseen - _firstRuns;
            _ranking?.Update(open);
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

    /// <summary>
    /// Brings a point's goal, counts and status up to date. Its runs are reduced only when its round is complete and
    /// the solver asks for no further one.
    /// </summary>
    private void Judge(OpenPoint open, bool renewsGoal)
    {
        int runsBefore = open.Goal.Runs;
        if (renewsGoal && open.RenewGoal())
        {
            Mark(open, new Stretch(0, Math.Max(runsBefore, open.Goal.Runs)));
        }

        _done -= open.Done;
        _foreseen -= open.Foreseen;
        open.CountDone();
        _done += open.Done;
        _foreseen += open.Foreseen;
        _ranking?.Update(open);
        if (!open.IsRoundComplete || open.Runs.Final is not { } row)
        {
            Tally.Set(Stretch.Of(open.Number), null);
            return;
        }

        SetStatus(Stretch.Of(open.Number), row.Status, row.Message);
        if (!open.Runs.HasShortfall)
        {
            _open.Remove(open.Number);
        }
    }
}
