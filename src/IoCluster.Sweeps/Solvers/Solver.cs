using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Solvers;

/// <summary>
/// A model with a method and settings: all the physics that a sweep knows. A solver is a <see cref="RowSolver"/> or a
/// <see cref="RunSolver"/>. An instance holds scratch memory and serves one thread at a time. Making one must be cheap,
/// and no result may depend on what it computed before.
/// </summary>
/// <remarks>
/// Its <see cref="SolverKind"/> declares the axes and settings. The public members here are for a solver to give or
/// use, and those that are virtual are optional. The internal ones belong to the engine.
/// </remarks>
internal abstract class Solver
{
    private const int LongestFailure = 500;

    /// <param name="columns">The columns between <c>status</c> and <c>message</c>.</param>
    /// <param name="time">The column that holds the solver's time, such as τ_α, if it has one.</param>
    /// <param name="baseline">The point that its speed-up is measured from, if that takes a second point.</param>
    private protected Solver(IReadOnlyList<Column> columns, string? time, Baseline? baseline)
    {
        Columns = columns;
        TimeColumn = time;
        TimePlace = PlaceOf(time);
        Baseline = baseline;
    }

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>The column that speed-ups, <c>--refine</c> and <c>--scaled</c> follow.</summary>
    public string? TimeColumn { get; }

    /// <summary>The place of that column among a row's values, or −1.</summary>
    public int TimePlace { get; }

    /// <summary>The column that a picture shows when none is named and there is no speed-up to show.</summary>
    public string MainColumn => TimeColumn ?? Columns[0].Name;

    public Baseline? Baseline { get; }

    /// <summary>The columns of <see cref="Curves"/>, the first of which is <c>t</c>.</summary>
    public abstract IReadOnlyList<string> CurveColumns { get; }

    /// <summary>The earliest time at which a curve may be asked for.</summary>
    public virtual double EarliestTime => 0;

    /// <summary>
    /// The latest <see cref="Solution.WaitingTime"/> that may be asked for. It is null if the curves have one time.
    /// </summary>
    public virtual double? LatestWaitingTime => null;

    /// <summary>Pictures of its curves. A finished sweep draws the first in place of the speed-up.</summary>
    public virtual IReadOnlyList<CurvePicture> Pictures => [];

    /// <summary>The columns of <see cref="Samples"/>. A solver that takes no samples has none.</summary>
    public virtual IReadOnlyList<string> SampleColumns => [];

    /// <summary>
    /// What is wrong with every result of these settings, if anything. A sweep says it before it begins.
    /// </summary>
    public virtual Caveat? Caveat => null;

    /// <summary>What its results tend to, if that is known.</summary>
    public virtual ILimit? Limit => null;

    /// <summary>The names of a row's stored values. Runs have none, since only their solver reads them.</summary>
    internal abstract IReadOnlyList<string> StoredColumns { get; }

    /// <summary>The place of a column among a row's values, or −1.</summary>
    public int PlaceOf(string? column) => Columns.ToList().FindIndex(each => each.Name == column);

    /// <summary>
    /// Throws an InputException for a point that is within its axes' bounds and still makes no sense. Every row of a
    /// list is checked. In a grid only the corners are, but with every value of a small whole axis such as p.
    /// </summary>
    public virtual void Check(double[] point)
    {
    }

    /// <summary>
    /// The point's functions of time, a line for each of the given times in their order, or for times of the solver's
    /// choice. A value that is out of reach is NaN.
    /// </summary>
    public abstract IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times);

    /// <summary>
    /// For fits: how near the transition a column begins to follow its final power law, for this point's model. A fit
    /// must have rows nearer than this, since those further away may follow another law and give no hint of it.
    /// </summary>
    public virtual double Crossover(double[] point, string column) => double.PositiveInfinity;

    /// <summary>The relative error of a column that has no column of errors, or null if it is not known.</summary>
    public virtual double? Accuracy(string column) => null;

    /// <summary>A line for each sample of the point.</summary>
    public virtual IReadOnlyList<double[]> Samples(Solution solution) => [];

    // RowSolver and RunSolver each implement the members below, so the engine never has to ask which one it has.

    /// <summary>The memory that the largest of these points takes while it is computed, in bytes.</summary>
    internal abstract long MostMemory(IEnumerable<double[]> points);

    internal abstract Book OpenBook(Sweep sweep, IJournalReader journal);

    internal abstract Shelf OpenShelf(Sweep sweep, Buckets buckets);

    internal abstract PointResult NewResult(double[] point);

    /// <summary>The least work that gives a result, for a list that has this one point.</summary>
    internal abstract Work FirstWork(double[] point);

    /// <summary>Computes one point outside any sweep.</summary>
    internal abstract PointResult SolveAlone(double[] point, LoneHost host);

    /// <summary>The message of a row or a run whose computation threw an exception.</summary>
    private protected static string Describe(Exception error)
    {
        string message = $"{error.GetType().Name}: {error.Message}";
        return message[..Math.Min(message.Length, LongestFailure)];
    }
}
