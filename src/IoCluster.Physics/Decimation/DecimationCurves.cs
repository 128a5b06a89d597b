namespace IoCluster.Physics.Decimation;

/// <summary>The solution at one time. Every value is NaN if the integration did not get there.</summary>
/// <param name="C">The correlations.</param>
/// <param name="F">The integrated response.</param>
/// <param name="Mu">μ of the first copy.</param>
/// <param name="Error">The largest change in an entry of C when the grid has half as many points.</param>
internal readonly record struct DecimationSample(Matrix2 C, Matrix2 F, double Mu, double Error = double.NaN);

/// <summary>The solution of the full equations as functions of time.</summary>
internal static class DecimationCurves
{
    /// <summary>The solution at each of the times, which may come in any order.</summary>
    public static DecimationSample[] At(
        FullEquations equations, DecimationSettings settings, IReadOnlyList<double> times)
    {
        DecimationSample[] fine = OnGrid(equations, settings, coarsening: 1, times);
        DecimationSample[] half = OnGrid(equations, settings, coarsening: 2, times);
        return [.. fine.Zip(half, (sample, check) => sample with { Error = (sample.C - check.C).Size })];
    }

    private static DecimationSample[] OnGrid(
        FullEquations equations, DecimationSettings settings, int coarsening, IReadOnlyList<double> times)
    {
        Matrix2 unknown = double.NaN * Matrix2.Identity;
        var samples = new DecimationSample[times.Count];
        Array.Fill(samples, new DecimationSample(unknown, unknown, double.NaN));
        var scheme = new DecimationScheme(equations, settings.GridSize, coarsening);
        double limit = settings.LastTime(equations);
        IEnumerable<int> reachable = Enumerable.Range(0, times.Count).Where(i => times[i] >= 0 && times[i] <= limit);
        foreach (int i in reachable.OrderBy(i => times[i]))
        {
            while (scheme.Time < times[i])
            {
                if (!scheme.Advance())
                {
                    return samples;
                }
            }

            double steps = (times[i] - scheme.Time) / scheme.Step;
            samples[i] = times[i] == 0
                ? new(equations.Start.C, equations.Start.F, equations.Start.Mu.M11)
                : new(scheme.C(steps), scheme.F(steps), scheme.Mu.M11);
        }

        return samples;
    }
}
