using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Scheduling;

/// <summary>The ledger's rules for a worker that serves other sweeps too, and for a sweep that is stopped.</summary>
public class SharedWorkerTests
{
    private static readonly Rivals OneEqual = new(Equal: 1, Higher: 0);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_task_that_stands_still_keeps_its_lease_only_while_it_waits_for_another_sweep(bool waits)
    {
        LedgerRig rig = Rows(1);
        LedgerRig.Worker worker = rig.Join();
        LeaseId task = worker.Held[0].Lease;

        for (int second = 0; second < 100; second++)
        {
            rig.Ledger.Heard(worker.Info.Id, [new TaskPulse(task, Pulses: 5) { Waits = waits }], OneEqual);
            rig.Tick(1);
        }

        Assert.Equal(waits, worker.Held[0].Lease == task);
    }

    [Fact]
    public void An_overdue_task_is_repeated_only_on_a_thread_that_no_sweep_uses()
    {
        LedgerRig rig = Rows(1);
        rig.Join();
        LedgerRig.Worker shared = rig.Join();
        rig.Tick(2);

        rig.Ledger.Heard(shared.Info.Id, [], OneEqual);
        Assert.Empty(shared.Held);

        rig.Ledger.Heard(shared.Info.Id, []);
        LeaseId repeat = Assert.Single(shared.Held).Lease;

        rig.Ledger.Heard(shared.Info.Id, [new TaskPulse(repeat, Pulses: 1)], OneEqual);
        Assert.Empty(shared.Held);
    }

    [Fact]
    public void A_point_that_kills_its_workers_takes_no_point_of_another_sweep_with_it()
    {
        var quarantine = new Quarantine();
        LedgerRig deadly = Rows(1, new Seat(new(1), quarantine));
        LedgerRig sound = Rows(1, new Seat(new(2), quarantine));

        // Each worker gets the tasks of both, and dies of the first.
        while (!deadly.Book.IsComplete)
        {
            LedgerRig.Worker forDeadly = deadly.Join();
            LedgerRig.Worker forSound = sound.Join();
            deadly.Kill(forDeadly);
            sound.Kill(forSound);
        }

        sound.Finish([sound.Join()]);
        Assert.Equal(Status.Failed, Assert.Single(deadly.Rows).Result.Status);
        Assert.Equal(Status.Ok, Assert.Single(sound.Rows).Result.Status);
    }

    [Fact]
    public void A_point_that_waits_behind_a_higher_priority_is_not_blamed_for_lost_workers()
    {
        LedgerRig rig = Rows(1);
        for (int reboot = 0; reboot < 2 * Ledger.MaxLosses; reboot++)
        {
            LedgerRig.Worker worker = rig.Join();
            var waiting = new TaskPulse(worker.Held[0].Lease, Pulses: 0) { Waits = true };
            rig.Ledger.Heard(worker.Info.Id, [waiting], new Rivals(Equal: 0, Higher: 1));
            rig.Kill(worker);
        }

        rig.Finish([rig.Join()]);
        Assert.Equal(Status.Ok, Assert.Single(rig.Rows).Result.Status);
    }

    [Fact]
    public void A_drained_sweep_stores_what_its_tasks_have_and_hands_out_no_more()
    {
        LedgerRig rig = Rows(100);
        LedgerRig.Worker worker = rig.Join();
        LedgerRig.Sent[] last = rig.Compute(worker);

        rig.Ledger.Drain();
        Assert.False(rig.Ledger.IsDrained);
        rig.Send(last);
        rig.Beat(worker);

        Assert.True(rig.Ledger.IsDrained);
        Assert.Single(rig.Rows);
        Assert.Empty(worker.Held);
    }

    private static LedgerRig Rows(int count, Seat? seat = null) =>
        new(Toys.Sweep(("T", "1"), ("gamma", $"0..{count - 1}:1")), seat: seat);
}
