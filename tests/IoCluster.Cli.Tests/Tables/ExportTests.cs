using IoCluster.Cli.Tests.Plots;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Tests.Tables;

public sealed class ExportTests : IDisposable
{
    private readonly Swept _swept = new();

    public void Dispose() => _swept.Dispose();

    [Fact]
    public async Task Chosen_rows_and_columns_are_those_of_the_whole_table()
    {
        using var lab = new Lab();
        await lab.RunAsync("sweep --p 3..5 --T 0.7 --gamma 0,2 --threshold 0.2 --out run");
        IReadOnlyDictionary<string, string>[] wanted =
            [.. lab.Results("run").Where(row => row["p"] != "5" && row["gamma"] == "2")];

        Tool some = await lab.RunAsync("export run --where p=3,p=4,gamma=2 --columns tau_alpha,p,speedup/gamma");
        Tool traced = await lab.RunAsync("export run --where p=3,p=4,gamma=2 --provenance");

        Assert.StartsWith("tau_alpha,p,speedup/gamma\n", some.Output);
        Assert.Equal(
            wanted.Select(row => (row["tau_alpha"], row.Number("speedup") / 2)),
            CsvText.Rows(some.Output).Select(row => (row["tau_alpha"], row.Number("speedup/gamma"))));
        Assert.Collection(
            CsvText.Rows(traced.Output), row => AssertHolds(wanted[0], row), row => AssertHolds(wanted[1], row));
        await lab.RefusedAsync("export run --where p=3 --output run/results.csv", "whole table");
    }

    [Fact]
    public void A_product_has_the_error_of_its_factors()
    {
        string[] names = ["gamma", "tau", "tau_error", "other"];
        Formula Parse(string text) => Formula.Parse(text, names, name => name == "gamma");
        double[] line = [2, 4, 0.1, 7];

        // The slope of 3 γ / τ² along τ is −6 γ / τ³.
        Assert.Equal(3.0 * 2 / 16, Parse("3*gamma/tau^2").Value(line));
        Assert.Equal(6.0 * 2 / 64 * 0.1, Parse("3*gamma/tau^2").Error(line), 1e-15);
        Assert.False(Parse("tau/other").HasError);
    }

    [Theory]
    [InlineData("T,tau_alfa", "Did you mean tau_alpha?")]
    [InlineData("T,gamma,T", "T is named twice")]
    [InlineData("speedup/(1+gamma^2)", "Sums and brackets")]
    [InlineData("status/gamma", "status is a text")]
    [InlineData("T,", "is no column")]
    public void A_bad_choice_of_columns_is_refused_with_its_cause(string columns, string cause)
    {
        Table table = SweepViews.Results(_swept.Table("T=1"));

        Assert.Contains(cause, Assert.Throws<InputException>(() => ColumnChoice.Parse(columns, table)).Message);
    }

    [Fact]
    public void Time_and_temperature_are_told_apart_by_their_case()
    {
        Table curves = SweepViews.Curves(
            _swept.Table("T=0.7"), wanted: null, times: [5], scaled: false, waitingTime: 0, CancellationToken.None);

        Table chosen = ColumnChoice.Apply(curves, ColumnChoice.Parse("t,T", curves));

        Assert.Equal([5, 0.7], ColumnChoice.NumbersOf(Assert.Single(chosen.Lines)));
    }

    private static void AssertHolds(
        IReadOnlyDictionary<string, string> result, IReadOnlyDictionary<string, string> traced)
    {
        Assert.All(result, cell => Assert.Equal(cell.Value, traced[cell.Key]));
        Assert.Contains("threshold=0.2", traced["settings"]);
    }
}
