using IoCluster.Models;
using IoCluster.Physics.Simulation;
using IoCluster.Physics.Tests.Simulation;
using IoCluster.Sweeps.Tests.Solvers;
using static System.FormattableString;
using static IoCluster.Sweeps.Tests.Solvers.SimulatedPoint;
using static IoCluster.Sweeps.Tests.Solvers.SimulationChecks;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>simulation [CHECK…]</c>: the simulation's long statistical checks, with their verdicts. It exits with 1 if one
/// fails.
/// </summary>
internal sealed class SimulationBenchmark : IBenchmark
{
    private const int Seeds = 100;

    /// <summary>Samples that end as soon as they have measured their energy, at any T and γ.</summary>
    private static readonly string[] Brief = ["until=escape", "threshold=0.9"];

    private static readonly (string Name, Action Run)[] Checks =
    [
        ("table", Table), ("quadratic", Quadratic), ("coverage", ErrorsCover), ("step", Step), ("energy", Energy),
        ("curves", Curves), ("scatter", Scatter), ("quench", Quench),
    ];

    private static readonly Index GammaPlace = ^1;

    public string Name => "simulation";

    public Task RunAsync(string[] args)
    {
        string[] names = [.. Checks.Select(check => check.Name)];
        if (args.Except(names).FirstOrDefault() is { } unknown)
        {
            Console.Error.WriteLine($"There is no check {unknown}. There are: {string.Join(", ", names)}");
            Environment.ExitCode = 2;
            return Task.CompletedTask;
        }

        foreach ((string name, Action run) in Checks.Where(check => args.Length == 0 || args.Contains(check.Name)))
        {
            Console.WriteLine(name);
            TimeSpan before = Environment.CpuUsage.TotalTime;
            run();
            Console.WriteLine(
                Invariant($"  {(Environment.CpuUsage.TotalTime - before).TotalSeconds:F0} s of processor time"));
        }

        return Task.CompletedTask;
    }

    /// <summary>
    /// Every value of finite_n.csv is met within three combined errors, with as many samples as it has.
    /// </summary>
    private static void Table()
    {
        foreach (Comparison comparison in CompareWithTable(share: 1))
        {
            Report(Math.Abs(comparison.ErrorsApart) < 3, $"{comparison}");
        }
    }

    /// <summary>
    /// At p = 2 each sample has the exact energy of its own couplings, above and below the transition.
    /// </summary>
    private static void Quadratic()
    {
        (int, double, string)[] cases =
            [(16, 0.2, "isotropic"), (64, 0.5, "isotropic"), (32, 0.9, "distinct"), (128, 1.5, "isotropic")];
        foreach ((int n, double temperature, string couplings) in cases)
        {
            CheckEnergies(2, n, temperature, QuadraticEnergies, [.. Brief, "samples=200", $"couplings={couplings}"]);
        }
    }

    /// <summary>The energy is the one that the copies' overlaps call for, at every γ, and also below T_s.</summary>
    private static void Energy()
    {
        (int, int, double, string)[] cases =
        [
            (2, 256, 1.5, "isotropic"), (3, 64, 0.7, "isotropic"), (3, 64, 0.7, "distinct"), (4, 32, 0.7, "isotropic"),
        ];
        foreach ((int p, int n, double temperature, string couplings) in cases)
        {
            CheckEnergies(p, n, temperature, EnergiesFromOverlaps, "samples=128", $"couplings={couplings}");
        }

        CheckEnergies(4, 32, 0.7, EnergiesFromOverlaps, [.. Brief, "samples=2000"]);
        CheckEnergies(3, 24, 0.45, EnergiesFromOverlaps, [.. Brief, "samples=1000"]);
        CheckEnergies(4, 16, 0.45, EnergiesFromOverlaps, [.. Brief, "samples=1000", "couplings=distinct"]);
    }

    private static void CheckEnergies(
        int p, int n, double temperature, Func<SimulatedPoint, double[]> expectedOf, params string[] settings)
    {
        double[] gammas = [0, 1, -10, 1000];
        SimulatedPoint[] points = Simulate(gammas.Select(gamma => (double[])[p, n, temperature, gamma]), settings);
        double[] expected = expectedOf(points[0]);
        foreach (SimulatedPoint point in points)
        {
            Estimate excess = EnergyExcess(point, expected);
            string name = Invariant($"p = {p}, N = {n}, T = {temperature}, {point.Settings.Values["couplings"]}");
            double gamma = point.Point[GammaPlace];
            Report(
                Math.Abs(excess.Value) < 3 * excess.Error,
                $"{name}, gamma = {gamma}: the energy is off by {excess.Value:F5} ± {excess.Error:F5}");
        }
    }

    /// <summary>
    /// Near T_d at least half of the rows are ok. Of those, 55 to 80% are within one error of the truth, and 88% within
    /// two. The truth is from a seed of its own.
    /// </summary>
    private static void ErrorsCover()
    {
        double[] point = [3, 32, 0.63, 0];
        foreach (string until in (string[])["alpha", "escape"])
        {
            string time = $"tau_{until}";
            SimulatedPoint truth = Simulate(point, $"until={until}", "seed=0", "samples=2000");
            Console.WriteLine(Invariant($"  {time} = {truth[time]:F2} ± {truth[$"{time}_error"]:F2}"));
            foreach (int samples in (int[])[16, 32])
            {
                SimulatedPoint Seeded(int seed) =>
                    Simulate(point, $"until={until}", $"seed={seed}", $"samples={samples}");
                (double ok, double one, double two) =
                    Coverage([.. Enumerable.Range(1, Seeds).Select(Seeded)], time, truth[time]);
                Report(
                    ok >= 0.5 && one is >= 0.55 and <= 0.8 && two >= 0.88,
                    $"{samples} samples: {ok:P0} are ok, of those {one:P0} within one error and {two:P0} within two");
            }
        }
    }

    /// <summary>
    /// The same landscapes are run for long with the default step and with three times that, so that only the thermal
    /// noise tells them apart. The bias grows at least as the step squared, so the default's is at most 1/8 of their
    /// difference. Even at two errors it must be under 0.7%, the error that the most samples allowed have here.
    /// </summary>
    private static void Step()
    {
        foreach (double gamma in (double[])[0, 10])
        {
            double time = new Schedule(0.05, gamma).Time(11);
            Ensemble Run(double step)
            {
                var experiment = new Experiment(Bench.Isotropic(3, 16, 0.7), gamma, step, StartKind.Tempered);
                int horizon = experiment.HorizonsWithin(time) - 1;
                SampleValues[] samples = Bench.Run(experiment, 200, experiment.Schedule.Steps(horizon));
                return new Ensemble(
                    new(samples.Index().ToDictionary(sample => sample.Index, sample => sample.Item.At(horizon))));
            }

            static double Change(Measurement coarse, Measurement fine) =>
                (coarse.Crossing(1 / Math.E) / fine.Crossing(1 / Math.E)) - 1;
            Ensemble coarse = Run(0.15);
            Ensemble fine = Run(0.05);
            double change = Change(coarse.Mean, fine.Mean);
            double error = Ensemble.PairedError(coarse, fine, Change);
            double bound = (Math.Abs(change) + (2 * error)) / 8;
            Report(
                bound < 0.007,
                $"gamma = {gamma}: tau_alpha differs by {change:P2} ± {error:P2}, so the bias is under {bound:P2}");
        }
    }

    /// <summary>At N = 128, C₁₁ is within 0.05 of the curve of infinite N down to 1/e.</summary>
    private static void Curves()
    {
        double[][] points = [[3, 128, 0.7, 0], [3, 128, 0.7, 2.4], [3, 128, 0.7, 10]];
        foreach (SimulatedPoint point in Simulate(points, "samples=128"))
        {
            double distance = DistanceFromInfiniteN(point).C11;
            double gamma = point.Point[GammaPlace];
            Report(distance < 0.05, $"gamma = {gamma}: C11 is within {distance:F3} of collocation");
        }
    }

    /// <summary>
    /// The scatter between seeds is the quoted error, within three times the 1/√(2 seeds) to which it is known.
    /// </summary>
    private static void Scatter()
    {
        double[][] points = [[3, 64, 0.75, 0], [3, 64, 0.75, 10]];
        SimulatedPoint[][] pairs = [.. Enumerable.Range(1, Seeds).Select(seed => Simulate(points, $"seed={seed}"))];
        SimulatedPoint[] plain = [.. pairs.Select(pair => pair[0])];
        SimulatedPoint[] driven = [.. pairs.Select(pair => pair[1].Over(pair[0]))];
        (SimulatedPoint[], string)[] cases =
        [
            (plain, "tau_alpha"), (plain, "energy"),
            (driven, "tau_alpha"), (driven, "speedup"), (driven, "c12_peak"), (driven, "energy"),
        ];
        foreach ((SimulatedPoint[] rows, string column) in cases)
        {
            double ratio = ScatterOverError(rows, column);
            Report(
                Math.Abs(ratio - 1) < 3 / Math.Sqrt(2 * Seeds),
                $"gamma = {rows[0].Point[GammaPlace]}, {column}: scatter / error = {ratio:F2}");
        }
    }

    /// <summary>
    /// The energy at t = 2 after a quench, less that of the two-time equations, falls with N, and extrapolates to 0.
    /// </summary>
    private static void Quench()
    {
        CheckQuench("p = 3, T = 0.3", MixtureAxes.Pure(3), 0.3, (16, 2000), (32, 2000), (64, 1200), (128, 600));
        CheckQuench("3+4, T = 0", SimulatedQuenches.ThreePlusFour, 0, (8, 2000), (16, 1500), (32, 600), (64, 120));
    }

    private static void CheckQuench(string name, double[] model, double temperature, params (int N, int)[] sizes)
    {
        foreach (double gamma in (double[])[0, 3])
        {
            Estimate[] excesses = SimulatedQuenches.Excesses(model, temperature, gamma, time: 2, sizes);
            Estimate limit = SimulatedQuenches.Extrapolated(excesses[^2], excesses[^1], multiple: 2);
            bool falls = excesses.Zip(excesses.Skip(1), (small, large) => large.Value < small.Value).All(fall => fall);
            string each = string.Join(
                ", ",
                sizes.Zip(excesses, (size, excess) => Invariant($"{size.N}: {excess.Value:F4} ± {excess.Error:F4}")));
            Report(
                falls && Math.Abs(limit.Value) < 3 * limit.Error,
                $"{name}, gamma = {gamma}: {each}, infinite N: {limit.Value:F4} ± {limit.Error:F4}");
        }
    }

    private static void Report(bool passed, FormattableString finding)
    {
        Console.WriteLine($"  {(passed ? "pass" : "FAIL")}  {Invariant(finding)}");
        if (!passed)
        {
            Environment.ExitCode = 1;
        }
    }
}
