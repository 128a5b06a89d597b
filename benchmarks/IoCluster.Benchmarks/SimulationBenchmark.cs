using IoCluster.Sweeps.Tests.Solvers;
using static System.FormattableString;
using static IoCluster.Sweeps.Tests.Solvers.SimulatedPoint;
using static IoCluster.Sweeps.Tests.Solvers.SimulationChecks;

namespace IoCluster.Benchmarks;

/// <summary>
/// <c>simulation [energy] [curves] [step] [scatter]</c>: the simulation's long statistical checks, with their verdicts.
/// </summary>
internal sealed class SimulationBenchmark : IBenchmark
{
    private static readonly double[] Gammas = [0, 2.4, 10];

    public string Name => "simulation";

    public Task RunAsync(string[] args)
    {
        (string Name, Action Run)[] checks = [("energy", Energy), ("curves", Curves), ("step", Step), ("scatter", Scatter)];
        foreach ((string name, Action run) in checks.Where(check => args.Length == 0 || args.Contains(check.Name)))
        {
            Console.WriteLine(name);
            run();
        }

        return Task.CompletedTask;
    }

    /// <summary>
    /// The energy is −f/(2T) within three errors, at every γ. That formula leaves out terms of relative order 1/N at p = 2 and
    /// 1/N² above, so each N is large enough for those to be below the errors.
    /// </summary>
    private static void Energy()
    {
        (int P, int N, double T, string Couplings, double F)[] systems =
        [
            (2, 1024, 1.5, "isotropic", 1), (3, 64, 0.7, "isotropic", 1), (3, 128, 0.7, "distinct", 127.0 * 126 / (130 * 132)),
            (4, 32, 0.7, "isotropic", 1),
        ];
        foreach ((int p, int n, double temperature, string couplings, double f) in systems)
        {
            foreach (double gamma in (double[])[0, 1, -10, 1000])
            {
                SimulatedPoint point = Simulate([p, n, temperature, gamma], "samples=128", $"couplings={couplings}");
                (double energy, double error, double exact) = (point["energy"], point["energy_error"], -f / (2 * temperature));
                Report(
                    Math.Abs(energy - exact) < 3 * error,
                    $"p = {p}, N = {n}, T = {temperature}, {couplings}, gamma = {gamma}: {energy:F4} ± {error:F4} ({exact:F4})");
            }
        }
    }

    /// <summary>At N = 128, C₁₁ is within 0.05 of the curve of infinite N down to 1/e.</summary>
    private static void Curves()
    {
        foreach (double gamma in Gammas)
        {
            double distance = DistanceFromInfiniteN(Simulate([3, 128, 0.7, gamma], "samples=128")).C11;
            Report(distance < 0.05, $"gamma = {gamma}: C11 is within {distance:F3} of collocation");
        }
    }

    /// <summary>With errors of about 3%, halving the step moves τ_α by less than three combined errors.</summary>
    private static void Step()
    {
        foreach (double gamma in Gammas)
        {
            double[] point = [3, 64, 0.7, gamma];
            (SimulatedPoint whole, SimulatedPoint half) = (Simulate(point, "samples=640"), Simulate(point, "samples=640", "step=0.025"));
            double apart = ErrorsApart(whole, half, "tau_alpha");
            static string Tau(SimulatedPoint run) =>
                Invariant($"{run["tau_alpha"]:G4} ± {run["tau_alpha_error"] / run["tau_alpha"]:P1}");
            Report(Math.Abs(apart) < 3, $"gamma = {gamma}: tau_alpha {Tau(whole)}, then {Tau(half)}: {apart:F1} errors apart");
        }
    }

    /// <summary>
    /// The scatter between seeds is the quoted error, within three times the 1/√(2 seeds) to which it is known.
    /// </summary>
    private static void Scatter()
    {
        const int Seeds = 100;
        static SimulatedPoint At(double gamma, int seed) => Simulate([3, 64, 0.75, gamma], Invariant($"seed={seed}"));
        SimulatedPoint[] plain = [.. Enumerable.Range(1, Seeds).Select(seed => At(0, seed))];
        SimulatedPoint[] driven = [.. Enumerable.Range(1, Seeds).Select(seed => At(10, seed).Over(plain[seed - 1]))];
        foreach ((SimulatedPoint[] runs, string column) in (IEnumerable<(SimulatedPoint[], string)>)
        [
            (plain, "tau_alpha"), (plain, "energy"),
            (driven, "tau_alpha"), (driven, "speedup"), (driven, "c12_peak"), (driven, "energy"),
        ])
        {
            double ratio = ScatterOverError(runs, column);
            Report(Math.Abs(ratio - 1) < 3 / Math.Sqrt(2 * Seeds),
                $"gamma = {runs[0].Point[3]}, {column}: scatter / error = {ratio:F2}");
        }
    }

    private static void Report(bool passed, FormattableString finding) =>
        Console.WriteLine($"  {(passed ? "pass" : "FAIL")}  {Invariant(finding)}");
}
