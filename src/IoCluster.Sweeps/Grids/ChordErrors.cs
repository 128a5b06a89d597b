using IoCluster.Sweeps.Tables;

namespace IoCluster.Sweeps.Grids;

/// <summary>
/// How far the straight lines between neighbouring points of a finished grid are from ln τ, where τ is the solver's
/// time.
/// </summary>
internal sealed class ChordErrors
{
    /// <summary>
    /// An interval's curvature is judged from its neighbours, and may be this much larger than theirs.
    /// </summary>
    private const double Safety = 1.5;

    /// <summary>
    /// Three points can lie on a line by chance, so no interval stays wider than this share of its axis.
    /// </summary>
    private const double WidestShare = 0.3;

    /// <summary>The edge of the frozen region is found to this share of the axis, and is then left alone.</summary>
    private const double EdgeShare = 0.02;

    private readonly Grid _grid;

    /// <summary>ln τ of each row, in the grid's order. NaN stands for no finite τ.</summary>
    private readonly double[] _logs;

    /// <summary>The standard error of each logarithm.</summary>
    private readonly double[] _noise;

    public ChordErrors(SweepTable table)
    {
        _grid = (Grid)table.Sweep.Points;
        int tau = table.Solver.TimePlace;
        int error = table.Solver.PlaceOf($"{table.Solver.TimeColumn}_error");
        _logs = new double[_grid.RowCount];
        _noise = new double[_grid.RowCount];
        Array.Fill(_logs, double.NaN);
        foreach (TableRow row in table.Rows())
        {
            double[] values = row.Result.Values;
            if (!double.IsFinite(values[tau]))
            {
                bool isFrozen = double.IsInfinity(values[tau]);
                Gaps += isFrozen ? 0 : 1;
                continue;
            }

            double noise = error < 0 ? 0 : values[error] / values[tau];
            _logs[row.Index - _grid.Hidden] = Math.Log(values[tau]);
            _noise[row.Index - _grid.Hidden] = double.IsNaN(noise) ? double.PositiveInfinity : noise;
        }
    }

    /// <summary>The rows that are not frozen and still have no τ. The intervals beside them cannot be judged.</summary>
    public long Gaps { get; }

    public double MostNoise => _noise.Max();

    /// <summary>Each interval of one axis, with its largest error on any line of the grid along that axis.</summary>
    public IEnumerable<Interval> Along(int axis)
    {
        IReadOnlyList<double> x = _grid.GridAxes[axis].Values;
        int stride = (int)_grid.StrideOf(axis);
        bool HasFirstValue(int row) => row / stride % x.Count == 0;
        IEnumerable<int> firstRows = Enumerable.Range(0, _logs.Length).Where(HasFirstValue);
        Line[] lines = [.. firstRows.Select(row => new Line(x, row, stride))];
        for (int i = 0; i < x.Count - 1; i++)
        {
            double error = lines.Max(line => Miss(line, i));
            bool atEdge = lines.Any(line => IsAtEdge(line, i));
            yield return new Interval(axis, x[i], x[i + 1], error, atEdge);
        }
    }

    private bool HasTime(Line line, int i) => !double.IsNaN(_logs[line.Row(i)]);

    /// <summary>Whether just one end of the interval from value i to the next has a finite τ.</summary>
    private bool IsAtEdge(Line line, int i) => HasTime(line, i) != HasTime(line, i + 1);

    /// <summary>
    /// The error of the chord from value i to the next. It is infinite where it takes more points to tell.
    /// </summary>
    private double Miss(Line line, int i)
    {
        double width = line.X[i + 1] - line.X[i];
        double share = width / (line.X[^1] - line.X[0]);
        if (IsAtEdge(line, i))
        {
            return share > EdgeShare ? double.PositiveInfinity : 0;
        }

        // Neither end has a τ, so there is no chord.
        if (!HasTime(line, i))
        {
            return 0;
        }

        // A chord misses by f″ h²/8. With a neighbour on one side only, the bend may grow unseen towards the other.
        double left = Bend(line, i - 1);
        double right = Bend(line, i);
        bool isOneSided = double.IsNaN(left + right);
        double miss = Safety * double.MaxNumber(left, right) * width * width / 4 * (isOneSided ? 2 : 1);
        return share > WidestShare || double.IsNaN(miss) ? double.PositiveInfinity : miss;
    }

    /// <summary>
    /// The divided difference |f[x₀, x₁, x₂]| ≈ |f″|/2 of three neighbouring values, or NaN if one is lacking. Three
    /// standard errors are taken off, so that noise is not taken for a bend.
    /// </summary>
    private double Bend(Line line, int first)
    {
        if (first < 0 || first + 2 >= line.X.Count)
        {
            return double.NaN;
        }

        double sum = 0;
        double variance = 0;
        for (int k = 0; k < 3; k++)
        {
            double x = line.X[first + k];
            double second = line.X[first + ((k + 1) % 3)];
            double third = line.X[first + ((k + 2) % 3)];
            double weight = 1 / ((x - second) * (x - third));
            sum += weight * _logs[line.Row(first + k)];
            variance += Math.Pow(weight * _noise[line.Row(first + k)], 2);
        }

        return Math.Max(0, Math.Abs(sum) - (3 * Math.Sqrt(variance)));
    }

    /// <summary>The rows that differ only in one axis, whose values are X.</summary>
    private sealed record Line(IReadOnlyList<double> X, int FirstRow, int Stride)
    {
        public int Row(int place) => FirstRow + (place * Stride);
    }
}
