using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// The contract for runs: a point is reduced from samples or long integrations, which can be saved and carried on.
/// </summary>
/// <remarks>A list of runs has one place for each index. A run that is missing or failed is null there.</remarks>
/// <param name="columns">The table's columns.</param>
/// <param name="time">The one that is its time, if it has one.</param>
/// <param name="baseline">The point whose runs <see cref="Reduce"/> is given too, if it needs them.</param>
internal abstract class RunSolver(IReadOnlyList<Column> columns, string? time = null, Baseline? baseline = null)
    : Solver(columns, time, baseline)
{
    /// <summary>The most runs that a point may have.</summary>
    public abstract int RunCount { get; }

    /// <summary>
    /// Set if each point is to have as many runs as its error calls for. The lists that this solver is given then hold
    /// only a point's first runs, and it must treat them as if no others had been asked for.
    /// </summary>
    public virtual ErrorTarget? ErrorTarget => null;

    /// <summary>The runs that a point begins with.</summary>
    internal int FirstRunCount => ErrorTarget is { } target ? target.RunsFor(target.FirstCount) : RunCount;

    internal sealed override IReadOnlyList<string> StoredColumns => [];

    /// <summary>The memory that a run of this point takes, in bytes, where that is worth counting.</summary>
    public virtual long MemoryNeeded(double[] point) => 0;

    /// <summary>
    /// What the point needs, judging by the runs there are. It is finished when they meet the goal that they give, and
    /// that goal must then not change with any further run or progress. The goal is asked for when every run has met
    /// the last one, and before that whenever a quarter of the runs there are have changed.
    /// </summary>
    public abstract Goal GoalOf(double[] point, IReadOnlyList<Run?> runs);

    /// <summary>
    /// For an <see cref="ErrorTarget"/>: the relative error of the time, from runs that have met their goal. It is
    /// infinite if it takes more runs to tell, and NaN if more would be of no use, as where there surely is no time.
    /// </summary>
    public virtual double ErrorOf(double[] point, IReadOnlyList<Run?> runs) => double.NaN;

    /// <summary>
    /// For a dry run: what this run will cost on a core of its own, from timing a little of it. Null if the run ends at
    /// the goal that it has now and needs no start, so that it can be timed as it is.
    /// </summary>
    public virtual RunCost? Foresee(RunRequest request, IRunHost host) => null;

    /// <summary>
    /// For a dry run: how many runs to foresee, however long that takes. It is for runs whose costs differ widely.
    /// </summary>
    public virtual int FewestForecasts => 1;

    /// <summary>Carries a run on until it meets its goal, or until the host wants it saved.</summary>
    public abstract Run Compute(RunRequest request, IRunHost host);

    /// <summary>
    /// Where the runs of this point begin from starts: the point that those starts are known by. Each start is computed
    /// once, and serves the run with its index at every point that names it.
    /// </summary>
    public virtual double[]? StartOf(double[] point) => null;

    /// <summary>Carries a start on until it is <see cref="Run.Whole"/>, or until the host wants it saved.</summary>
    public virtual Run ComputeStart(RunRequest request, IRunHost host) =>
        throw new NotSupportedException("It has no starts.");

    /// <summary>
    /// Is called after each task. A solver may keep memory while a run is being saved, so as to go on with it quickly,
    /// and frees that here.
    /// </summary>
    public virtual void Release()
    {
    }

    /// <summary>Whether a run that has not failed has the shape that <see cref="Reduce"/> expects.</summary>
    public virtual bool IsWellFormed(double[] point, Run run) => true;

    /// <summary>
    /// The point's row, as a pure function of its runs in the order of their indices. Before the point is finished it
    /// is a rough row that is marked unfinished, or null. Its status must not depend on the baseline's runs.
    /// </summary>
    public abstract Row? Reduce(double[] point, IReadOnlyList<Run?> runs, IReadOnlyList<Run?> baseline);

    /// <summary>Whether a stored run is one of those that this solver now wants, and can be read.</summary>
    internal bool CanUse(double[] point, Run run) =>
        run.Index < RunCount && (run.Status == Status.Failed || IsWellFormed(point, run));

    /// <summary>Whatever goes wrong fails this run alone. Only a cancellation is thrown.</summary>
    internal Run ComputeOrFail(RunRequest request, IRunHost host, bool isStart = false)
    {
        try
        {
            Run run = isStart ? ComputeStart(request, host) : Compute(request, host);
            if (run.Status == Status.Failed)
            {
                return request.Fail(run.Message);
            }

            return run.Progress > (request.From?.Progress ?? 0) ? run : request.Fail("the solver made no progress");
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return request.Fail(Describe(error));
        }
    }

    internal sealed override long MostMemory(IEnumerable<double[]> points) => points.Max(MemoryNeeded);

    internal sealed override Book OpenBook(Sweep sweep, IJournalReader journal) => new RunBook(sweep, this, journal);

    internal sealed override Shelf OpenShelf(Sweep sweep, Buckets buckets) => new RunShelf(sweep.Points, this, buckets);

    internal sealed override PointResult NewResult(double[] point) => new PointRuns(this, point);

    internal sealed override Work FirstWork(double[] point)
    {
        Goal first = GoalOf(point, new Run?[RunCount]);
        return new RunWork([new RunOrder(Point: 0, Index: 0, first.Progress, From: null, Start: null)]);
    }

    internal sealed override PointResult SolveAlone(double[] point, LoneHost host) => host.Solve(this, point);
}
