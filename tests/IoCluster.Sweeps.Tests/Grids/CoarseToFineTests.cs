using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Grids;

public class CoarseToFineTests
{
    [Fact]
    public void Every_row_comes_and_never_before_its_baseline()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 60; trial++)
        {
            int first = random.Next(-3, 3);
            string p = $"2..{random.Next(2, 9)}";
            string temperature = $"1..{random.Next(1, 70)}:1";
            string gamma = $"{first}..{random.Next(3, 90)}:1";
            PointSet points = Toys.Sweep(("p", p), ("T", temperature), ("gamma", gamma)).Points;
            int[] visits = new int[points.Count];
            foreach (long point in CoarseToFine.Order(points).SelectMany(stretch => stretch.Numbers()))
            {
                visits[point]++;
                Assert.True(visits[points.BaselineOf(point)] > 0);
            }

            bool IsBaseline(int point) => points.BaselineOf(point) == point;
            Assert.True(visits.Index().All(point => point.Item == 1 || (point.Item > 1 && IsBaseline(point.Index))));
        }
    }

    [Fact]
    public void A_short_last_axis_is_handed_out_in_tiles_and_not_baseline_by_baseline()
    {
        PointSet points = Toys.Sweep(("T", "lin:1..2:100000"), ("gamma", "0,1")).Points;
        Assert.InRange(CoarseToFine.Order(points).Count(), 1000, 1100);
    }

    [Theory]
    [InlineData(1, 1000, 1000)]
    [InlineData(1, 1024, 1024)]
    [InlineData(1, 16, 65_536)]
    [InlineData(1, 250_000, 4)]
    [InlineData(2, 500, 1000)]
    [InlineData(4, 250, 1000)]
    [InlineData(1, 1000, 100_000)]
    public void At_four_percent_every_region_of_the_map_has_points(int ps, int temperatures, int gammas)
    {
        const int Bands = 4;
        Sweep sweep = Toys.Sweep(("p", $"3..{2 + ps}"), ("T", $"lin:1..2:{temperatures}"), ("gamma", $"1..{gammas}:1"));
        PointSet points = sweep.Points;
        int step = Math.Max(1, gammas / 100);
        HashSet<(long P, long T, long Gamma)> reached = [];
        long done = 0;
        IEnumerable<Stretch> tiles = CoarseToFine.Order(points).Select(each => each.Within(points.Rows));
        foreach (Stretch tile in tiles.TakeWhile(_ => done < 0.04 * points.RowCount))
        {
            done += tile.Length;
            for (long row = tile.First - points.Hidden; row < tile.End - points.Hidden; row += step)
            {
                (long line, long gamma) = Math.DivRem(row, gammas);
                reached.Add((line / temperatures, line % temperatures * Bands / temperatures, gamma * Bands / gammas));
            }
        }

        Assert.Equal(ps * Bands * Bands, reached.Count);
    }
}
