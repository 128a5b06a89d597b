using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using IoCluster.Cli.Tests.Plots;
using IoCluster.Reports.Tables;
using IoCluster.Sweeps.Input;

namespace IoCluster.Cli.Tests.Tables;

/// <summary>What a LaTeX table says. That it compiles is checked by <c>scripts/check-print.sh</c>.</summary>
public sealed partial class LatexTests : IDisposable
{
    private readonly Swept _swept = new();

    public void Dispose() => _swept.Dispose();

    [Theory]
    [InlineData(12.34512, 0.0671, "12.345(67)")]
    [InlineData(-0.4551, 0.022, "-0.455(22)")]
    [InlineData(9.9996, 0.0999, "10.00(10)")]
    [InlineData(0, 0.012, "0.000(12)")]
    [InlineData(0.003, 0.5, "0.00(50)")]
    [InlineData(69694.46, 770, @"6.969(77)\times10^{4}")]
    [InlineData(1.23456e-9, 2e-12, @"1.2346(20)\times10^{-9}")]
    [InlineData(1, 1e-30, "1.00000000000000(1)")]
    [InlineData(123, double.PositiveInfinity, @"1.2\times10^{2}\pm\infty")]
    public void A_value_is_rounded_to_two_digits_of_its_error(double value, double error, string text) =>
        Assert.Equal(text, LatexText.WithError(value, error));

    [Fact]
    public void Any_value_and_its_error_read_back_within_half_of_the_last_digit()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 5000; trial++)
        {
            double value = (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-30, 30));
            double error = Math.Abs(value) * Math.Pow(10, 2 - (13 * random.NextDouble()));

            GroupCollection parts = ValueWithError().Match(LatexText.WithError(value, error)).Groups;

            double Read(string part) => double.Parse(parts[part].Value, CultureInfo.InvariantCulture);
            double scale = parts["power"].Success ? Math.Pow(10, Read("power")) : 1;
            double unit = scale * Math.Pow(10, -parts["decimals"].Length);
            Assert.Equal(value, Read("value") * scale, 0.51 * unit);
            Assert.Equal(error, Read("error") * unit, 0.51 * unit);
            Assert.InRange(Read("error"), 10, 99);
        }
    }

    [Theory]
    [InlineData(@"\input{x} 50% a_b", @"$\backslash$input$\{$x$\}$ 50\% a\_b")]
    [InlineData("--t-max & γ\n", @"-{}-t-max \& $\gamma$ ")]
    [InlineData("[1] 猫", "{[}1{]} {[}U+732B{]}")]
    public void Text_stays_text(string text, string latex) => Assert.Equal(latex, LatexText.Escape(text));

    [Fact]
    public void Errors_statuses_and_settings_show_although_they_have_no_column()
    {
        string latex = Latex("T=0.6,0.7 gamma=1 threshold=0.2", "T,tau_alpha");

        Assert.Contains(@"$T$ & $\tau_{\alpha}$ \\", latex);
        Assert.Contains(@"$0.6$ & $\infty$ & $^{\mathrm{a}}$ \\", latex);
        Assert.Matches(@"\$0\.7\$ & \$[0-9.]+\(\d\d\)\$ \\\\", latex);
        Assert.Contains(@"$p$ = $3$, $\gamma$ = $1$, threshold = 0.2. $^{\mathrm{a}}$frozen.", latex);
    }

    [Fact]
    public void A_frozen_row_below_the_static_transition_is_marked_as_planted_too() =>
        Assert.Contains("frozen, below $T_{s}$: planted", Latex("T=0.5", "T,plateau"));

    [Fact]
    public void A_speedup_has_no_more_digits_than_its_baseline_is_sure_of() =>
        Assert.Matches(@"\n\$1\.\d\d\$ \\\\", Latex("T=0.7 gamma=1 tolerance=5e-4", "speedup"));

    [Fact]
    public void Temperatures_close_to_the_transition_keep_the_digits_in_which_they_differ()
    {
        string latex = Latex("epsilon=1e-7,2e-7,3e-7", "T");

        Assert.Equal(3, latex.Split('\n').Where(line => line.StartsWith("$0.61237")).Distinct().Count());
    }

    [Fact]
    public void A_long_table_is_cut_into_pages_and_an_endless_one_is_refused()
    {
        static Table Counting(int rows) =>
            Table.OfNumbers(["x"], Enumerable.Range(1, rows).Select(x => new double[] { x }));

        Assert.Equal(3, Latex(Counting(81), columns: null).Split(@"\begin{tabular}").Length - 1);
        Assert.Contains("--where", Assert.Throws<InputException>(() => Latex(Counting(10_001), null)).Message);
    }

    private static string Latex(Table table, Formula[]? columns)
    {
        using var stream = new MemoryStream();
        TableFile.Write(table, "table.tex", stream, columns);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    [GeneratedRegex(@"^(?<value>-?\d+(\.(?<decimals>\d+))?)\((?<error>\d+)\)(\\times10\^\{(?<power>-?\d+)\})?$")]
    private static partial Regex ValueWithError();

    private string Latex(string options, string columns)
    {
        Table table = SweepViews.Results(_swept.Table(options));
        return Latex(table, ColumnChoice.Parse(columns, table));
    }
}
