using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Scheduling;

/// <summary>When a lease ends, and what is held against its task and its worker.</summary>
public class LeaseTests
{
    [Fact]
    public void A_heartbeat_that_names_a_task_with_no_lease_cancels_it()
    {
        LedgerRig rig = Rows(1);
        LedgerRig.Worker worker = rig.Join();
        Assignment leased = worker.Held[0];
        worker.Held.Add(leased with { Lease = new LeaseId(7) });

        rig.Beat(worker);

        Assert.Equal([leased], worker.Held);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_task_that_has_not_started_keeps_its_lease_only_while_the_one_before_it_advances(bool advancing)
    {
        LedgerRig rig = Rows(1000);
        LedgerRig.Worker worker = rig.Join();
        rig.Send(rig.Compute(worker));
        Assignment waiting = worker.Held[1];

        for (int second = 0; second < Ledger.Stall.TotalSeconds + 2; second++)
        {
            rig.Beat(worker, advancing);
            rig.Tick(1);
        }

        Assert.Equal(advancing, worker.Held.Contains(waiting));
    }

    [Fact]
    public void A_task_that_a_late_block_has_settled_is_cancelled()
    {
        LedgerRig rig = Rows(1);
        LedgerRig.Worker sleeper = rig.Join();
        LedgerRig.Sent[] late = rig.Compute(sleeper);
        rig.Kill(sleeper);
        LedgerRig.Worker other = rig.Join();
        rig.Beat(sleeper);
        Assert.Single(other.Held);

        rig.Send(late);
        rig.Tick(0.25);

        Assert.Empty(other.Held);
    }

    [Fact]
    public void Goodbyes_are_not_held_against_a_point()
    {
        LedgerRig rig = Rows(1);
        for (int goodbyes = 0; goodbyes < 2 * Ledger.MaxLosses; goodbyes++)
        {
            rig.Leave(rig.Join());
        }

        Assert.Empty(rig.Rows);
    }

    [Fact]
    public void Losses_do_not_fail_a_point_that_gets_further_each_time()
    {
        LedgerRig rig = Rows(1);
        for (int losses = 0; losses < 2 * Ledger.MaxLosses; losses++)
        {
            LedgerRig.Worker worker = rig.Join();
            worker.Pulses = 10 * losses;
            rig.Beat(worker);
            rig.Kill(worker);
        }

        Assert.Empty(rig.Rows);
    }

    [Fact]
    public void A_worker_holds_only_one_of_the_tasks_that_were_lost_twice()
    {
        LedgerRig rig = Rows(3);
        rig.Kill(rig.Join(threads: 3));
        rig.Kill(rig.Join(threads: 3));

        Assert.Single(rig.Join(threads: 3).Held);
    }

    [Fact]
    public void The_second_try_of_a_failure_is_left_to_another_worker()
    {
        LedgerRig rig = Rows(1);
        LedgerRig.Worker first = rig.Join();
        LedgerRig.Worker second = rig.Join();

        rig.Send(rig.Compute(first, fails: _ => true));
        rig.Tick(0.25);

        Assert.Empty(first.Held);
        Assert.Single(second.Held);
    }

    [Fact]
    public void Nothing_is_stored_from_a_worker_that_is_set_aside()
    {
        LedgerRig rig = Rows(1);
        LedgerRig.Worker broken = rig.Join();
        LedgerRig.Sent[] blocks = rig.Compute(broken);
        rig.Leave(broken);
        WorkerState state = Assert.Single(rig.Ledger.Workers);
        while (!state.IsSetAside)
        {
            state.Refutations++;
        }

        rig.Beat(broken);
        rig.Send(blocks);

        Assert.Empty(rig.Rows);
    }

    [Fact]
    public void A_worker_that_is_started_again_takes_the_place_and_the_count_of_its_earlier_self()
    {
        LedgerRig rig = Rows(3);
        LedgerRig.Worker worker = rig.Join();
        rig.Finish([worker]);
        rig.Kill(worker);

        rig.Ledger.Join(worker.Info with { Id = new WorkerId(99) });

        Assert.Equal(3, Assert.Single(rig.Ledger.Workers).Done);
        Assert.Equal(3, rig.Book.Tally.Counts[Status.Ok]);
    }

    [Theory]
    [InlineData(0.25, 0.25)]
    [InlineData(7, 0)]
    [InlineData(double.NaN, 0)]
    public void The_share_that_a_worker_reports_counts_only_if_it_makes_sense(double reported, double counted)
    {
        LedgerRig rig = Rows(1);
        LedgerRig.Worker worker = rig.Join();

        rig.Ledger.Heard(worker.Info.Id, [new TaskPulse(worker.Held[0].Lease, Pulses: 1, reported)]);

        Assert.Equal(counted, rig.Ledger.ShareUnderWay());
    }

    private static LedgerRig Rows(int count) => new(Toys.Sweep(("T", "1"), ("gamma", $"0..{count - 1}:1")));
}
