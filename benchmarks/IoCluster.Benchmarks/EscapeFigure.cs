using IoCluster.Physics.Simulation;
using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Input;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.FormattableString;
using Line = System.Collections.Generic.Dictionary<string, double>;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>escape-figure SAMPLES.csv FIGURE.png [SMALLEST_N]</c>: fits ln τ_escape = a + b N for each γ, from
/// <c>export --per-sample</c> of a study at one p and T, and draws it.
/// </summary>
/// <remarks>
/// The errors are by bootstrap over the samples of each N. Every γ takes the same draw, since it has the same
/// landscapes.
/// </remarks>
internal sealed class EscapeFigure : IBenchmark
{
    private const int Draws = 2000;

    public string Name => "escape-figure";

    public async Task RunAsync(string[] args)
    {
        if (args.Length < 2)
        {
            throw new ArgumentException(
                "Give the exported samples, the picture's file, and perhaps the smallest N to fit.");
        }

        string file = args[0];
        string output = args[1];
        double smallest = args.Length == 3 ? Numbers.Parse(args[2]) : 0;
        string[][] table = [.. (await File.ReadAllLinesAsync(file)).Select(line => line.Split(','))];
        static double Number(string cell) => cell.Length == 0 ? double.PositiveInfinity : Numbers.Parse(cell);
        Line[] lines = [.. table.Skip(1).Select(cells => table[0].Zip(cells.Select(Number)).ToDictionary())];

        List<Series> series = [];
        Growth[] growths = [.. lines.GroupBy(line => line["gamma"]).Select(samples => new Growth(samples, smallest))];
        foreach ((Growth growth, string colour) in growths.Zip(Palette.Colours))
        {
            Report(growth, growths[0]);
            series.Add(new(Invariant($"γ = {growth.Gamma}"), growth.Dots, colour, Stroke.None, Marker.Filled));
            Series fit =
                Series.Guide("", growth.Sizes, n => Math.Exp(growth.Intercept + (growth.Slope * n)), Stroke.Solid);
            series.Add(fit with { Colour = colour });
        }

        string title = Invariant($"Median first passage at p = {lines[0]["p"]}, T = {lines[0]["T"]}");
        PlotFile.Save(new Chart(title, new("N", Scale.Linear), new("τ_{escape}", Scale.Log), series), output);
    }

    private static void Report(Growth growth, Growth plain)
    {
        int freedom = growth.Sizes.Length - 2;
        double chance = 1 - ChiSquared.CDF(freedom, growth.ChiSquare);
        double error = growth.DrawnSlopes.StandardDeviation();
        double changeError = growth.DrawnSlopes.Zip(plain.DrawnSlopes, (own, other) => own - other).StandardDeviation();
        Console.WriteLine(
            Invariant($"gamma = {growth.Gamma}: slope {growth.Slope:F4} ± {error:F4}, ")
            + Invariant($"less that of gamma = {plain.Gamma}: {growth.Slope - plain.Slope:F4} ± {changeError:F4}, ")
            + Invariant($"chi^2 = {growth.ChiSquare:F1} for {freedom} degrees of freedom (P = {chance:G2})"));
    }

    /// <summary>The medians at one γ, and the weighted straight line through their logarithms.</summary>
    private sealed class Growth
    {
        public Growth(IGrouping<double, Line> samples, double smallest)
        {
            Gamma = samples.Key;
            Dictionary<double, double[]> passages = samples.GroupBy(line => line["N"])
                .ToDictionary(size => size.Key, size => size.Select(line => line["tau_escape"]).ToArray());
            Dictionary<double, Estimate> medians = passages.ToDictionary(size => size.Key, size => Median(size.Value));
            Dots = [.. medians.Select(size => new Dot(size.Key, size.Value.Value, size.Value.Error))];
            Sizes = [.. medians.Keys.Where(n => n >= smallest && double.IsFinite(medians[n].Error))];

            double[] weights = [.. Sizes.Select(n => Math.Pow(medians[n].RelativeError, -2))];
            double[] LineThrough(IEnumerable<double> logs) =>
                MathNet.Numerics.Fit.PolynomialWeighted(Sizes, [.. logs], weights, order: 1);
            double[] logs = [.. Sizes.Select(n => Math.Log(medians[n].Value))];
            double[] line = LineThrough(logs);
            Intercept = line[0];
            Slope = line[1];
            ChiSquare = Sizes.Select((n, i) => weights[i] * Math.Pow(logs[i] - Intercept - (Slope * n), 2)).Sum();

            // A seed for each N gives every γ the same draws.
            Random[] randoms = [.. Sizes.Select(n => new Random((int)n))];
            double DrawnLog(double n, int i) =>
                Math.Log(Median(randoms[i].GetItems(passages[n], passages[n].Length)).Value);
            DrawnSlopes = [.. Enumerable.Range(0, Draws).Select(_ => LineThrough(Sizes.Select(DrawnLog))[1])];
        }

        public double Gamma { get; }

        public Dot[] Dots { get; }

        /// <summary>The N that are fitted.</summary>
        public double[] Sizes { get; }

        public double Intercept { get; }

        public double Slope { get; }

        public double ChiSquare { get; }

        public double[] DrawnSlopes { get; }

        private static Estimate Median(double[] passages) =>
            new CensoredMedian(passages, double.PositiveInfinity).Estimate;
    }
}
