using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Cli.Tests.Plots;

public sealed class WhereTests : IDisposable
{
    private readonly Swept _swept = new();

    public void Dispose() => _swept.Dispose();

    [Theory]
    [InlineData("p=3,p=4,gamma=0", "3:0 4:0")]
    [InlineData("p=5,gamma=2,P=3", "3:2 5:2")]
    [InlineData("p=3, 5, γ=1", "3:1 5:1")]
    [InlineData("p=4,p=4,gamma=0.5..2", "4:1 4:2")]
    [InlineData("p=4,gamma=0..2:2", "4:0 4:2")]
    [InlineData("gamma=3.142,p=4..9", "4:3.14159 5:3.14159")]
    public void Values_of_one_axis_are_alternatives_and_all_axes_must_hold(string where, string rows)
    {
        SweepSlice view = _swept.View("p=3..5 T=1 gamma=0,1,2,3.14159").Where(where);

        IEnumerable<string> found = view.Rows()
            .Select(row => $"{Axis.Format(row.Coordinates[0])}:{Axis.Format(row.Coordinates[^1])}");

        Assert.Equal(rows, string.Join(' ', found));
    }

    [Theory]
    [InlineData("p=3,p=7", "no p is 7: the nearest is 5")]
    [InlineData("gamma=5..6", "no gamma is from 5 to 6: the nearest is 1")]
    [InlineData("3,p=4", "should be an axis and its values")]
    [InlineData("p=3,", "should be an axis and its values")]
    [InlineData("gamma>=1", "gamma=1..10")]
    [InlineData("p=3,gamma>1", "gamma=1..10")]
    [InlineData("p=3+4", "name each power")]
    [InlineData("epsilon=0.1", "is T: give that")]
    [InlineData("gama=1", "Did you mean gamma?")]
    public void What_selects_nothing_is_refused_with_its_cause(string where, string cause)
    {
        SweepSlice view = _swept.View("p=3..5 T=1 gamma=0,1");

        Assert.Contains(cause, Assert.Throws<InputException>(() => view.Where(where)).Message);
    }

    [Fact]
    public void Two_values_give_two_curves_and_a_pure_model_can_be_one_of_them()
    {
        Chart chart = SpeedupPlot.Of(_swept.View("p=3 s=none,4,5 T=1 gamma=0,1").Where("s=none,s=5"));

        Assert.Equal(["no s", "s = 5"], chart.Series.Where(series => !series.IsGuide).Select(series => series.Label));
    }
}
