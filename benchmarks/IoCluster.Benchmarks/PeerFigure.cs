using IoCluster.Reports.Plots;
using IoCluster.Sweeps.Input;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>peer-figure FILE.csv FIGURE.png</c>: error against time at T = 0.613, γ = 2.4, from the file of <c>peer</c>.
/// </summary>
internal sealed class PeerFigure : IBenchmark
{
    public string Name => "peer-figure";

    public async Task RunAsync(string[] args)
    {
        if (args is not [var file, var output])
        {
            throw new ArgumentException("Give the file that the peer benchmark wrote, and the picture's file.");
        }

        static Dot DotOf(string[] cells) => new(1e3 * Numbers.Parse(cells[^2]), Numbers.Parse(cells[^1]));
        IEnumerable<Series> solvers = (await File.ReadAllLinesAsync(file))
            .Select(line => line.Split(','))
            .Where(cells => cells is ["0.613", "2.4", ..])
            .GroupBy(cells => cells[2])
            .Select((runs, i) =>
                new Series(runs.Key, [.. runs.Select(DotOf).OrderBy(dot => -dot.Y)], Palette.Colours[i]));
        var chart = new Chart(
            "p = 3, T = 0.613, γ = 2.4",
            new("time (ms)", Scale.Log),
            new("relative error of τ_{α}", Scale.Log),
            [.. solvers]);
        PlotFile.Save(chart, output);
    }
}
