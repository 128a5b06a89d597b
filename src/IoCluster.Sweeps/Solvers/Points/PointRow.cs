using IoCluster.Sweeps.Storage;

namespace IoCluster.Sweeps.Solvers;

/// <summary>The stored row of one point.</summary>
internal sealed class PointRow(RowSolver solver, double[] point, Row? stored = null) : PointResult(solver, point)
{
    private Row? _stored = stored;

    public override long Bytes => 400 + (2 * (_stored?.Message.Length ?? 0));

    public override Row? Final => _stored;

    public override bool Offer(Block block, int position)
    {
        Row row = block.RowAt(position);
        bool stands = _stored?.Status.GivesWayTo(row.Status) ?? true;
        _stored = stands ? row : _stored;
        return stands;
    }

    protected override Row? Measure(PointResult? baseline)
    {
        double baselineTime = baseline?.Final?.Values[solver.StoredTimePlace] ?? double.NaN;
        return _stored is null ? null : _stored with { Values = solver.WithSpeedup(_stored.Values, baselineTime) };
    }
}
