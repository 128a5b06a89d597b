using IoCluster.Models;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Scheduling;

/// <summary>Sweeps under --error, whose points grow round by round.</summary>
public class ErrorSweepTests
{
    [Fact]
    [Trait("Kind", "Slow")]
    public void Any_history_on_any_earlier_samples_ends_in_the_table_of_a_calm_sweep()
    {
        Sweep sweep = Ask("T=0.5,1,3", "gamma=1", "error=40%", "samples=40");
        LedgerRig calm = Finished(sweep);
        Assert.Equal([16, 40, 40], calm.Rows.Select(row => row.Runs.Count));
        Assert.Equal([Status.Ok, Status.Ok, Status.Inexact], calm.Rows.Select(row => row.Result.Status));
        string[] amounts = ["samples=5", "samples=70", "error=25%"];
        MemoryJournal[] earlier = [new(), .. amounts.Select(amount => Finished(Ask("T=1,3", amount)).Journal)];
        for (int seed = 0; seed < 48; seed++)
        {
            var journal = new MemoryJournal();
            journal.Records.AddRange(earlier[seed % earlier.Length].Records);
            var rig = new LedgerRig(sweep, journal);
            HistoryTests.Disturb(rig, new Random(seed), injectsFailures: seed % 3 == 0);
            HistoryTests.AssertCountsAreThoseOfTheTable(rig, seed);
            rig.Finish([rig.Join(threads: 2)]);
            HistoryTests.AssertCountsAreThoseOfTheTable(rig, seed);
            rig.Restart(retry: true);
            rig.Finish([rig.Join()]);

            Assert.True(HistoryTests.Text(calm).SequenceEqual(HistoryTests.Text(rig)), $"seed {seed}");
            Assert.Equal(calm.Book.UnitCount, rig.Book.UnitCount);
        }
    }

    [Fact]
    public void Every_point_gets_its_first_samples_and_then_the_largest_error_is_served()
    {
        var rig = new LedgerRig(Ask("T=1,2,4", "error=20%"));
        rig.Finish([rig.Join(secondsPerUnit: 1)]);

        // The error is T/√n. The worker holds a task in advance, which may be of the next point.
        StoredUnit[] begun = [.. rig.Journal.Units.DistinctBy(unit => (unit.Point[0], unit.Index))];
        int Turn(double temperature, int index) =>
            Array.FindIndex(begun, unit => unit.Point[0] == temperature && unit.Index == index);
        Assert.True(begun.Take(46).All(unit => unit.Index < 16));
        Assert.True(Turn(4, 47) < Turn(2, 23));
        Assert.True(Turn(2, 23) < Turn(4, 127));
        Assert.True(Turn(4, 191) < Turn(1, 31));
        Assert.True(Turn(1, 23) < Turn(4, 511));
    }

    [Fact]
    public void The_samples_done_never_fall_and_their_total_is_foreseen_early()
    {
        var rig = new LedgerRig(Ask("T=1,2,4", "error=20%"));
        List<(long Done, long All)> seen = [(rig.Book.UnitsDone, rig.Book.UnitCount)];

        rig.Finish(
            [rig.Join(threads: 2, secondsPerUnit: 0.2)],
            eachRound: () => seen.Add((rig.Book.UnitsDone, rig.Book.UnitCount)));

        int used = rig.Rows.Sum(row => row.Runs.Count);
        Assert.Equal((0, 3 * 16), seen[0]);
        Assert.Equal((used, used), seen[^1]);
        Assert.Equal(used, rig.Journal.Units.DistinctBy(unit => (unit.Point[0], unit.Index)).Count());
        Assert.Equal(seen.Select(each => each.Done).Order(), seen.Select(each => each.Done));
        Assert.All(seen.Where(each => each.Done > used / 5), each => Assert.InRange(each.All, used, 1.6 * used));
    }

    [Fact]
    public void A_looser_error_computes_nothing_and_a_tighter_one_only_what_is_new()
    {
        MemoryJournal journal = Finished(Ask("T=1,3", "error=30%")).Journal;

        Assert.True(new LedgerRig(Ask("T=1,3", "error=31%"), journal).Book.IsComplete);
        Assert.True(new LedgerRig(Ask("T=1,3", "error=50%"), journal).Book.IsComplete);
        Assert.True(new LedgerRig(Ask("T=1,3", "samples=16"), journal).Book.IsComplete);
        Finished(Ask("T=1,3", "error=20%"), journal);
        Assert.Distinct(journal.Units.Select(unit => (unit.Point[0], unit.Index, unit.Progress)));
    }

    [Fact]
    public void A_dry_run_gives_a_lower_bound_until_every_point_has_an_error_to_go_by()
    {
        Cost Foresee(MemoryJournal journal)
        {
            Book book = new LedgerRig(Ask("T=1,4", "error=20%"), journal).Book;
            return book.Extrapolate(
                [(book.UnitToTime(0.2), Cost.Exactly(1)), (book.UnitToTime(0.7), Cost.Exactly(10))]);
        }

        Cost blind = Foresee(new MemoryJournal());
        Cost informed = Foresee(Finished(Ask("T=1,4", "samples=16")).Journal);

        // The first counts with T (1 + 48/n)/√n under 20% are 96 and 512.
        Assert.Equal(new Cost(16 * 11, double.PositiveInfinity, 1000 * 11), blind);
        Assert.Equal((96 - 16) + (10 * (512 - 16)), informed.Figure, 1e-6);
    }

    private static LedgerRig Finished(Sweep sweep, MemoryJournal? journal = null)
    {
        var rig = new LedgerRig(sweep, journal);
        rig.Finish([rig.Join()]);
        return rig;
    }

    private static Sweep Ask(params string[] options) => Sweep.From(
        new Catalog([Noisy.Kind]),
        Request.Of([.. options.Select(option => option.Split('=')).Select(pair => (pair[0], pair[1]))]));

    /// <summary>Staged samples with starts, whose error is T/√n.</summary>
    private sealed class Noisy(SolverSetup setup) : Toys.Staged((int)setup.Number(Standard.Samples), hasStarts: true)
    {
        private const int Most = 1000;

        public static new SolverKind Kind { get; } = Toys.Staged.Kind with
        {
            Settings = [Standard.SampleCount(1, 16, Most), Standard.Error],
            Create = setup => new Noisy(setup),
        };

        public override ErrorTarget? ErrorTarget { get; } = Standard.ErrorTargetOf(setup, "tau_alpha", Most);

        public override double ErrorOf(double[] point, IReadOnlyList<Run?> runs) => point[0] / Math.Sqrt(runs.Count);
    }
}
