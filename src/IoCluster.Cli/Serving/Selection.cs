using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Serving;

/// <summary>A row that was asked for: its leading columns, the number of its point, and that of its baseline.</summary>
internal readonly record struct WantedRow(double[] Coordinates, int Point, int? Baseline);

/// <summary>
/// The rows that were asked for, and the distinct points that they need. Unlike a sweep's rows, these may repeat.
/// </summary>
internal sealed class Selection
{
    /// <summary>An answer is held in memory at both ends, which takes about a kilobyte a row.</summary>
    public const int MostRows = 2_000_000;

    private readonly Dictionary<double[], int> _numbers = new(PointComparer.Instance);

    /// <param name="sweep">It gives the settings, and says what typed values stand for.</param>
    /// <param name="solver">A solver with those settings.</param>
    /// <param name="rows">The typed values of each row, already checked.</param>
    public Selection(Sweep sweep, Solver solver, double[][] rows)
    {
        Sweep = sweep;
        Solver = solver;
        Frame frame = sweep.Points.Frame;
        double?[]? ofBaselines = solver.Baseline is null ? null : frame.ValuesOf(solver.Baseline);
        Rows = new WantedRow[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            double[] typed = rows[row];
            int? baseline = null;
            if (ofBaselines is not null)
            {
                baseline = NumberOf(frame.ToPoint(Overlay(typed, ofBaselines)));
            }

            int point = NumberOf(frame.ToPoint(typed));
            Rows[row] = new WantedRow(frame.Coordinates(typed), point, baseline);
        }
    }

    public Sweep Sweep { get; }

    public Solver Solver { get; }

    public WantedRow[] Rows { get; }

    public List<double[]> Points { get; } = [];

    /// <summary>All rows of a sweep.</summary>
    public static Selection Of(Sweep sweep)
    {
        CheckSize(sweep.Points.RowCount);
        double[][] rows = [.. sweep.Points.Rows.Numbers().Select(row => TypedAt(sweep, row))];
        return new Selection(sweep, sweep.Setup.CreateSolver(), rows);
    }

    public static double[] TypedAt(Sweep sweep, long point)
    {
        double[] typed = new double[sweep.Points.Axes.Count];
        sweep.Points.Typed.Read(point, typed);
        return typed;
    }

    public static void CheckSize(long rows)
    {
        if (rows > MostRows)
        {
            throw new InputException($"the answer would have more than {MostRows} rows. Use a sweep for so many");
        }
    }

    private static double[] Overlay(double[] typed, double?[] replacements)
    {
        double[] values = new double[typed.Length];
        for (int axis = 0; axis < typed.Length; axis++)
        {
            values[axis] = replacements[axis] ?? typed[axis];
        }

        return values;
    }

    private int NumberOf(double[] point)
    {
        if (_numbers.TryAdd(point, Points.Count))
        {
            Points.Add(point);
        }

        return _numbers[point];
    }
}
