using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tests.Support;
using IoCluster.Sweeps.Working;

namespace IoCluster.Sweeps.Tests.Scheduling;

/// <summary>Rounds, saved states and starts.</summary>
public class RunBookTests
{
    [Fact]
    public void The_solver_is_shown_each_sample_a_bounded_number_of_times_however_many_there_are()
    {
        double LooksPerSample(int samples)
        {
            var solver = new Counting(samples);
            var rig = new LedgerRig(Toys.SweepOf(Toys.Staged.Kind with { Create = _ => solver }, ("T", "9")));
            rig.Finish([rig.Join(secondsPerUnit: 0.2)]);
            Assert.Equal(1, solver.Reductions);
            return (double)solver.RunsSeen / samples;
        }

        Assert.InRange(LooksPerSample(3000), 1, 1.5 * LooksPerSample(300));
    }

    [Fact]
    public void Progress_never_runs_backwards_and_points_are_finished_all_along()
    {
        for (int seed = 0; seed < 50; seed++)
        {
            Sweep sweep = Toys.Sweep(("model", "staged"), ("T", "3,7,13,30"), ("gamma", "0,1,2"), ("samples", "16"));
            var rig = new LedgerRig(sweep);
            var random = new Random(seed);
            LedgerRig.Worker JoinAny() => rig.Join(threads: random.Next(1, 3), secondsPerUnit: 1);
            LedgerRig.Worker[] workers = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => JoinAny())];
            List<(long Samples, long Points)> seen = [];

            rig.Finish(workers, eachRound: () => seen.Add((rig.Book.UnitsDone, rig.Book.Tally.RowsDone)));

            Assert.Equal(seen.Order(), seen);
            Assert.InRange(seen[seen.Count * 2 / 3].Points, 4, 11);
        }
    }

    [Fact]
    public void A_checkpoint_replaces_the_one_before_and_adds_nothing_to_the_journal()
    {
        LedgerRig rig = OneLongSample(out LedgerRig.Worker worker);
        int records = rig.Journal.Records.Count;
        List<LedgerRig.Sent[]> checkpoints = [];
        for (int saves = 0; saves < 20; saves++)
        {
            checkpoints.Add(rig.Compute(worker, save: true));
            rig.Send(checkpoints[^1]);
            rig.Leave(worker);
            rig.Beat(worker);
        }

        // One that comes late does not take the run back.
        rig.Send(checkpoints[3]);

        Assert.Equal(records, rig.Journal.Records.Count);
        Assert.Equal(32 + 20, Assert.Single(rig.Journal.ReadStates()).Run.Progress);
    }

    [Fact]
    public void A_run_whose_state_is_damaged_begins_again_and_comes_to_the_same_row()
    {
        LedgerRig rig = OneLongSample(out LedgerRig.Worker worker);
        Assert.Equal(32, OrderOf(worker).From?.Progress);
        rig.Leave(worker);
        rig.Journal.States.Values.Single()[^2] ^= 1;

        rig.Beat(worker);
        Assert.Null(OrderOf(worker).From);
        rig.Finish([worker]);

        Assert.Equal([60, 1], Assert.Single(rig.Rows).Result.Values);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void Each_start_is_computed_once_and_serves_every_gamma_also_in_a_later_sweep(int workers)
    {
        static Sweep Started(string gamma) =>
            Toys.Sweep(("model", "started"), ("T", "2,5"), ("gamma", gamma), ("samples", "4"));
        var rig = new LedgerRig(Started("1..6:1"));
        rig.Finish([.. Enumerable.Range(0, workers).Select(_ => rig.Join(threads: 2))]);
        var wider = new LedgerRig(Started("1..9:1"), rig.Journal);
        wider.Finish([wider.Join(threads: 2)]);
        var plain = new LedgerRig(Toys.Sweep(("model", "staged"), ("T", "2,5"), ("gamma", "1..9:1"), ("samples", "4")));
        plain.Finish([plain.Join()]);

        Assert.Equal(2 * 4, rig.StatesSent.Count(entry => entry.Role == RunRole.Start));
        Assert.Empty(wider.StatesSent);
        Assert.Equal(plain.Rows.Select(row => row.Result.Values), wider.Rows.Select(row => row.Result.Values));
    }

    [Fact]
    public void A_start_is_saved_on_its_way_and_another_worker_carries_it_on()
    {
        var rig = new LedgerRig(Toys.Sweep(("model", "started"), ("T", "1"), ("gamma", "0,1"), ("samples", "1")));
        LedgerRig.Worker lost = rig.Join(threads: 2);
        Assert.Single(lost.Held);
        rig.Send(rig.Compute(lost, save: true));
        rig.Kill(lost);

        Assert.Equal(1, OrderOf(rig.Join()).Start?.Progress);
    }

    [Fact]
    public void After_a_restart_runs_that_have_checkpoints_do_not_wait_for_each_others_start()
    {
        Sweep sweep = Toys.Sweep(("model", "started"), ("T", "1"), ("gamma", "0,1,2"), ("samples", "1"));
        var journal = new MemoryJournal();
        foreach (double gamma in (double[])[0, 1, 2])
        {
            string name = SavedRun.NameOf(sweep.Setup, [1, gamma], index: 0, isStart: false);
            journal.Append(new SavedRun(name, 1, new Run(0, 1, Status.Ok, [1]) { State = [1] }));
        }

        Assert.Equal(3, new LedgerRig(sweep, journal).Join(threads: 3).Held.Count);
    }

    [Fact]
    public void A_solver_may_ask_for_its_runs_a_few_at_a_time()
    {
        var rig = new LedgerRig(Toys.SweepOf(Toys.Staged.Kind with { Create = _ => new Frugal() }, ("T", "1")));

        rig.Finish([rig.Join(threads: 4)]);

        Assert.Equal(Enumerable.Range(0, 8), rig.Journal.Units.Select(unit => unit.Index).Order());
        Assert.Equal(1, rig.Book.Tally.RowsDone);
    }

    private static RunOrder OrderOf(LedgerRig.Worker worker) => Assert.IsType<RunWork>(worker.Held[0].Work).Orders[0];

    /// <summary>It has reached 32 steps, and the worker holds the task that takes it to 64.</summary>
    private static LedgerRig OneLongSample(out LedgerRig.Worker worker)
    {
        var rig = new LedgerRig(Toys.Sweep(("model", "staged"), ("T", "60"), ("samples", "1")));
        worker = rig.Join();
        while (OrderOf(worker).Goal < 64)
        {
            rig.Send(rig.Compute(worker));
        }

        return rig;
    }

    private sealed class Counting(int samples) : Toys.Staged(samples)
    {
        public long RunsSeen { get; private set; }

        public int Reductions { get; private set; }

        public override Goal GoalOf(double[] point, IReadOnlyList<Run?> runs)
        {
            RunsSeen += runs.Count(run => run is not null);
            return base.GoalOf(point, runs);
        }

        public override Row? Reduce(double[] point, IReadOnlyList<Run?> runs, IReadOnlyList<Run?> baseline)
        {
            Reductions++;
            return base.Reduce(point, runs, baseline);
        }
    }

    /// <summary>It may have a hundred runs, asks for two, then four, then eight, and is content with those.</summary>
    private sealed class Frugal() : Toys.Staged(100)
    {
        private static readonly int[] Counts = [2, 4, 8];

        public override Goal GoalOf(double[] point, IReadOnlyList<Run?> runs) =>
            new(Runs: Counts.FirstOrDefault(count => runs.Take(count).Contains(null), Counts[^1]), Progress: 1);
    }
}
