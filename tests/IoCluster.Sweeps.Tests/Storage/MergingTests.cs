using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Scheduling;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Storage;

public class MergingTests
{
    [Fact]
    public void A_failure_that_a_retry_has_replaced_by_an_unfinished_row_does_not_come_back()
    {
        Sweep sweep = Toys.Sweep(("T", "5"), ("t-max", "1"));
        var source = new LedgerRig(sweep);
        source.Finish([source.Join()], fails: (_, _) => true);
        source.Restart(retry: true);
        source.Finish([source.Join()]);

        var target = new MemoryJournal();
        var merging = new Merging(new Replay(sweep, target).Book, target);
        static void Damaged(RecordId id, DamagedRecord record) => Assert.Fail($"{id}: {record.Reason}");
        foreach (JournalRecord record in merging.MissingOf(source.Journal, Damaged))
        {
            target.Append(record);
        }

        Assert.Equal(Status.Unfinished, Assert.Single(target.RowsOf(sweep)).Result.Status);
    }
}
