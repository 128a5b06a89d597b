using IoCluster.Reports.Plots;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tables;

namespace IoCluster.Reports.Fits;

/// <summary>Sorts the rows of a sweep into all its curves, and gives each value an error.</summary>
internal sealed class CurveReader
{
    /// <summary>No column is known to more digits.</summary>
    private const double LeastRelativeError = 1e-11;

    /// <summary>The time of the peak of C₁₂ is good to this, and no column without an error is worse.</summary>
    private const double UnknownRelativeError = 1e-4;

    private readonly SweepSlice _view;
    private readonly FitRequest _request;
    private readonly Formula _formula;
    private readonly Formula _main;

    /// <summary>The least relative error of a value that has none of its own.</summary>
    private readonly double _leastBorrowedError;

    public CurveReader(SweepSlice view, FitRequest request, string column)
    {
        _view = view;
        _request = request;
        _formula = view.FormulaOf(column);
        _main = view.FormulaOf(view.Solver.MainColumn);
        Keys = [.. view.Axes.Select(axis => axis.Name).Where(axis => !view.SameAxis(axis, request.Asymptote.Axis))];
        int coordinates = view.Coordinates.Count;
        IEnumerable<int> placesOfValues = _formula.Places.Where(place => place >= coordinates);
        Columns = [.. placesOfValues.Select(place => view.Columns[place - coordinates])];
        double LeastErrorOf(string name)
        {
            bool followsMainError = name == Baseline.Speedup || name == view.Solver.MainColumn;
            return followsMainError ? LeastRelativeError : view.Solver.Accuracy(name) ?? UnknownRelativeError;
        }

        _leastBorrowedError = Columns.Select(LeastErrorOf).Append(LeastRelativeError).Max();
    }

    /// <summary>The axes that tell the curves apart.</summary>
    public string[] Keys { get; }

    /// <summary>The columns of results that the value is made of.</summary>
    public string[] Columns { get; }

    public SortedDictionary<double[], CurveRows> ReadAll(CancellationToken cancellation)
    {
        SortedDictionary<double[], CurveRows> curves = new(Curve.KeyOrder);
        int along = _view.Coordinate(_request.Asymptote.Axis);
        int[] places = [.. Keys.Select(_view.Coordinate)];
        foreach (TableRow row in _view.Rows())
        {
            cancellation.ThrowIfCancellationRequested();
            double[] key = Array.ConvertAll(places, place => row.Coordinates[place]);
            if (!curves.TryGetValue(key, out CurveRows? curve))
            {
                curve = new CurveRows(_request.Asymptote);
                curves[key] = curve;
            }

            Add(curve, row, row.Coordinates[along]);
        }

        return curves;
    }

    private void Add(CurveRows curve, TableRow row, double coordinate)
    {
        double size = _request.Asymptote.IsAtZero ? coordinate : Math.Abs(coordinate);
        if (!_request.Admits(size))
        {
            return;
        }

        if (!row.Result.Status.IsGood())
        {
            curve.LeaveOut(row.Result.Status, size);
            return;
        }

        if (size <= 0)
        {
            return;
        }

        double[] line = [.. SweepViews.Shown(row.Coordinates), .. row.Result.Values];
        double value = _formula.Value(line);
        double error = ErrorOf(value, line);
        if (double.IsFinite(value) && double.IsFinite(error))
        {
            curve.Add(new Datum(coordinate, value, error));
        }
        else
        {
            curve.LeaveOut(row.Result.Status, size);
        }
    }

    private double ErrorOf(double value, double[] line)
    {
        double own = _formula.Error(line);
        if (!double.IsNaN(own))
        {
            return Math.Max(own, LeastRelativeError * Math.Abs(value));
        }

        // A value with no error of its own borrows that of the main column. It counts twice, since a speed-up is the
        // ratio of two times that are about equally well known.
        double borrowed = 2 * Math.Abs(_main.Error(line) / _main.Value(line));
        return Math.Abs(value) * double.MaxNumber(borrowed, _leastBorrowedError);
    }
}
