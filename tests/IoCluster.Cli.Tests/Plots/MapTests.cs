using IoCluster.Models;
using IoCluster.Reports.Plots;
using IoCluster.Sweeps;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Tables;
using IoCluster.Sweeps.Tests.Support;

namespace IoCluster.Cli.Tests.Plots;

/// <summary>Maps of interrupted sweeps that have more values of γ than a map has cells.</summary>
public sealed class MapTests : IDisposable
{
    private const string Whole = "epsilon=1,2,3 gamma=1..522:1";
    private static readonly string[] Done = ["epsilon=1 gamma=1..522:1", "epsilon=2 gamma=1..522:2"];

    private readonly Swept _swept = new();

    public void Dispose() => _swept.Dispose();

    [Theory]
    [InlineData("gamma", "epsilon")]
    [InlineData("epsilon", "gamma")]
    [InlineData("gamma", "T")]
    public void Every_computed_point_of_a_grid_is_coloured(string x, string y) =>
        AssertColoured(_swept.View(Whole, Done), x, y);

    [Fact]
    public void Every_computed_point_of_a_list_is_coloured()
    {
        using var lab = new Lab();
        IEnumerable<string> lines =
            from epsilon in Enumerable.Range(1, 3)
            from gamma in Enumerable.Range(1, 522)
            select $"{epsilon},{gamma}";
        lab.Write("points.csv", string.Join('\n', lines.Prepend("epsilon,gamma")));
        Sweep list = Sweep.From(BuiltIn.Catalog, Request.Of(("points", lab.In("points.csv"))));
        using var table = new SweepTable(list, new MemoryJournal().Fill(Swept.Ask(Done[0])).Fill(Swept.Ask(Done[1])));

        AssertColoured(new SweepSlice(table), "gamma", "epsilon");
    }

    private static void AssertColoured(SweepSlice view, string x, string y)
    {
        Chart chart = MapPlot.Of(view, x, y);
        bool IsColoured(TableRow row)
        {
            double across = chart.X.Scale.Position(row.Coordinates[view.Coordinate(x)]);
            double up = chart.Y.Scale.Position(row.Coordinates[view.Coordinate(y)]);
            return chart.Map!.Patches.Any(patch =>
                patch.Left <= across && across <= patch.Right && patch.Bottom <= up && up <= patch.Top);
        }

        Assert.Equal(522 + 261, view.Rows().Count());
        Assert.Equal(0, view.Rows().Count(row => !IsColoured(row)));
    }
}
