using IoCluster.Models;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Solvers;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Tests.Support;
using IoCluster.Tests;
using static IoCluster.Sweeps.Tests.Input.Typed;

namespace IoCluster.Sweeps.Tests.Solvers;

/// <summary>The axes of a mixed model reach the solver, and a pure model is one point however it is spelled.</summary>
public class MixedSweepTests
{
    private static readonly string[] PureSpellings =
        ["p=3", "p=3 s=4 b=0", "p=2 s=3 a=0", "p=3 s=none", "p=3 s=4,7 b=0 copies=2"];

    [Fact]
    public void The_rows_of_the_table_of_mixed_models_come_out_under_their_options() => Assert.All(
        Reference.Rows("mixed.csv").Where(row => double.IsFinite(row["tau_alpha"])),
        expected =>
        {
            string[] axes = ["p", "s", "a", "b", "T", "gamma"];
            string Option(string name) => $"{name}={Numbers.Format(expected[name])}";
            Sweep sweep = SweepOf(string.Join(' ', axes.Select(Option)));
            TableRow row = Assert.Single(new MemoryJournal().Fill(sweep).RowsOf(sweep));

            Assert.Equal(1, row.Result.Values[0] / expected["tau_alpha"], 1e-6);
            Assert.Equal((expected["T"] / expected["T_d"]) - 1, row.Coordinates[5], 1e-10);
        });

    [Theory]
    [InlineData("T=0.65,0.7")]
    [InlineData("epsilon=0.01,0.1")]
    public void A_pure_model_has_the_same_bytes_and_is_reused_in_every_spelling(string temperatures)
    {
        Sweep[] grids = [.. PureSpellings.Select(model => SweepOf($"{model} {temperatures} gamma=1,2"))];
        Sweep[] sweeps = [.. grids, .. grids.Select(AsList)];
        string[] expected = Lines(new MemoryJournal().Fill(sweeps[0]), sweeps[0]);
        foreach (Sweep earlier in sweeps)
        {
            MemoryJournal journal = new MemoryJournal().Fill(earlier, blockLength: 4);
            foreach (Sweep today in sweeps)
            {
                var replay = new Replay(today, journal);
                replay.CatchUp(cancellation: TestContext.Current.CancellationToken);

                Assert.True(replay.Book.IsComplete);
                Assert.Equal(expected, Lines(journal, today).Distinct());
                Assert.Equal(today.Points.RowCount, journal.RowsOf(today).Length);
            }
        }
    }

    [Theory]
    [InlineData("p=3", "p=3 s=4 a=1,2 b=0,1", 1)]
    [InlineData("p=3", "p=3 s=4 a=0", 0)]
    [InlineData("p=3", "p=3 copies=3", 0)]
    [InlineData("p=3 s=4 a=2 b=0", "p=2 s=3 a=0 b=1,2", 1)]
    [InlineData("p=3 s=4 a=2 b=0", "p=3", 0)]
    [InlineData("p=3+4", "p=3", 0)]
    [InlineData("p=3+4", "p=3 s=4,5 a=1 b=1", 1)]
    public void Only_the_same_model_is_reused(string stored, string asked, int reused)
    {
        MemoryJournal journal = new MemoryJournal().Fill(SweepOf($"{stored} T=2"));

        Assert.Equal(reused, journal.RowsOf(SweepOf($"{asked} T=2")).Length);
    }

    [Fact]
    public void A_merge_keeps_a_row_that_one_of_its_spellings_lacks()
    {
        Sweep both = SweepOf("p=3 s=4,5 b=0 T=1");
        MemoryJournal target = new MemoryJournal().Fill(both, blockLength: 1);
        target.Records.RemoveAt(target.Records.Count - 1);
        var replay = new Replay(both, target);
        replay.CatchUp(cancellation: TestContext.Current.CancellationToken);
        MemoryJournal source = new MemoryJournal().Fill(SweepOf("p=3 T=1"));

        foreach (JournalRecord record in new Merging(replay.Book, target).MissingOf(source, (_, _) => Assert.Fail()))
        {
            target.Append(record);
        }

        Assert.Equal(2, target.RowsOf(both).Length);
    }

    [Fact]
    public void Grids_of_sums_are_joined_into_one_grid()
    {
        Sweep union = Union.Of(BuiltIn.Catalog, [SweepOf("p=3+5 T=1"), SweepOf("p=3,3+4 T=1")]);

        Assert.Equal([Axis.None, 4, 5], Assert.IsType<Grid>(union.Points).GridAxes[1].Values);
    }

    [Fact]
    public void Refinement_adds_values_of_a_weight()
    {
        var journal = new MemoryJournal();
        var course = new Course(SweepOf("p=3+4 b=0,1 T=0.82 refine=0.02"), journal);
        while (course.Verdict is null)
        {
            journal.Fill(course.Book.Sweep);
            course.CatchUp(cancellation: TestContext.Current.CancellationToken);
        }

        TableRow[] rows = journal.RowsOf(course.Book.Sweep);
        Assert.True(course.Verdict.Reached);
        Assert.All(rows.Zip(rows.Skip(1)), pair =>
        {
            double middle = (pair.First.Coordinates[2] + pair.Second.Coordinates[2]) / 2;
            Sweep between = SweepOf($"p=3+4 b={Numbers.Format(middle)} T=0.82");
            double exact = new MemoryJournal().Fill(between).RowsOf(between)[0].Result.Values[0];
            double chord = Math.Log(pair.First.Result.Values[0] * pair.Second.Result.Values[0]) / 2;
            Assert.Equal(Math.Log(exact), chord, 0.02);
        });
    }

    private static Sweep AsList(Sweep grid)
    {
        double[] Typed(long row)
        {
            double[] typed = new double[grid.Points.Axes.Count];
            grid.Points.Typed.Read(row, typed);
            return typed;
        }

        IEnumerable<double[]> rows = grid.Points.Rows.Numbers().Select(Typed);
        return grid with { Points = new PointList(grid.Points.Frame, rows, Standard.Uncoupled) };
    }

    /// <summary>Each row from T on, with every digit.</summary>
    private static string[] Lines(MemoryJournal journal, Sweep sweep) =>
    [
        .. journal.RowsOf(sweep)
            .Select(row => string.Join(',', row.Coordinates[^3..].Concat(row.Result.Values).Select(Numbers.Format))),
    ];
}
