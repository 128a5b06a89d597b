using IoCluster.Cluster.Protocol;
using IoCluster.Cluster.Working;
using IoCluster.Models;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Working;

namespace IoCluster.Cli.Tests.Cluster;

public sealed class PointsFetcherTests
{
    [Fact]
    public void A_question_that_gets_no_answer_is_asked_again()
    {
        Sweep sweep = Sweep.From(BuiltIn.Catalog, Request.Of(("T", "0.7")));
        TypedPoints points = sweep.Points.Typed;
        using var pool = new ComputePool(BuiltIn.Catalog, "lab7", threads: 1, memory: 1 << 20);
        var work = new RowWork(Ranges.Of([Stretch.Of(0)]));
        pool.Add(new Assignment(new LeaseId(1), Identity.Of(sweep.Setup), points.Hash, work, AfterLoss: false));
        List<IMessage> sent = [];
        var fetcher = new PointsFetcher(pool, sent.Add);

        fetcher.AskForWhatIsLacking();
        for (int beat = 0; beat < PointsFetcher.BeatsUntilAskingAgain; beat++)
        {
            fetcher.Beat();
        }

        Assert.Equal([new Fetch(points.Hash, 0), new Fetch(points.Hash, 0)], sent);
        fetcher.Take(PointsPiece.Of(points, 0));
        Assert.Empty(pool.Lacking);
    }
}
