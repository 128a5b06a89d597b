using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Sweeps.Grids;

/// <summary>
/// <c>--refine</c>: halves the intervals of the T (or ε) and γ axes in which a straight line is a poor guess for ln τ_α. A round is
/// a function of the finished table of the round before and of nothing else, so a resumed sweep goes through the same rounds.
/// </summary>
internal sealed record Refinement(double Tolerance, long MaxPoints)
{
    public const string Key = "refine";
    public const string MaxPointsKey = "max-points";
    public const long DefaultMaxPoints = 100_000;

    /// <summary>A round holds two numbers for each point.</summary>
    public const long MostPoints = 10_000_000;

    /// <summary>So many values of both axes still fit in a sweep file.</summary>
    public const int MaxAxisLength = 20_000;

    /// <summary>The curvature within an interval is judged from its neighbours, and may be this much larger than theirs.</summary>
    private const double Safety = 1.5;

    /// <summary>Three points can lie on a line by chance, so every axis gets at least four intervals.</summary>
    private const double WidestShare = 0.3;

    /// <summary>The edge of the frozen region is found to this share of the axis, and is then left alone.</summary>
    private const double EdgeShare = 0.02;

    public static Refinement? Read(Request request, Solver solver)
    {
        if (request[Key] is not { } tolerance)
        {
            return request[MaxPointsKey] is { } idle ? throw idle.Refuse("it goes with --refine") : null;
        }

        return solver.Columns.All(column => column.Name != "tau_alpha") ? throw tolerance.Refuse("it follows tau_alpha, which this solver does not have")
            : request[Sweep.PointsKey] is not null ? throw tolerance.Refuse("it adds values to the axes of a grid, so it cannot go with --points")
            : new Refinement(
                tolerance.Read(text => new Bounds(1e-9, 10).Check(Numbers.Parse(text))),
                (long?)request[MaxPointsKey]?.Read(text => new Bounds(1, MostPoints, Whole: true).Check(Numbers.Parse(text))) ?? DefaultMaxPoints);
    }

    public static bool Refines(GridAxis axis) => axis.Values.Count > 1 && (axis.Axis.Name == Standard.Temperature.Name || axis.Axis.Name == Standard.Gamma.Name);

    /// <summary>The next round's grid, or none and the reason why.</summary>
    public (Grid? Next, bool Reached, string Verdict) Judge(SweepTable table)
    {
        var grid = (Grid)table.Sweep.Points;
        (double[] logs, double[] errors) = ReadLogarithms(table, grid);
        List<Interval> intervals = [.. grid.GridAxes.Index().Where(axis => Refines(axis.Item)).SelectMany(axis => Intervals(grid, axis.Index, logs, errors))];

        // When not all fit, the worst come first.
        List<double>[] values = [.. grid.GridAxes.Select(axis => axis.Values.ToList())];
        List<Interval> wanted = [.. intervals.Where(interval => interval.Error > Tolerance).OrderByDescending(interval => interval.Error)];
        foreach ((int axis, double middle) in wanted.Where(interval => interval.Middle is not null).Select(i => (i.Axis, i.Middle.GetValueOrDefault())))
        {
            if (values[axis].Count < MaxAxisLength && values.Select((list, i) => list.Count + (i == axis ? 1L : 0)).Aggregate((a, b) => a * b) <= MaxPoints)
            {
                values[axis].Add(middle);
            }
        }

        if (values.Sum(list => list.Count) > grid.GridAxes.Sum(axis => axis.Values.Count))
        {
            return (new Grid([.. grid.GridAxes.Select((axis, i) => new GridAxis(axis.Axis, [.. values[i].Order()], axis.Scale))], table.Solver.HasSpeedup), false, "");
        }

        string tolerance = Numbers.Format(Tolerance);
        return (null, wanted.Count == 0, wanted switch
        {
            [] => $"Refinement reached the tolerance {tolerance}"
                + (errors.Any(error => error > Tolerance / 10) ? ", as far as the errors of the points can tell" : "")
                + (intervals.Exists(interval => interval.AtEdge) ? ". Next to points with no finite tau_alpha it does not hold" : ""),
            _ when wanted.TrueForAll(interval => interval.Middle is null) =>
                $"Refinement did not reach the tolerance {tolerance}: tau_alpha jumps near {grid.GridAxes[wanted[0].Axis].Name} = {Numbers.Format(wanted[0].From)}",
            _ when wanted.TrueForAll(interval => interval.Middle is null || values[interval.Axis].Count >= MaxAxisLength) =>
                $"Refinement did not reach the tolerance {tolerance}: an axis has {MaxAxisLength} values, which is its limit",
            _ => $"Refinement did not reach the tolerance {tolerance}: it stopped at --max-points {MaxPoints}",
        });
    }

    /// <summary>ln τ_α and its error for each row, in the grid's order. NaN stands for no finite τ_α.</summary>
    private static (double[] Logs, double[] Errors) ReadLogarithms(SweepTable table, Grid grid)
    {
        List<string> names = [.. table.ValueColumns.Select(column => column.Name)];
        (int tau, int error) = (names.IndexOf("tau_alpha"), names.IndexOf("tau_alpha_error"));
        (double[] logs, double[] errors) = (new double[grid.RowCount], new double[grid.RowCount]);
        Array.Fill(logs, double.NaN);
        foreach (TableRow row in table.Rows().Where(row => double.IsFinite(row.Result.Values[tau])))
        {
            double[] values = row.Result.Values;
            logs[grid.RowOf(row.Index)] = Math.Log(values[tau]);
            errors[grid.RowOf(row.Index)] = error < 0 ? 0 : double.IsNaN(values[error]) ? double.PositiveInfinity : values[error] / values[tau];
        }

        return (logs, errors);
    }

    /// <summary>Each interval of one axis, with its largest error on any line of the grid along that axis.</summary>
    private static IEnumerable<Interval> Intervals(Grid grid, int axis, double[] logs, double[] errors)
    {
        IReadOnlyList<double> x = grid.GridAxes[axis].Values;
        int stride = grid.GridAxes.Skip(axis + 1).Aggregate(1, (product, faster) => product * faster.Values.Count);
        int[] starts = [.. Enumerable.Range(0, logs.Length).Where(row => row / stride % x.Count == 0)];

        // |f[x₀, x₁, x₂]| ≈ |f″|/2 from three neighbours, less three standard errors, so that noise is not taken for a bend.
        double Bend(int start, int first)
        {
            if (first < 0 || first + 2 >= x.Count)
            {
                return double.NaN;
            }

            (double sum, double variance) = (0, 0);
            for (int k = 0; k < 3; k++)
            {
                double weight = 1 / ((x[first + k] - x[first + ((k + 1) % 3)]) * (x[first + k] - x[first + ((k + 2) % 3)]));
                sum += weight * logs[start + ((first + k) * stride)];
                variance += Math.Pow(weight * errors[start + ((first + k) * stride)], 2);
            }

            return Math.Max(0, Math.Abs(sum) - (3 * Math.Sqrt(variance)));
        }

        for (int i = 0; i + 1 < x.Count; i++)
        {
            double width = x[i + 1] - x[i];
            (double worst, bool atEdge) = (0, false);
            foreach (int start in starts)
            {
                int finiteEnds = (double.IsNaN(logs[start + (i * stride)]) ? 0 : 1) + (double.IsNaN(logs[start + ((i + 1) * stride)]) ? 0 : 1);
                (double left, double right) = (Bend(start, i - 1), Bend(start, i));

                // A chord misses by f″ h²/8. With a neighbour on one side only, the bend may grow unseen towards the other.
                double miss = Safety * double.MaxNumber(left, right) * width * width / 4 * (double.IsNaN(left + right) ? 2 : 1);
                bool tooWide = width > (finiteEnds == 1 ? EdgeShare : WidestShare) * (x[^1] - x[0]);
                worst = Math.Max(worst, finiteEnds == 0 ? 0 : tooWide ? double.PositiveInfinity : finiteEnds == 1 ? 0 : double.MinNumber(miss, double.PositiveInfinity));
                atEdge |= finiteEnds == 1;
            }

            yield return new Interval(axis, x[i], Middle(x[i], x[i + 1]), worst, atEdge);
        }
    }

    /// <summary>The shortest decimal near the middle, or null if the ends are too close for one.</summary>
    private static double? Middle(double from, double to) => to - from < Math.Max(1e-12, 1e-9 * Math.Max(Math.Abs(from), Math.Abs(to))) ? null
        : Enumerable.Range(1, 12).Select(digits => AxisText.Round((from + to) / 2, digits)).First(value => Math.Abs(value - ((from + to) / 2)) <= (to - from) / 25);

    private sealed record Interval(int Axis, double From, double? Middle, double Error, bool AtEdge);
}
