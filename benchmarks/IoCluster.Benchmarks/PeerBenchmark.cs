using System.Diagnostics;
using System.Globalization;
using IoCluster.Benchmarks.Support;
using IoCluster.Physics;
using static System.FormattableString;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>peer JULIA [FILE.csv | f12]</c>: the default solver beside ModeCouplingTheory.jl, at p = 3 and on the F12 model,
/// or on F12 alone. JULIA needs that package and StaticArrays. The peer is told where τ_α is, so that it stops there,
/// and is given the fastest of its settings that reach each error. The file gets, at p = 3, the fastest run of each
/// solver for every error.
/// </summary>
internal sealed class PeerBenchmark : IBenchmark
{
    private const string OnlyF12 = "f12";

    /// <summary>The weights a and b of 2+3. They put the critical plateau, 5/12, above the threshold.</summary>
    private const double Quadratic = 1, Cubic = 4;

    private static readonly Mixture F12 = new((2, Quadratic), (3, Cubic));
    private static readonly double[] Epsilons = [1e-4, 1e-3, 0.06, 0.3];
    private static readonly double[] Temperatures = [0.6124, 0.613, 0.65, 0.8];
    private static readonly double[] Gammas = [0, 2.4, 50];
    private static readonly double[] Tolerances = [1e-4, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10];

    public string Name => "peer";

    private static IEnumerable<Point> PurePoints =>
        Temperatures.SelectMany(temperature => Gammas.Select(gamma => new Point(Mixture.Pure(3), temperature, gamma)));

    private static IEnumerable<Point> F12Points =>
        Epsilons.Select(epsilon => new Point(F12, F12.Temperature(epsilon), Gamma: 0));

    public async Task RunAsync(string[] args)
    {
        if (args.Length == 0)
        {
            Console.WriteLine("Name a julia that has ModeCouplingTheory and StaticArrays.");
            return;
        }

        string julia = args[0];
        string? file = args.Length == 2 ? args[1] : null;
        using Process peer = Peer.Start(new ProcessStartInfo(julia, [Peer.Script("mode_coupling.jl")]));
        List<string> table = ["T,gamma,solver,settings,seconds,error"];
        Console.WriteLine("T, γ, error: our time; the peer's alone and its ratio; "
            + "the peer's with Richardson's extrapolation and its ratio");
        foreach (Point point in file == OnlyF12 ? F12Points : PurePoints.Concat(F12Points))
        {
            Trial[] trials = await CompareAsync(peer, point);
            if (!point.IsF12)
            {
                IEnumerable<Trial> best = trials.GroupBy(trial => trial.Solver).SelectMany(Frontier);
                table.AddRange(best.Select(trial => LineOf(point, trial)));
            }
        }

        peer.StandardInput.Close();
        if (file is not (null or OnlyF12))
        {
            await File.WriteAllLinesAsync(file, table);
        }
    }

    private static string LineOf(Point point, Trial trial) => Invariant(
        $"{point.Temperature},{point.Gamma},{trial.Solver},{trial.Settings},{trial.Seconds:G3},{trial.Error:G3}");

    /// <summary>Prints the comparison at one point, and returns the trials of both solvers.</summary>
    private static async Task<Trial[]> CompareAsync(Process peer, Point point)
    {
        // The tests hold the tightest tolerance to the reference tables.
        double exact = point.TauAlpha(new PSpinSolver(new PSpinOptions { Tolerance = 1e-11 }));
        IEnumerable<Rung[]> ladders = await LaddersAsync(peer, point, exact);
        List<Trial> theirs = [.. ladders.SelectMany(ladder => PeerTrials(ladder, exact))];
        Trial[] ours = [.. Tolerances.Select(tolerance => OurTrial(point, tolerance, exact))];
        foreach (double error in (double[])[1e-4, 1e-6])
        {
            double our = ours[Array.IndexOf(Tolerances, error)].Seconds;
            string Against(IEnumerable<Trial> trials) =>
                trials.Where(trial => trial.Error <= error).MinBy(trial => trial.Seconds) is { } first
                ? Invariant($"{first.Seconds * 1e3,8:F3} ms {first.Seconds / our,6:F1}x")
                : "        not reached";
            string alone = Against(theirs.Where(trial => trial.Solver == Trial.Alone));
            Console.WriteLine(Invariant($"{point.Name} {error:0e0}: {our * 1e3:F4} ms; {alone}; {Against(theirs)}"));
        }

        double closest = theirs.Min(trial => trial.Error);
        Console.WriteLine(Invariant($"{point.Name}: τ_α = {exact:G10}, met within {closest:0e0}"));
        return [.. theirs, .. ours];
    }

    private static Trial OurTrial(Point point, double tolerance, double exact)
    {
        var solver = new PSpinSolver(new PSpinOptions { Tolerance = tolerance });
        double error = Math.Abs((point.TauAlpha(solver) / exact) - 1);
        double seconds = Timing.Best(0.05, () => point.TauAlpha(solver));
        return new Trial("iocluster", Invariant($"tolerance {tolerance:0e0}"), seconds, Math.Max(error, 1e-12));
    }

    /// <summary>The peer's runs for one point, in ladders of doubling N that share their other settings.</summary>
    private static async Task<IEnumerable<Rung[]>> LaddersAsync(Process peer, Point point, double exact)
    {
        // The margin keeps the crossing within reach of all but its coarsest grids.
        await peer.StandardInput.WriteLineAsync(
            Invariant($"{point.Temperature} {point.Gamma} {exact * 1.01} {point.Vertices}"));
        var rungs = new List<Rung>();
        while (await Peer.AnswerAsync(peer) is { Length: > 0 } line)
        {
            double[] cells = [.. line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            string settings = Invariant($"window {cells[0]:G2} tolerance {cells[1]:0e0}");
            rungs.Add(new Rung(settings, (int)cells[2], cells[3], cells[4]));
        }

        return rungs.GroupBy(rung => rung.Settings).Select(ladder => ladder.ToArray());
    }

    /// <summary>
    /// Each rung alone, and extrapolated from up to four. The leading error goes like N⁻², and for the next ones every
    /// power from 1 to 3 is tried. An error that is small only because it changes sign is no use to anyone, so a trial
    /// counts with the worse of its own error and that of the next rung.
    /// </summary>
    private static IEnumerable<Trial> PeerTrials(Rung[] ladder, double exact, string powers = "")
    {
        double Error(Rung rung) =>
            double.IsNaN(rung.Time) ? double.PositiveInfinity : Math.Abs((rung.Time / exact) - 1);
        Rung[] Extrapolate(int factor) =>
        [
            .. ladder.Zip(ladder.Skip(1), (coarse, fine) =>
                fine with { Time = ((factor * fine.Time) - coarse.Time) / (factor - 1), Earlier = coarse.Total }),
        ];

        string solver = powers.Length == 0 ? Trial.Alone : Trial.Alone + " extrapolated";
        string how = powers.Length == 0 ? "" : " powers " + powers;
        int[] next = powers.Length switch { 0 => [2], < 3 => [1, 2, 3], _ => [] };
        Trial TrialOf(Rung rung, int i) =>
            new(solver, Invariant($"{rung.Settings} N {rung.N}{how}"), rung.Total, ladder.Skip(i).Take(2).Max(Error));
        IEnumerable<Trial> Further(int power) =>
            PeerTrials(Extrapolate(1 << power), exact, Invariant($"{powers}{power}"));
        return ladder.Select(TrialOf).Concat(next.SelectMany(Further));
    }

    /// <summary>The trials that no faster one beats.</summary>
    private static IEnumerable<Trial> Frontier(IEnumerable<Trial> trials)
    {
        bool IsBeaten(Trial trial) => trials.Any(other => other.Seconds < trial.Seconds && other.Error <= trial.Error);
        return trials.Where(trial => trial.Error < 1 && !IsBeaten(trial)).OrderBy(trial => trial.Seconds);
    }

    private sealed record Point(Mixture Model, double Temperature, double Gamma)
    {
        public bool IsF12 => Model.Equals(F12);

        public string Name => IsF12
            ? Invariant($"F12, ε = {Model.Epsilon(Temperature),-6:0.####}")
            : Invariant($"{Temperature,-6} {Gamma,3}");

        /// <summary>For F12, v₁ = a/T² and v₂ = 3b/(2T²).</summary>
        public string Vertices => IsF12
            ? Invariant($"{Quadratic / (Temperature * Temperature)} {1.5 * Cubic / (Temperature * Temperature)}")
            : "";

        public double TauAlpha(PSpinSolver solver) => solver.Solve(Model, Temperature, Gamma).TauAlpha;
    }

    /// <summary>τ_α from a grid of N, and from coarser ones that took <c>Earlier</c> seconds.</summary>
    private sealed record Rung(string Settings, int N, double Seconds, double Time, double Earlier = 0)
    {
        public double Total => Seconds + Earlier;
    }

    private sealed record Trial(string Solver, string Settings, double Seconds, double Error)
    {
        public const string Alone = "ModeCouplingTheory.jl";
    }
}
