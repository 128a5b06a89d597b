using System.Diagnostics;
using System.Globalization;
using IoCluster.Physics;
using static System.FormattableString;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>peer JULIA [FILE.csv]</c>: the default solver beside ModeCouplingTheory.jl at p = 3. JULIA needs that package and
/// StaticArrays. The peer is told where τ_α is, so that it stops there, and is given the fastest of its settings that reach
/// each error. The file gets the fastest run of each solver for every error.
/// </summary>
internal sealed class PeerBenchmark : IBenchmark
{
    private static readonly double[] Temperatures = [0.6124, 0.613, 0.65, 0.8];
    private static readonly double[] Gammas = [0, 2.4, 50];
    private static readonly double[] Tolerances = [1e-4, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10];

    public string Name => "peer";

    public async Task RunAsync(string[] args)
    {
        if (args is not [var julia, ..])
        {
            Console.WriteLine("Name a julia that has ModeCouplingTheory and StaticArrays.");
            return;
        }

        var info = new ProcessStartInfo(julia, [Path.Combine(AppContext.BaseDirectory, "peers", "mode_coupling.jl")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        using Process peer = Process.Start(info) ?? throw new InvalidOperationException($"{julia} did not start.");
        List<string> table = ["T,gamma,solver,settings,seconds,error"];
        Console.WriteLine(
            "T, γ, error: our time; the peer's alone and its ratio; the peer's with Richardson's extrapolation and its ratio");
        foreach ((double temperature, double gamma) in Temperatures.SelectMany(t => Gammas.Select(gamma => (t, gamma))))
        {
            // The tests hold the tightest tolerance to the reference tables.
            double exact = new PSpinSolver(new PSpinOptions { Tolerance = 1e-11 }).Solve(3, temperature, gamma).TauAlpha;
            List<Run> theirs =
                [.. (await LaddersAsync(peer, temperature, gamma, exact)).SelectMany(ladder => PeerRuns(ladder, exact))];
            Run[] ours = [.. Tolerances.Select(tolerance => OurRun(temperature, gamma, tolerance, exact))];
            foreach (double error in (double[])[1e-4, 1e-6])
            {
                double our = ours[Array.IndexOf(Tolerances, error)].Seconds;
                string Against(IEnumerable<Run> runs) =>
                    runs.Where(run => run.Error <= error).MinBy(run => run.Seconds) is { } first
                    ? Invariant($"{first.Seconds * 1e3,8:F3} ms {first.Seconds / our,6:F0}x")
                    : "        not reached";
                (string alone, string best) = (Against(theirs.Where(run => run.Solver == Run.Alone)), Against(theirs));
                Console.WriteLine(Invariant($"{temperature,-6} {gamma,3} {error:0e0}: {our * 1e3:F4} ms; {alone}; {best}"));
            }

            table.AddRange(theirs.Concat(ours).GroupBy(run => run.Solver).SelectMany(Frontier)
                .Select(run => Invariant($"{temperature},{gamma},{run.Solver},{run.Settings},{run.Seconds:G3},{run.Error:G3}")));
        }

        peer.StandardInput.Close();
        if (args is [_, var file])
        {
            await File.WriteAllLinesAsync(file, table);
        }
    }

    private static Run OurRun(double temperature, double gamma, double tolerance, double exact)
    {
        var solver = new PSpinSolver(new PSpinOptions { Tolerance = tolerance });
        double error = Math.Abs((solver.Solve(3, temperature, gamma).TauAlpha / exact) - 1);
        double seconds = Timing.Best(0.05, () => solver.Solve(3, temperature, gamma));
        return new Run("iocluster", Invariant($"tolerance {tolerance:0e0}"), seconds, Math.Max(error, 1e-12));
    }

    /// <summary>The peer's runs for one point, in ladders of doubling N that share their other settings.</summary>
    private static async Task<IEnumerable<Rung[]>> LaddersAsync(Process peer, double temperature, double gamma, double exact)
    {
        // The margin keeps the crossing within reach of all but its coarsest grids.
        await peer.StandardInput.WriteLineAsync(Invariant($"{temperature} {gamma} {exact * 1.01}"));
        var rungs = new List<Rung>();
        while ((await peer.StandardOutput.ReadLineAsync() ?? throw new InvalidOperationException(
            "Julia ended early.")) is { Length: > 0 } line)
        {
            double[] cells = [.. line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            rungs.Add(new Rung(Invariant($"window {cells[0]:G2} tolerance {cells[1]:0e0}"), (int)cells[2], cells[3], cells[4]));
        }

        return rungs.GroupBy(rung => rung.Settings).Select(ladder => ladder.ToArray());
    }

    /// <summary>
    /// Each rung alone, and extrapolated from up to four. The leading error goes like N⁻², and for the next ones every power
    /// from 1 to 3 is tried. An error that is small only because it changes sign is no use to anyone, so a run counts with the
    /// worse of its own error and that of the next rung.
    /// </summary>
    private static IEnumerable<Run> PeerRuns(Rung[] ladder, double exact, string powers = "")
    {
        double Error(Rung rung) => double.IsNaN(rung.Time) ? double.PositiveInfinity : Math.Abs((rung.Time / exact) - 1);
        Rung[] Extrapolate(int factor) =>
        [
            .. ladder.Zip(ladder.Skip(1), (coarse, fine) =>
                fine with { Time = ((factor * fine.Time) - coarse.Time) / (factor - 1), Earlier = coarse.Total }),
        ];

        (string solver, string how) = powers.Length == 0 ? (Run.Alone, "") : (Run.Alone + " extrapolated", " powers " + powers);
        int[] next = powers.Length switch { 0 => [2], < 3 => [1, 2, 3], _ => [] };
        return ladder
            .Select((rung, i) =>
                new Run(solver, Invariant($"{rung.Settings} N {rung.N}{how}"), rung.Total, ladder.Skip(i).Take(2).Max(Error)))
            .Concat(next.SelectMany(power => PeerRuns(Extrapolate(1 << power), exact, Invariant($"{powers}{power}"))));
    }

    /// <summary>The runs that no faster one beats.</summary>
    private static IEnumerable<Run> Frontier(IEnumerable<Run> runs) =>
        runs.Where(run => run.Error < 1 && !runs.Any(other => other.Seconds < run.Seconds && other.Error <= run.Error))
            .OrderBy(run => run.Seconds);

    /// <summary>τ_α from a grid of N, and from coarser ones that took <c>Earlier</c> seconds.</summary>
    private sealed record Rung(string Settings, int N, double Seconds, double Time, double Earlier = 0)
    {
        public double Total => Seconds + Earlier;
    }

    private sealed record Run(string Solver, string Settings, double Seconds, double Error)
    {
        public const string Alone = "ModeCouplingTheory.jl";
    }
}
