using IoCluster.Models;
using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Scheduling;
using IoCluster.Sweeps.Storage;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Storage;

/// <summary>The blocks of one sweep, as another sweep reads them.</summary>
public class EarlierSweepTests
{
    [Fact]
    public void Any_grid_or_list_finds_exactly_its_own_points_among_those_of_any_other()
    {
        var random = new Random(11);
        for (int trial = 0; trial < 400; trial++)
        {
            Sweep earlier = AnySweep(random);
            Sweep today = AnySweep(random);
            Random? shuffle = trial % 2 == 0 ? random : null;
            MemoryJournal journal = new MemoryJournal().Fill(earlier, blockLength: random.Next(1, 40), shuffle);
            IEnumerable<long> earlierPoints = new Stretch(0, earlier.Points.Count).Numbers();
            HashSet<string> computed = [.. earlierPoints.Select(index => Name(earlier, index))];
            long[] expected = [.. today.Points.Rows.Numbers().Where(index => computed.Contains(Name(today, index)))];

            TableRow[] rows = journal.RowsOf(today, mostBytes: random.Next(2000));
            var replay = new Replay(today, journal);
            replay.CatchUp(cancellation: TestContext.Current.CancellationToken);

            Assert.Equal(expected, rows.Select(row => row.Index));
            Assert.Equal(expected.Length, replay.Book.Tally.RowsDone);
            double TauOf(TableRow row) => Toys.Instant.Tau(today.Points.PointAt(row.Index));
            Assert.All(rows, row => Assert.Equal(TauOf(row), row.Result.Values[0]));
            Assert.All(rows, row => Assert.Equal(1 + Math.Pow(row.Coordinates[^1], 2), row.Result.Values[1], 1e-12));
        }
    }

    [Fact]
    public void A_wider_grid_maps_a_block_by_its_lines_and_not_by_its_points()
    {
        MemoryJournal journal = new MemoryJournal().Fill(Toys.Sweep(("epsilon", "0.1,0.2,0.3"), ("gamma", "0..999:1")));
        var placer = new Placer(Toys.Sweep(("p", "4,3"), ("epsilon", "0.3,0.1"), ("gamma", "-5..1999:1")), journal);

        Segment[] placed = [.. journal.ReadAfter().SelectMany(item => placer.Read(item.Id, item.Record))];

        Assert.Equal(
            [(0, (3 * 2005) + 5, 1000), (2000, (2 * 2005) + 5, 1000)],
            placed.Select(segment => (segment.Position, segment.Points.First, segment.Points.Length)));
    }

    [Theory]
    [InlineData(new[] { 0 }, 6, 1)]
    [InlineData(new[] { 1 }, 6, 1)]
    [InlineData(new[] { 0, 1 }, 0, 5)]
    public void One_damaged_record_of_points_orphans_no_block(int[] damaged, int rows, int reported)
    {
        Sweep earlier = Toys.Sweep(("T", "1"), ("gamma", "0..5:1"));
        MemoryJournal journal = new MemoryJournal().Fill(earlier, blockLength: 2);
        Array.ForEach(damaged, record => journal.Records[record][^3] ^= 1);
        using var wider = new SweepTable(
            Toys.Sweep(("T", "1"), ("gamma", "0..9:1")), journal, cancellation: TestContext.Current.CancellationToken);

        Assert.Equal((rows, reported), (wider.Rows().Count(), wider.DamagedRecords));
        Assert.Equal(6, journal.RowsOf(earlier).Length);
    }

    [Fact]
    public void A_table_reads_no_block_twice_whatever_the_order()
    {
        Sweep sweep = Toys.Sweep(("T", "lin:1..2:40"), ("gamma", "1..1000:1"));
        MemoryJournal journal = new MemoryJournal().Fill(sweep, blockLength: 500, new Random(2));

        Assert.Equal(sweep.Points.Rows.Numbers(), journal.RowsOf(sweep, mostBytes: 100_000).Select(row => row.Index));
        Assert.Equal(0, journal.Reads);
    }

    private static string Name(Sweep sweep, long index) => string.Join(' ', sweep.Points.PointAt(index));

    /// <summary>
    /// Few values in any order, so that two sweeps overlap in every way. ε = 0 and T = 1 are one point at p = 2.
    /// </summary>
    private static Sweep AnySweep(Random random)
    {
        string Some(params double[] values) =>
            string.Join(", ", values.OrderBy(_ => random.Next()).Take(random.Next(1, values.Length + 1)));
        string gamma = random.Next(2) == 0 ? Some(0, 1, 2, 3, 4, 5) : $"{random.Next(-2, 3)}..{random.Next(3, 7)}:1";
        (string, string) heat = random.Next(2) == 0 ? ("T", Some(1, 2, 1.5)) : ("epsilon", Some(0, 1, 0.5));
        Sweep grid = Toys.Sweep(("p", Some(2, 3, 4)), heat, ("gamma", gamma));
        double[] Typed(long index)
        {
            double[] typed = new double[3];
            grid.Points.Typed.Read(index, typed);
            return typed;
        }

        IEnumerable<long> shuffled = grid.Points.Rows.Numbers().OrderBy(_ => random.Next());
        IEnumerable<double[]> rows = shuffled.Take(random.Next(1, 40)).Select(Typed);
        bool isList = random.Next(3) == 0;
        return isList ? grid with { Points = new PointList(grid.Points.Frame, rows, Standard.Uncoupled) } : grid;
    }
}
