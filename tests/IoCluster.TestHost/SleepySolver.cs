using System.Diagnostics;
using IoCluster.Models;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.TestHost;

/// <summary>
/// <c>--model sleepy</c>: τ_α = 1/(T (1 + γ²)), after <c>--seconds</c> of sleep that takes no CPU from other tests.
/// </summary>
internal sealed class SleepySolver(double seconds)
    : RowSolver(["tau_alpha", Baseline.Speedup], "tau_alpha", Standard.Uncoupled)
{
    private static readonly double[] ProbePoint = [0.0625, 0];

    private static readonly Setting Seconds =
        Setting.Number("seconds", "time that a point takes", new(0, 3600)) with { Default = "0" };

    public static SolverKind Kind { get; } = new(
        "sleepy",
        "sleep",
        (int)(Fault.Number(Fault.Revision) ?? 1),
        [Standard.Temperature, Standard.Gamma],
        [Seconds],
        setup => new SleepySolver(setup.Number(Seconds) * (Fault.Number(Fault.SlowerBy) ?? 1)),
        new Probe(ProbePoint, 1e-12));

    public override IReadOnlyList<string> CurveColumns { get; } = ["t"];

    public static double Tau(double temperature, double gamma) => 1 / (temperature * (1 + (gamma * gamma)));

    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times) => [];

    public override Row Solve(double[] point, Action pulse)
    {
        bool Hits(string fault) => Fault.Number(fault) == point[1];
        bool HitsAll(string fault) => Fault.Number(fault) is not null && !point.SequenceEqual(ProbePoint);
        if (Hits(Fault.CrashAt))
        {
            Process.GetCurrentProcess().Kill();
        }

        if (Hits(Fault.HangAt) || HitsAll(Fault.HangAll))
        {
            Thread.Sleep(Timeout.Infinite);
        }

        for (double left = seconds; left > 0; left -= 0.1)
        {
            Thread.Sleep(TimeSpan.FromSeconds(Math.Min(left, 0.1)));
            pulse();
        }

        if (Hits(Fault.ThrowAt) || HitsAll(Fault.ThrowAll))
        {
            throw new ArithmeticException("this point, \"as told\", throws");
        }

        double factor = Hits(Fault.NanAt) ? double.NaN : Fault.Number(Fault.WrongBy) ?? 1;
        return new Row(Status.Ok, [factor * Tau(point[0], point[1])]);
    }
}
