using System.Diagnostics;
using System.Globalization;
using IoCluster.Benchmarks.Support;
using static IoCluster.Benchmarks.Support.Workbench;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>python</c>: the Python package's first call, one point against the paper's scheme, and an array against the same
/// sweep. It runs in the checkout's folder. PYTHON may name a Python, which needs pandas.
/// </summary>
internal sealed class PythonBenchmark : IBenchmark
{
    private const int Rounds = 5;
    private const string StandardGrid = "--p 3 --epsilon log:1e-4..1:100 --gamma 0,log:0.1..100:999";

    public string Name => "python";

    public async Task RunAsync(string[] args)
    {
        // The runtime optimises the scheme during this measurement, which is dropped.
        SchemeSeconds();
        List<Round> rounds = [];
        for (int round = 0; round < Rounds; round++)
        {
            rounds.Add(await MeasureAsync());
        }

        string Spread(Func<Round, double> figure) => MedianAndRange(rounds.Select(figure), "G3");
        Say($"the median of {Rounds} rounds, and their range");
        Say($"import and first call, beyond importing pandas, in s: {Spread(round => round.First)}");
        Say($"a point with its baseline, the median of 500 calls, in ms: {Spread(round => 1e3 * round.Point)}");
        Say($"  so many take as long as the paper's scheme: {Spread(round => round.Paper / round.Point)}");
        Say($"an array of 10^5 points, in s: {Spread(round => round.Array)}");
        Say($"  against the same sweep: {Spread(round => round.Array / round.Sweep)}");
    }

    /// <summary>Each round has a new Python and a new server, as a user's script has.</summary>
    private static async Task<Round> MeasureAsync()
    {
        string program = Environment.GetEnvironmentVariable("PYTHON") ?? "python3";
        var info = new ProcessStartInfo(program, ["benchmarks/python/calls.py"]);
        info.Environment["PYTHONPATH"] = Path.GetFullPath("src/python");
        info.Environment["IOCLUSTER_EXECUTABLE"] = Tool.Current.Program;
        using Process python = Peer.Start(info);
        async Task<double> SecondsAsync(string measurement)
        {
            await python.StandardInput.WriteLineAsync(measurement);
            return double.Parse(await Peer.AnswerAsync(python), CultureInfo.InvariantCulture);
        }

        using var bench = new Workbench();
        var round = new Round(
            First: await SecondsAsync("first"),
            Point: await SecondsAsync("point"),
            Paper: SchemeSeconds(),
            Array: await SecondsAsync("array"),
            Sweep: (await bench.RunAsync($"sweep {StandardGrid}")).Seconds);
        python.StandardInput.Close();
        await python.WaitForExitAsync();
        return round;
    }

    private static double SchemeSeconds() => Timing.Best(budget: 1, PapersScheme.Solve);

    private sealed record Round(double First, double Point, double Paper, double Array, double Sweep);
}
