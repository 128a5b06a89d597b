using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Solvers;

/// <summary>The stored row of one point.</summary>
internal sealed class PointRow(RowSolver solver, double[] point, Row? stored = null) : PointResult(solver, point)
{
    private const int BytesWithoutMessage = 400;

    private Row? _stored = stored;

    public override long Bytes => BytesWithoutMessage + (sizeof(char) * (_stored?.Message.Length ?? 0));

    public override Row? Final => _stored;

    public override bool Offer(Block block, int position)
    {
        Row row = block.RowAt(position);
        if (_stored is not null && !_stored.Status.GivesWayTo(row.Status))
        {
            return false;
        }

        _stored = row;
        return true;
    }

    protected override Row? Measure(PointResult? baseline)
    {
        if (_stored is null)
        {
            return null;
        }

        double baselineTime = baseline?.Final?.Values[solver.StoredTimePlace] ?? double.NaN;
        return _stored with { Values = solver.WithSpeedup(_stored.Values, baselineTime) };
    }
}
