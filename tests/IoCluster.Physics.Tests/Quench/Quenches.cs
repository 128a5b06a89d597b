using IoCluster.Physics.Quench;

namespace IoCluster.Physics.Tests.Quench;

/// <summary>What the tests of quenches share.</summary>
internal static class Quenches
{
    public const double Tolerance = 1e-6;

    public static Mixture ThreePlusFour { get; } = new((3, 1), (4, 1));

    public static QuenchProblem FromHot(Mixture mixture, Protocol protocol) =>
        new(mixture, double.PositiveInfinity, protocol);

    public static QuenchRun Solve(QuenchProblem problem, double time, double waitingTime = 0, long? shortStrides = null)
    {
        var run = new QuenchRun(problem, Tolerance, waitingTime, shortStrides);
        run.AdvanceTo(time, TestContext.Current.CancellationToken.ThrowIfCancellationRequested);
        Assert.Null(run.Failure);
        return run;
    }
}
