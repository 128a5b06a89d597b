using IoCluster.Physics;
using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Input;
using static System.FormattableString;
using Line = System.Collections.Generic.Dictionary<string, double>;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>simulation-figure CURVES.csv T FIGURE.png</c>: draws C₁₁ at one T, from <c>export --curves</c> of a simulation at
/// one p, over the curves of infinite N. Each γ has a colour, and each of up to three N a stroke.
/// </summary>
internal sealed class SimulationFigure : IBenchmark
{
    private const string Pale = "#B8B8B8";

    private static readonly Stroke[] Strokes = [Stroke.Solid, Stroke.Dashed, Stroke.Dotted];

    public string Name => "simulation-figure";

    public async Task RunAsync(string[] args)
    {
        if (args is not [var file, var temperature, var output])
        {
            throw new ArgumentException("Give the exported curves, a temperature and the picture's file.");
        }

        string[][] table = [.. (await File.ReadAllLinesAsync(file)).Select(line => line.Split(','))];
        Line[] lines =
        [
            .. table.Skip(1).Select(cells => table[0].Zip(cells, (name, cell) => (name, Numbers.Parse(cell))).ToDictionary())
                .Where(line => line["T"] == Numbers.Parse(temperature) && line["t"] > 0),
        ];
        (int p, double[] sizes) = ((int)lines[0]["p"], [.. lines.Select(line => line["N"]).Distinct().OrderDescending()]);

        List<Series> limits = [], simulated = [];
        foreach ((int colour, IGrouping<double, Line> gamma) in lines.GroupBy(line => line["gamma"]).Index())
        {
            double[] times = [.. gamma.Select(line => line["t"]).Distinct().Order()];
            IReadOnlyList<Correlation> exact = new PSpinSolver().Curves(p, lines[0]["T"], gamma.Key, times);
            limits.Add(new(colour == 0 ? "N = ∞" : "", [.. exact.Select(point => new Dot(point.Time, point.C11))], Pale));
            foreach ((int stroke, double n) in sizes.Index())
            {
                // One error bar for each doubling of the time.
                Dot DotAt(Line line, int lag) => new(line["t"], line["C11"], lag % 8 == 7 - stroke ? line["C11_error"] : 0);
                Dot[] dots = [.. gamma.Where(line => line["N"] == n).Select(DotAt)];
                simulated.Add(new(Invariant($"γ = {gamma.Key}, N = {n}"), dots, Palette.Colours[colour], Strokes[stroke]));
            }
        }

        Series level = Series.Guide("1/e", lines.Select(line => line["t"]).Order(), _ => 1 / Math.E, Stroke.Dotted);
        PlotFile.Save(
            new Chart(
                $"Simulation and infinite N at p = {p}, T = {temperature}",
                new("t", Scale.Log),
                new("C_{11}", Scale.Linear),
                [.. limits, .. simulated, level]),
            output);
    }
}
