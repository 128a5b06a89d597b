using IoCluster.Physics;
using IoCluster.Sweeps.Input;
using ScottPlot;
using ScottPlot.TickGenerators;
using static System.FormattableString;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>simulation-figure CURVES.csv T FIGURE.png</c>: draws C₁₁ at one temperature from <c>export --curves</c> of a simulation at
/// one p, with a panel for each N, over the curves of infinite N.
/// </summary>
internal sealed class SimulationFigure : IBenchmark
{
    /// <summary>Blue, orange, green and purple that the colour-blind can tell apart (Okabe and Ito).</summary>
    private static readonly Color[] Palette = Color.FromHex(["#0072B2", "#D55E00", "#009E73", "#CC79A7"]);

    public string Name => "simulation-figure";

    public async Task RunAsync(string[] args)
    {
        if (args is not [var curves, var temperature, var output])
        {
            throw new ArgumentException("Give the exported curves, a temperature and the picture's file.");
        }

        string[][] table = [.. (await File.ReadAllLinesAsync(curves)).Select(line => line.Split(','))];
        Dictionary<string, double>[] lines =
        [
            .. table.Skip(1).Select(cells => table[0].Zip(cells.Select(Numbers.Parse)).ToDictionary())
                .Where(line => line["T"] == Numbers.Parse(temperature) && line["t"] > 0),
        ];
        var sizes = lines.GroupBy(line => line["N"]).ToList();
        var figure = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Columns() };
        figure.AddPlots(sizes.Count);
        foreach ((int panel, IGrouping<double, Dictionary<string, double>> size) in sizes.Index())
        {
            Plot plot = figure.GetPlot(panel);
            foreach ((int colour, IGrouping<double, Dictionary<string, double>> curve) in size.GroupBy(line => line["gamma"]).Index())
            {
                Draw(plot, [.. curve], Palette[colour % Palette.Length]);
            }

            plot.Add.HorizontalLine(1 / Math.E, 1, Colors.Gray, LinePattern.Dotted);
            plot.Axes.SetLimits(Math.Log10(lines.Min(line => line["t"])), Math.Log10(lines.Max(line => line["t"])), 0, 1.02);
            plot.Axes.Bottom.TickGenerator = new NumericAutomatic
            {
                IntegerTicksOnly = true,
                MinorTickGenerator = new LogDecadeMinorTickGenerator(),
                LabelFormatter = exponent => Invariant($"{Math.Pow(10, exponent):G3}"),
            };
            plot.Title(Invariant($"p = {lines[0]["p"]}, T = {temperature}, N = {size.Key}"));
            plot.XLabel("t");
            plot.YLabel("C₁₁");
            plot.ShowLegend(Alignment.LowerLeft);
        }

        figure.SavePng(output, 380 + (340 * sizes.Count), 440);
    }

    /// <summary>The simulated curve in a band of one error, and the curve of infinite N dashed.</summary>
    private static void Draw(Plot plot, Dictionary<string, double>[] curve, Color colour)
    {
        double[] Column(Func<Dictionary<string, double>, double> value) => [.. curve.Select(value)];
        double[] x = Column(line => Math.Log10(line["t"]));
        var band = plot.Add.FillY(x, Column(line => line["C11"] - line["C11_error"]), Column(line => line["C11"] + line["C11_error"]));
        (band.FillColor, band.LineWidth) = (colour.WithAlpha(0.25), 0);

        var mean = plot.Add.ScatterLine(x, Column(line => line["C11"]), colour);
        (mean.LineWidth, mean.LegendText) = (2, Invariant($"γ = {curve[0]["gamma"]}"));

        IReadOnlyList<Correlation> exact = new PSpinSolver().Curves((int)curve[0]["p"], curve[0]["T"], curve[0]["gamma"], Column(line => line["t"]));
        var limit = plot.Add.ScatterLine(x, exact.Select(point => point.C11).ToArray(), Colors.Black);
        (limit.LineWidth, limit.LinePattern) = (1.2f, LinePattern.DenselyDashed);
        limit.LegendText = plot.GetPlottables<ScottPlot.Plottables.Scatter>().Count() == 2 ? "N = ∞" : "";
    }
}
