using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Scheduling;

public class LedgerTests
{
    [Fact]
    public void Tasks_grow_to_half_a_second_of_each_workers_time_and_shrink_at_the_end()
    {
        LedgerRig rig = Rows(20_000);
        LedgerRig.Worker[] workers = [rig.Join(secondsPerUnit: 0.001), rig.Join(secondsPerUnit: 0.02)];
        List<int>[] lengths = [[], []];
        void NoteLength(int i) => lengths[i].AddRange(workers[i].Held.Take(1).Select(task => task.Work.Count));
        rig.Finish(workers, eachRound: () => Array.ForEach([0, 1], NoteLength));

        Assert.InRange(lengths[0].Max(), 499, 500);
        Assert.InRange(lengths[1].Max(), 24, 25);
        Assert.InRange(lengths[0][^1], 1, 100);
    }

    [Fact]
    public void A_worker_holds_its_next_task_before_it_finishes_the_last()
    {
        LedgerRig rig = Rows(1000);
        LedgerRig.Worker worker = rig.Join(threads: 3);
        rig.Send(rig.Compute(worker));
        Assert.Equal(6, worker.Held.Count);
    }

    [Fact]
    public void A_billion_points_are_handed_out_without_being_listed()
    {
        var rig = new LedgerRig(Toys.Sweep(("T", "lin:1..2:1000"), ("gamma", "0..999999:1")));
        LedgerRig.Worker worker = rig.Join();
        rig.Send(rig.Compute(worker));
        Assert.Equal((1_000_000_000, 1), (rig.Book.UnitCount, rig.Book.Tally.RowsDone));
        Assert.Single(rig.Rows);
    }

    [Fact]
    public void The_baseline_is_computed_first_but_is_neither_a_row_nor_counted()
    {
        var rig = new LedgerRig(Toys.Sweep(("T", "1"), ("gamma", "2,3")));
        rig.Finish([rig.Join()]);

        Assert.Equal([0, 2, 3], rig.Journal.Units.Select(unit => unit.Point[2]));
        Assert.Equal(2, rig.Book.Tally.RowsDone);
        Assert.Equal([5, 10], rig.Rows.Select(row => Math.Round(row.Result.Values[1], 12)));
    }

    [Fact]
    public void A_silent_workers_tasks_go_to_another_and_its_late_block_is_not_stored_twice()
    {
        LedgerRig rig = Rows(300);
        LedgerRig.Worker sleeper = rig.Join();
        LedgerRig.Sent[] late = rig.Compute(sleeper);
        rig.Tick(LedgerRig.Silence.TotalSeconds + 1);
        Assert.False(rig.Ledger.IsConnected(sleeper.Info.Id));

        rig.Finish([rig.Join()]);
        rig.Beat(sleeper);
        rig.Send(late);
        Assert.Equal(300, rig.Journal.Units.Count());
    }

    [Fact]
    public void The_end_does_not_wait_for_a_worker_that_hangs_while_connected()
    {
        LedgerRig rig = Rows(10);
        LedgerRig.Worker hung = rig.Join(threads: 2);
        double seconds = rig.Finish([rig.Join()], eachRound: () => rig.Beat(hung));
        Assert.InRange(seconds, 0, 4);
        Assert.Empty(hung.Held);
    }

    [Fact]
    public void A_lease_lasts_as_long_as_its_task_advances_and_no_longer()
    {
        LedgerRig rig = Rows(10);
        LedgerRig.Worker worker = rig.Join();
        LeaseId task = worker.Held[0].Lease;
        void Pass(int seconds, bool advancing) => Enumerable.Range(0, seconds).ToList().ForEach(_ =>
        {
            rig.Beat(worker, advancing);
            rig.Tick(1);
        });

        Pass(600, advancing: true);
        Assert.Equal(task, worker.Held[0].Lease);
        Pass((int)Ledger.Stall.TotalSeconds + 1, advancing: false);
        Assert.DoesNotContain(worker.Held, held => held.Lease == task);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void A_point_that_kills_its_workers_fails_alone(int threads)
    {
        LedgerRig rig = Rows(2000);
        int deaths = 0;
        for (LedgerRig.Worker worker = rig.Join(threads); !rig.Book.IsComplete; rig.Tick(0.25))
        {
            if (worker.Held.Take(threads).Any(task => rig.PointsOf(task).Any(point => point[2] == 1234)))
            {
                rig.Kill(worker);
                worker = rig.Join(threads);
                Assert.InRange(++deaths, 1, 16);
            }
            else if (worker.Held.Count > 0)
            {
                rig.Send(rig.Compute(worker));
            }
        }

        Assert.Equal([1234], rig.Rows.Where(row => row.Result.Status != Status.Ok).Select(row => row.Coordinates[^1]));
        Assert.Equal(1, rig.Book.Tally.Counts[Status.Failed]);
    }

    [Fact]
    public void Workers_that_die_together_do_not_fail_a_point_between_them()
    {
        LedgerRig rig = Rows(1);
        LedgerRig.Worker[] dead = [.. Enumerable.Range(0, 20).Select(_ => rig.Join())];
        foreach (LedgerRig.Worker worker in dead)
        {
            rig.Kill(worker);
            rig.Tick(0.25);
        }

        rig.Finish([rig.Join()]);
        Assert.Equal(Status.Ok, Assert.Single(rig.Rows).Result.Status);
    }

    [Fact]
    public void Losses_do_not_fail_a_sample_that_saves_progress_between_them()
    {
        var rig = new LedgerRig(Toys.Sweep(("model", "staged"), ("T", "60"), ("samples", "1")));
        while (!rig.Book.IsComplete)
        {
            LedgerRig.Worker worker = rig.Join();
            rig.Send(rig.Compute(worker, save: true));
            rig.Kill(worker);
        }

        IEnumerable<long> saved = rig.StatesSent.Select(entry => entry.Run.Progress);
        Assert.Equal([1, 2, 4, 8, 16, 32, 64], rig.Journal.Units.Select(unit => unit.Progress));
        Assert.Equal(Enumerable.Range(1, 64).Select(i => (long)i), saved.Concat([1, 2, 4, 8, 16, 32, 64]).Order());
        Assert.Equal(64, Assert.Single(rig.Journal.ReadStates()).Run.Progress);
        Assert.Equal(Status.Ok, Assert.Single(rig.Rows).Result.Status);
    }

    [Fact]
    public void A_failure_that_is_sent_twice_still_gets_its_second_try()
    {
        LedgerRig rig = Rows(50);
        LedgerRig.Worker[] workers = [rig.Join(), rig.Join()];
        LedgerRig.Sent[] failure = rig.Compute(workers[0], fails: _ => true);
        rig.Send(failure);
        rig.Send(failure);
        rig.Finish(workers);
        Assert.All(rig.Rows, row => Assert.Equal(Status.Ok, row.Result.Status));
    }

    [Fact]
    public void A_worker_that_keeps_failing_what_others_can_compute_is_set_aside()
    {
        LedgerRig rig = Rows(500);
        LedgerRig.Worker[] workers = [rig.Join(), rig.Join()];
        rig.Finish(workers, fails: (worker, _) => worker == workers[0]);

        Assert.Equal([true, false], rig.Ledger.Workers.Select(worker => worker.IsSetAside));
        Assert.All(rig.Rows, row => Assert.Equal(Status.Ok, row.Result.Status));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Points_that_fail_everywhere_are_failed_and_no_worker_is_blamed(int workers)
    {
        LedgerRig rig = Rows(500);
        int tries = 0;
        rig.Finish(
            [.. Enumerable.Range(0, workers).Select(_ => rig.Join())],
            fails: (_, point) => point[2] % 50 == 7 && ++tries > 0);

        Assert.Equal(10, rig.Book.Tally.Counts[Status.Failed]);
        Assert.Equal(10 * Math.Min(workers, 2), tries);
        Assert.DoesNotContain(rig.Ledger.Workers, worker => worker.IsSetAside);
    }

    [Fact]
    public void Failed_points_stay_failed_until_they_are_retried()
    {
        LedgerRig rig = Rows(20);
        LedgerRig.Worker worker = rig.Join();
        rig.Finish([worker], fails: (_, point) => point[2] == 7);
        rig.Restart();
        Assert.True(rig.Book.IsComplete);

        rig.Restart(retry: true);
        Assert.Equal((19, 1, 1), (rig.Book.UnitsDone, rig.Book.RowsToRetry, rig.Book.Tally.Counts[Status.Failed]));
        rig.Finish([worker]);
        rig.Restart();
        Assert.Equal(20, rig.Book.Tally.Counts[Status.Ok]);
        Assert.All(rig.Rows, row => Assert.Equal(Status.Ok, row.Result.Status));
    }

    [Fact]
    public void The_first_sample_of_every_point_comes_first_and_then_one_point_is_finished_after_the_other()
    {
        var rig = new LedgerRig(Toys.Sweep(("model", "staged"), ("T", "2,5"), ("gamma", "0,1")));
        rig.Finish([rig.Join(secondsPerUnit: 60)]);
        IEnumerable<StoredUnit> begun = rig.Journal.Units.DistinctBy(run => (run.Point[0], run.Point[1], run.Index));
        Assert.Equal([0, 0, 0, 0, 1, 2, 1, 2, 1, 2, 1, 2], begun.Select(run => run.Index));
    }

    [Fact]
    public void A_run_goes_only_to_a_worker_with_room_for_it()
    {
        var rig = new LedgerRig(Toys.Sweep(("model", "staged"), ("T", "100,10")));
        LedgerRig.Worker small = rig.Join(threads: 4, memory: 25);
        Assert.Equal(2, small.Held.Count);
        while (small.Held.Count > 0)
        {
            rig.Send(rig.Compute(small));
        }

        Assert.All(rig.Journal.Units, unit => Assert.Equal(10, unit.Point[0]));
        Assert.Equal(1, rig.Book.Tally.RowsDone);
        rig.Finish([small, rig.Join(memory: 100)]);
    }

    [Fact]
    public void More_samples_compute_only_what_is_new()
    {
        var few = new LedgerRig(Toys.Sweep(("model", "staged"), ("T", "5"), ("samples", "3")));
        few.Finish([few.Join()]);
        var many = new LedgerRig(Toys.Sweep(("model", "staged"), ("T", "5"), ("samples", "6")), few.Journal);
        int before = few.Journal.Units.Count();
        many.Finish([many.Join()]);

        Assert.All(many.Journal.Units.Skip(before), unit => Assert.InRange(unit.Index, 3, 5));
        Assert.Equal(10, Assert.Single(many.Rows).Result.Values[0]);
    }

    private static LedgerRig Rows(int count) => new(Toys.Sweep(("T", "1"), ("gamma", $"0..{count - 1}:1")));
}
