using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// The contract for runs: a point is reduced from samples or long integrations, which can be saved and carried on.
/// </summary>
/// <remarks>
/// A solver must give <see cref="RunCount"/>, <see cref="GoalOf"/>, <see cref="Compute"/> and <see cref="Reduce"/>,
/// beside its curves. The other members are optional. A list of runs has one place for each index. A place is null
/// until its run has been stored, and a failure leaves it as it was.
/// </remarks>
/// <param name="columns">The table's columns.</param>
/// <param name="time">The column that holds the solver's time, such as τ_α, if it has one.</param>
/// <param name="baseline">The point that the speed-up is measured from. <see cref="Reduce"/> gets its runs.</param>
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
    /// What the point needs, judging by the runs that it has. The point is finished when its runs meet this goal. From
    /// then on the goal must stay the same, whatever further runs or progress arrive. The engine asks again when every
    /// run has met the last goal, and also on the way, whenever a quarter of the runs have changed.
    /// </summary>
    public abstract Goal GoalOf(double[] point, IReadOnlyList<Run?> runs);

    /// <summary>
    /// For an <see cref="ErrorTarget"/>: the relative error of the time, from runs that have met their goal. It is
    /// infinite if it takes more runs to tell, and NaN if more would be of no use, as where there surely is no time.
    /// </summary>
    public virtual double ErrorOf(double[] point, IReadOnlyList<Run?> runs) => double.NaN;

    /// <summary>
    /// For <c>--dry-run</c>: what this run will cost on a core of its own, from timing a little of it. A solver whose
    /// runs end at their first goal and need no start can return null. The engine then times the run itself.
    /// </summary>
    public virtual RunCost? Foresee(RunRequest request, IRunHost host) => null;

    /// <summary>
    /// For <c>--dry-run</c>: the fewest runs to foresee, however long that takes. Raise it if costs differ widely.
    /// </summary>
    public virtual int FewestForecasts => 1;

    /// <summary>Carries a run on until it meets its goal, or until the host wants it saved.</summary>
    public abstract Run Compute(RunRequest request, IRunHost host);

    /// <summary>
    /// The coordinates under which the starts of this point are stored, or null if its runs need no start. Points that
    /// give the same coordinates share their starts: start i is computed once, and run i of each begins from it.
    /// </summary>
    public virtual double[]? StartOf(double[] point) => null;

    /// <summary>Carries a start on until it is <see cref="Run.Whole"/>, or until the host wants it saved.</summary>
    public virtual Run ComputeStart(RunRequest request, IRunHost host) =>
        throw new NotSupportedException("It has no starts.");

    /// <summary>
    /// The engine calls this after each task. A solver may hold on to memory while a run is being saved, so as to go on
    /// with it quickly. It frees that memory here.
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

            return run.Progress > request.ProgressSoFar ? run : request.Fail("the solver made no progress");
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
