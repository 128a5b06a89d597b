using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Sweeps.Grids;

/// <summary>
/// <c>--refine</c>: halves the intervals in which a straight line is a poor guess for the logarithm of the time. A
/// round is a function of the finished table of the round before and of nothing else, so a resumed sweep goes through
/// the same rounds.
/// </summary>
internal sealed record Refinement(double Tolerance, long MaxPoints)
{
    public const string Key = "refine";
    public const string MaxPointsKey = "max-points";
    public const long DefaultMaxPoints = 100_000;

    /// <summary>Judging a round takes memory for two numbers at each point.</summary>
    private const long MostPoints = 10_000_000;

    /// <summary>Axes with so many values still fit in a sweep file.</summary>
    private const int MaxAxisLength = 20_000;

    private static readonly Bounds Tolerances = new(1e-9, 10);
    private static readonly Bounds PointLimits = new(1, MostPoints, Whole: true);

    /// <summary>The refinement that a request asks for, or null.</summary>
    public static Refinement? Read(Request request, Solver solver)
    {
        if (request[Key] is not { } tolerance)
        {
            return request[MaxPointsKey] is { } idle ? throw idle.Refuse("it goes with --refine") : null;
        }

        if (solver.TimeColumn is null)
        {
            throw tolerance.Refuse("it follows a time such as tau_alpha, which this solver does not have");
        }

        if (request[Sweep.PointsKey] is not null)
        {
            throw tolerance.Refuse("it adds values to the axes of a grid, so it cannot go with --points");
        }

        double? maxPoints = request[MaxPointsKey]?.Read(PointLimits.Parse);
        return new Refinement(tolerance.Read(Tolerances.Parse), (long?)maxPoints ?? DefaultMaxPoints);
    }

    /// <summary>The grid of the first round: the one that was asked for, sorted.</summary>
    public static Grid FirstRound(Grid grid)
    {
        if (!grid.GridAxes.Any(Refines))
        {
            string[] names = [.. grid.Axes.Where(axis => axis.IsRefined).SelectMany(axis => axis.Names)];
            throw new InputException($"--refine needs two or more values of {OneOf(names)} to work between");
        }

        if (grid.RowCount > MostPoints || grid.GridAxes.Any(axis => axis.Values.Count > MaxAxisLength))
        {
            string limits = $"{MostPoints} points and {MaxAxisLength} values an axis";
            throw new InputException($"--refine takes at most {limits}: start from a coarser grid");
        }

        return Sorted(grid, [.. grid.GridAxes.Select(axis => axis.Values)]);
    }

    /// <summary>The next round's grid, or else the verdict with which the refinement ends.</summary>
    public Judgement Judge(SweepTable table)
    {
        var grid = (Grid)table.Sweep.Points;
        var errors = new ChordErrors(table);
        string? time = table.Solver.TimeColumn;
        IEnumerable<Interval> IntervalsOf(GridAxis axis, int place) => Refines(axis) ? errors.Along(place) : [];
        List<Interval> intervals = [.. grid.GridAxes.SelectMany(IntervalsOf)];
        IEnumerable<Interval> tooCoarse = intervals.Where(interval => interval.Error > Tolerance);
        List<Interval> wanted = [.. tooCoarse.OrderByDescending(interval => interval.Error)];
        if (wanted.Count > 0)
        {
            return Halve(grid, wanted, time);
        }

        if (errors.Gaps > 0)
        {
            return Missed($"{errors.Gaps} of the points have no {time}");
        }

        string noise = errors.MostNoise > Tolerance / 10 ? ", as far as the errors of the points can tell" : "";
        bool hasEdge = intervals.Exists(interval => interval.AtEdge);
        string edge = hasEdge ? $". Next to points with no finite {time} it does not hold" : "";
        string text = $"Refinement reached the tolerance {Numbers.Format(Tolerance)}{noise}{edge}";
        return new Judgement(Next: null, new Verdict(Reached: true, text));
    }

    /// <summary>Halves as many of these intervals as the limits allow. The worst are listed first.</summary>
    private Judgement Halve(Grid grid, List<Interval> wanted, string? time)
    {
        List<double>[] values = [.. grid.GridAxes.Select(axis => axis.Values.ToList())];
        long points = grid.RowCount;

        // If no limit is met and yet nothing is halved, the intervals are as narrow as they can be.
        Interval worst = wanted[0];
        string obstacle = $"{time} jumps near {grid.GridAxes[worst.Axis].Name} = {Numbers.Format(worst.From)}";
        foreach (Interval interval in wanted.Where(interval => interval.CanBeHalved))
        {
            List<double> axis = values[interval.Axis];
            long more = points / axis.Count;
            if (points + more > MaxPoints)
            {
                obstacle = $"it stopped at --max-points {MaxPoints}";
            }
            else if (axis.Count == MaxAxisLength)
            {
                obstacle = $"an axis has {MaxAxisLength} values, which is its limit";
            }
            else
            {
                axis.Add(interval.Middle);
                points += more;
            }
        }

        if (points == grid.RowCount)
        {
            return Missed(obstacle);
        }

        return new Judgement(Sorted(grid, values), Verdict: null) { PointsInTheEnd = Foresee(grid, wanted) };
    }

    private Judgement Missed(string why)
    {
        string text = $"Refinement did not reach the tolerance {Numbers.Format(Tolerance)}: {why}";
        return new Judgement(Next: null, new Verdict(Reached: false, text));
    }

    /// <summary>Roughly the points of the last round. A chord's error falls to a quarter at each halving.</summary>
    private long Foresee(Grid grid, List<Interval> wanted)
    {
        // An error is infinite where more points are needed to tell.
        const double HalvingsIfUnknown = 3;
        double[] lengths = [.. grid.GridAxes.Select(axis => (double)axis.Length)];
        foreach (Interval interval in wanted)
        {
            double halvings = Math.Ceiling(Math.Log(interval.Error / Tolerance, 4));
            double pieces = Math.Pow(2, double.IsFinite(halvings) ? halvings : HalvingsIfUnknown);
            lengths[interval.Axis] += pieces - 1;
        }

        return (long)Math.Min(MaxPoints, lengths.Aggregate((product, length) => product * length));
    }

    /// <summary>Such as "T, epsilon or gamma".</summary>
    private static string OneOf(string[] names) =>
        names.Length > 1 ? $"{string.Join(", ", names[..^1])} or {names[^1]}" : string.Concat(names);

    private static bool Refines(GridAxis axis) => axis.Length > 1 && axis.Axis.IsRefined;

    private static Grid Sorted(Grid grid, IReadOnlyList<double>[] values) =>
        grid.With(values.Select(axis => axis.Order().ToArray()));
}

/// <summary>What follows a round: the grid of the next, or else the verdict.</summary>
internal sealed record Judgement(Grid? Next, Verdict? Verdict)
{
    /// <summary>If there is a next round, a forecast of the points that the last will have.</summary>
    public long PointsInTheEnd { get; init; }
}

/// <summary>Whether a refinement has reached its tolerance, and the sentence that says so.</summary>
internal sealed record Verdict(bool Reached, string Text);
