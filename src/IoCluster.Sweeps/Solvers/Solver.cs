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
internal abstract class Solver
{
    private const int LongestFailure = 500;

    /// <param name="columns">The columns between <c>status</c> and <c>message</c>.</param>
    /// <param name="time">The column that is its time, if it has one.</param>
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
    /// Throws an InputException for a point that is within its axes' bounds and still makes no sense. Of a grid only
    /// the corners are checked, for each value of a small whole axis such as p.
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
    /// The distance from the transition above which a column of this point's model may follow another power law than
    /// its last one. A fit must have rows below it, since those above may give no hint of the change.
    /// </summary>
    public virtual double Crossover(double[] point, string column) => double.PositiveInfinity;

    /// <summary>The relative error of a column that has no column of errors, or null if it is not known.</summary>
    public virtual double? Accuracy(string column) => null;

    /// <summary>A line for each sample of the point.</summary>
    public virtual IReadOnlyList<double[]> Samples(Solution solution) => [];

    // The members below give the engine the bookkeeping of each contract, so that it never asks which it has.

    /// <summary>The memory that the largest of these points takes while it is computed, in bytes.</summary>
    internal abstract long MostMemory(IEnumerable<double[]> points);

    internal abstract Book OpenBook(Sweep sweep, IJournalReader journal);

    internal abstract Shelf OpenShelf(Sweep sweep, Buckets buckets);

    internal abstract PointResult NewResult(double[] point);

    /// <summary>The least work that gives a result, for a list that has this one point.</summary>
    internal abstract Work FirstWork(double[] point);

    /// <summary>Computes one point outside any sweep.</summary>
    internal abstract PointResult SolveAlone(double[] point, LoneHost host);

    /// <summary>What a row or a run that threw has for its message.</summary>
    private protected static string Describe(Exception error)
    {
        string message = $"{error.GetType().Name}: {error.Message}";
        return message[..Math.Min(message.Length, LongestFailure)];
    }
}

/// <summary>A fault of some settings, and the options with which a sweep is computed again without it.</summary>
internal sealed record Caveat(string Fault, string[] Remedy);

/// <summary>A numeric column of a table.</summary>
internal sealed record Column(string Name, bool Whole = false);

/// <summary>
/// A point's result, with a value for each of the solver's columns. NaN means that one does not apply.
/// </summary>
internal sealed record Row(Status Status, double[] Values, string Message = "");

/// <summary>A point with its row, and with the runs that the row was reduced from, if it has any.</summary>
internal sealed record Solution(double[] Point, Row Row, IReadOnlyList<Run?> Runs)
{
    /// <summary>For curves that depend on two times: the earlier one, t′.</summary>
    public double WaitingTime { get; init; }

    /// <summary>Breaks off curves that take long to compute.</summary>
    public CancellationToken Cancellation { get; init; }
}
