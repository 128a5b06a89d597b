using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Storage;

public class SweepTableTests
{
    [Theory]
    [InlineData(1, "9..1:1")]
    [InlineData(400, "3,2,1,0,-1")]
    [InlineData(700, "1..20:1,0")]
    [InlineData(1_000_000, "1..9:1")]
    public void Rows_come_in_grid_order_with_their_speedup_however_the_journal_is_ordered(int mostBytes, string gamma)
    {
        Sweep wider = Toys.Sweep(("p", "3..5"), ("T", "1..4:1"), ("gamma", "-2..25:1"));
        MemoryJournal journal = new MemoryJournal().Fill(Toys.Sweep(("T", "1"), ("gamma", "0..9:1"), ("t-max", "0.1")))
            .Fill(wider, 13, new Random(mostBytes));
        Sweep sweep = Toys.Sweep(("p", "4,3"), ("T", "3,1"), ("gamma", gamma));
        TableRow[] rows = journal.RowsOf(sweep, mostBytes);

        double[][] points =
        [
            .. from p in (double[])[4, 3]
               from t in (double[])[3, 1]
               from g in Sweeps.Input.AxisText.Parse(gamma)
               select new[] { p, t, g },
        ];
        Assert.Equal(points, rows.Select(row => sweep.Points.PointAt(row.Index)));
        Assert.All(rows, row =>
        {
            Assert.Equal(Toys.Instant.Tau(sweep.Points.PointAt(row.Index)), row.Result.Values[0]);
            Assert.Equal(1 + Math.Pow(row.Coordinates[^1], 2), row.Result.Values[1], 1e-12);
        });
    }

    [Theory]
    [InlineData(Status.Ok, 1)]
    [InlineData(Status.Inexact, 1)]
    [InlineData(Status.Unstable, 1)]
    [InlineData(Status.Unfinished, 2)]
    [InlineData(Status.Failed, 2)]
    public void The_first_result_stands_unless_it_was_failed_or_unfinished(object first, double expected)
    {
        Sweep sweep = Toys.Sweep(("T", "1"));
        var journal = new MemoryJournal();
        journal.Append(sweep.Setup, [new StoredUnit([3, 1, 0], 0, 1, (Status)first, [1])]);
        journal.Append(sweep.Setup, [new StoredUnit([3, 1, 0], 0, 1, Status.Ok, [2])]);
        journal.Append(sweep.Setup, [new StoredUnit([3, 1, 0], 0, 1, Status.Failed, [double.NaN], "late")]);
        Assert.Equal(expected, Assert.Single(journal.RowsOf(sweep)).Result.Values[0]);
    }

    [Fact]
    public void A_damaged_record_loses_only_its_own_rows_and_the_speedups_that_need_them()
    {
        Sweep sweep = Toys.Sweep(("T", "1"), ("gamma", "0..5:1"));
        MemoryJournal journal = new MemoryJournal().Fill(sweep, 2);
        journal.Records[2][^3] ^= 1;
        using var table = new SweepTable(sweep, journal);

        Assert.Equal(1, table.DamagedRecords);
        Assert.Equal([2, 3, 4, 5], table.Rows().Select(row => row.Coordinates[^1]));
        Assert.All(table.Rows(), row => Assert.True(double.IsNaN(row.Result.Values[1])));
    }
}
