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

    /// <summary>A round holds two numbers for each point.</summary>
    private const long MostPoints = 10_000_000;

    /// <summary>So many values of both axes still fit in a sweep file.</summary>
    private const int MaxAxisLength = 20_000;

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

        double? maxPoints = request[MaxPointsKey]?.Read(new Bounds(1, MostPoints, Whole: true).Parse);
        return new Refinement(tolerance.Read(new Bounds(1e-9, 10).Parse), (long?)maxPoints ?? DefaultMaxPoints);
    }

    /// <summary>The grid of the first round: the one that was asked for, sorted.</summary>
    public static Grid FirstRound(Grid grid)
    {
        if (!grid.GridAxes.Any(Refines))
        {
            string[] names = [.. grid.Axes.Where(axis => axis.IsRefined).SelectMany(axis => axis.Names)];
            string choices = string.Concat(names);
            if (names.Length > 1)
            {
                choices = $"{string.Join(", ", names[..^1])} or {names[^1]}";
            }

            throw new InputException($"--refine needs two or more values of {choices} to work between");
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
        string missed = $"Refinement did not reach the tolerance {Numbers.Format(Tolerance)}";
        if (wanted.Count == 0 && errors.Gaps > 0)
        {
            return new(null, new Verdict(false, $"{missed}: {errors.Gaps} of the points have no {time}"));
        }

        if (wanted.Count == 0)
        {
            string noise = errors.MostNoise > Tolerance / 10 ? ", as far as the errors of the points can tell" : "";
            bool hasEdge = intervals.Exists(interval => interval.AtEdge);
            string edge = hasEdge ? $". Next to points with no finite {time} it does not hold" : "";
            string reached = $"Refinement reached the tolerance {Numbers.Format(Tolerance)}";
            return new(null, new Verdict(true, $"{reached}{noise}{edge}"));
        }

        // The worst come first, in case not all fit.
        List<double>[] values = [.. grid.GridAxes.Select(axis => axis.Values.ToList())];
        long points = grid.RowCount;
        string obstacle = $"{time} jumps near {grid.GridAxes[wanted[0].Axis].Name} = {Numbers.Format(wanted[0].From)}";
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

        return points > grid.RowCount
            ? new(Sorted(grid, values), null) { PointsInTheEnd = Foresee(grid, wanted) }
            : new(null, new Verdict(false, $"{missed}: {obstacle}"));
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
            lengths[interval.Axis] += Math.Pow(2, double.IsFinite(halvings) ? halvings : HalvingsIfUnknown) - 1;
        }

        return (long)Math.Min(MaxPoints, lengths.Aggregate((product, length) => product * length));
    }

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
