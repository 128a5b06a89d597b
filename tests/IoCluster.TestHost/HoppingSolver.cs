using IoCluster.Physics;
using IoCluster.Physics.Barrier;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>
/// <c>--model hopping</c>: each run draws the time of one hop at the rate (1 + γ²) exp(−1/T), and τ_α is their mean.
/// It is the one to copy for runs.
/// </summary>
internal sealed class HoppingSolver(int samples)
    : RunSolver(columns: [new Column("tau_alpha"), new Column("tau_alpha_error")], time: "tau_alpha")
{
    private static readonly Setting SampleCount = Standard.SampleCount(fewest: 2, usual: 16, 100_000);

    public static SolverKind Kind { get; } = new(
        Model: "hopping",
        Method: "sampling",
        Revision: 1,
        Axes: [Standard.Temperature, Standard.Gamma],
        Settings: [SampleCount],
        Create: setup => new HoppingSolver((int)setup.Number(SampleCount)),
        Probe: new Probe(Point: [1, 0], Tolerance: 1e-12));

    public override int RunCount => samples;

    public override IReadOnlyList<string> CurveColumns { get; } = ["t", "C11"];

    /// <summary>A hop is drawn in one go. A long run would count its steps as its progress instead.</summary>
    public override Goal GoalOf(double[] point, IReadOnlyList<Run?> runs) => new(RunCount, Progress: Run.Whole);

    public override Run Compute(RunRequest request, IRunHost host)
    {
        double temperature = request.Point[0];
        double gamma = request.Point[1];
        double rate = (1 + (gamma * gamma)) * Math.Exp(-1 / temperature);

        // The numbers depend only on which run this is, so every worker draws the same.
        var random = new SeededRandom(temperature, gamma, request.Index);
        double hopTime = -Math.Log(random.NextUniform()) / rate;
        return new Run(request.Index, Run.Whole, Status.Ok, [hopTime]);
    }

    public override Row? Reduce(double[] point, IReadOnlyList<Run?> runs, IReadOnlyList<Run?> baseline)
    {
        double[] hopTimes = HopTimes(runs);
        if (hopTimes.Length < RunCount)
        {
            return null;
        }

        SampleMean tau = SampleMean.Of(hopTimes);
        return new Row(Status.Ok, [tau.Value, tau.Error]);
    }

    /// <summary>The correlation is the share of the runs that have not hopped yet.</summary>
    public override IReadOnlyList<double[]> Curves(Solution solution, IReadOnlyList<double>? times)
    {
        double[] hopTimes = HopTimes(solution.Runs);
        double ShareLeft(double t) => (double)hopTimes.Count(hopTime => hopTime > t) / hopTimes.Length;
        times ??= [0, .. hopTimes.Order()];
        return [.. times.Select(t => new[] { t, ShareLeft(t) })];
    }

    private static double[] HopTimes(IReadOnlyList<Run?> runs) => [.. runs.OfType<Run>().Select(run => run.Values[0])];
}
