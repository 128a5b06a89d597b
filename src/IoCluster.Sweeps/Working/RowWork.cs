using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using MessagePack;

namespace IoCluster.Sweeps.Working;

/// <summary>The rows of a few ranges of points.</summary>
[MessagePackObject]
internal sealed record RowWork([property: Key(0), MessagePackFormatter(typeof(RangesForm))] Ranges Points) : Work
{
    [IgnoreMember]
    public override int Count => (int)Points.Count;

    public override Block Compute(Bench bench, ITaskHost host)
    {
        var solver = (RowSolver)bench.Solver;
        var rows = new RowBlockBuilder(bench.Head, Count);
        Action pulse = host.Pulse;
        try
        {
            foreach (long point in Points.Numbers())
            {
                host.Begin(rows.Count);
                rows.Add(point, solver.SolveOrFail(bench.PointAt(point), pulse));
                if (host.ShouldEnd)
                {
                    break;
                }
            }
        }
        catch (OperationCanceledException)
        {
            // The rows before the one that was broken off are still good.
        }

        return rows.Build();
    }

    public override Block Nothing(BlockHead head) => new RowBlockBuilder(head, 1).Build();

    public override Block Fail(BlockHead head, int place, string why)
    {
        var rows = new RowBlockBuilder(head, 1);
        double[] noValues = [.. head.Identity.Columns.Select(_ => double.NaN)];
        rows.Add(Points.Numbers().ElementAt(place), new Row(Status.Failed, noValues, why));
        return rows.Build();
    }
}
