using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Solvers;

/// <summary>The contract for rows: a point is computed in one go, in microseconds to seconds.</summary>
internal abstract class RowSolver : Solver
{
    /// <summary>The names of the values that <see cref="Solve"/> gives.</summary>
    private readonly string[] _stored;

    /// <summary>The place of the speed-up among the columns, if it is formed from a baseline, or else −1.</summary>
    private readonly int _speedup;

    /// <param name="columns">The table's columns.</param>
    /// <param name="time">The column that holds the solver's time, such as τ_α, if it has one.</param>
    /// <param name="baseline">
    /// The point that the speed-up is measured from. If there is one, the engine fills the column <c>speedup</c> from
    /// the times of the two rows, and <see cref="Solve"/> leaves that value out.
    /// </param>
    protected RowSolver(IEnumerable<string> columns, string? time = null, Baseline? baseline = null)
        : base([.. columns.Select(name => new Column(name))], time, baseline)
    {
        _speedup = baseline is null ? -1 : PlaceOf(Baseline.Speedup);
        _stored = [.. Columns.Where((_, place) => place != _speedup).Select(column => column.Name)];
        StoredTimePlace = Math.Max(0, Array.IndexOf(_stored, time));
    }

    internal sealed override IReadOnlyList<string> StoredColumns => _stored;

    /// <summary>The place of the time among the stored values, or 0 if there is none.</summary>
    internal int StoredTimePlace { get; }

    /// <summary>The point's row, with a value for each column but a speed-up that comes from a baseline.</summary>
    /// <param name="point">The coordinates, in the order of the solver's axes.</param>
    /// <param name="pulse">
    /// Call it at least once a second during long work. It throws an OperationCanceledException when the row is no
    /// longer wanted.
    /// </param>
    public abstract Row Solve(double[] point, Action pulse);

    /// <summary>Whatever goes wrong fails this row alone. Only a cancellation is thrown.</summary>
    internal Row SolveOrFail(double[] point, Action pulse)
    {
        try
        {
            Row row = Solve(point, pulse);
            if (row.Status == Status.Failed)
            {
                return Failure(row.Message);
            }

            if (row.Values.Length != _stored.Length)
            {
                return Failure($"the solver gave {row.Values.Length} values, not {_stored.Length}");
            }

            if (row.Status.HasValue() && double.IsNaN(row.Values[StoredTimePlace]))
            {
                return Failure($"{_stored[StoredTimePlace]} came out as NaN");
            }

            return row;
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return Failure(Describe(error));
        }
    }

    internal Row Failure(string message) => Row.WithoutValues(Status.Failed, _stored.Length, message);

    /// <summary>A table's values from those that are stored, and from the time of the baseline.</summary>
    internal double[] WithSpeedup(ReadOnlySpan<double> stored, double baselineTime)
    {
        if (_speedup < 0)
        {
            return stored.ToArray();
        }

        double speedup = Baseline.Ratio(baselineTime, stored[StoredTimePlace]);
        return [.. stored[.._speedup], speedup, .. stored[_speedup..]];
    }

    internal sealed override long MostMemory(IEnumerable<double[]> points) => 0;

    internal sealed override Book OpenBook(Sweep sweep, IJournalReader journal) => new RowBook(sweep, this);

    internal sealed override Shelf OpenShelf(Sweep sweep, Buckets buckets) => new RowShelf(sweep.Points, this, buckets);

    internal sealed override PointResult NewResult(double[] point) => new PointRow(this, point);

    internal sealed override Work FirstWork(double[] point) => new RowWork(Ranges.Of(Stretch.Of(0)));

    internal sealed override PointResult SolveAlone(double[] point, LoneHost host) =>
        new PointRow(this, point, SolveOrFail(point, host.Pulse));
}
