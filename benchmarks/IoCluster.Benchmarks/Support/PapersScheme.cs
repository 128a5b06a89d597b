using IoCluster.Physics.Decimation;

namespace IoCluster.Benchmarks.Support;

/// <summary>The yardstick for speed: the paper's scheme at M = 1024, for p = 3, T = 0.613 and γ = 2.4.</summary>
internal static class PapersScheme
{
    public static void Solve() => DecimationRun.Solve(new FullEquations(3, 0.613, 2.4), new DecimationSettings());
}
