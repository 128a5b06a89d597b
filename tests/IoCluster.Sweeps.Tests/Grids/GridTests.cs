using IoCluster.Sweeps.Grids;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Sweeps.Tests.Grids;

public class GridTests
{
    [Fact]
    public void Rows_run_through_p_then_T_with_gamma_fastest_in_the_order_typed()
    {
        PointSet grid = Toys.Sweep(("p", "4,3.0"), ("T", "2,1"), ("gamma", "5,0")).Points;
        Assert.Equal(
            ["4 2 5", "4 2 0", "4 1 5", "4 1 0", "3 2 5", "3 2 0", "3 1 5", "3 1 0"],
            Enumerable.Range(0, (int)grid.Count).Select(i => string.Join(' ', grid.PointAt(i))));
    }

    [Theory]
    [InlineData("T", "0.7,0.5,0.9", "2,0,-1", 27)]
    [InlineData("epsilon", "0.1,-0.1,0,1e-9", "2,-1", 24)]
    public void Every_point_is_found_by_its_values_and_knows_its_baseline(
        string scale, string values, string gamma, int rows)
    {
        PointSet grid = Toys.Sweep(("p", "5,2,3"), (scale, values), ("gamma", gamma)).Points;
        for (long index = 0; index < grid.Count; index++)
        {
            double[] point = grid.PointAt(index);
            Assert.Equal(index, grid.IndexOf(point));
            Assert.Equal([point[0], point[1], 0], grid.PointAt(grid.BaselineOf(index)));
            Assert.Equal(-1, grid.IndexOf([point[0], Math.BitIncrement(point[1]), point[2]]));
            Assert.Equal(-1, grid.IndexOf([point[0], point[1], 3]));
        }

        Assert.Equal((rows, rows), (grid.RowCount, Enumerable.Range(0, (int)grid.Count).Count(i => grid.IsRow(i))));
    }

    [Fact]
    public void Epsilon_is_shown_as_typed()
    {
        double[] coordinates = Toys.Sweep(("epsilon", "1e-7")).Points.CoordinatesAt(0);
        Assert.Equal(Math.Sqrt(3.0 / 8) * (1 + 1e-7), coordinates[1], 1e-15);
        Assert.Equal(1e-7, coordinates[2]);
    }

    [Fact]
    public void A_grid_past_the_limit_is_refused()
    {
        var refusal = Assert.Throws<InputException>(() => Toys.Sweep(("T", "lin:1..2:40000"), ("gamma", "1..40000:1")));
        Assert.Contains("limit is 1000000000", refusal.Message);
    }
}
