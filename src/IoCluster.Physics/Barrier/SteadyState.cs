using System.Runtime.CompilerServices;

namespace IoCluster.Physics.Barrier;

/// <summary>What one long trajectory of the two copies shows.</summary>
/// <param name="Averages">The time average of each observable.</param>
/// <param name="EntropyProduction">The heat given to the bath in unit time, over T.</param>
internal sealed record SteadyState(SampleMean[] Averages, SampleMean EntropyProduction)
{
    /// <summary>
    /// The trajectory is cut into this many stretches, long enough to be independent. One more before them is dropped.
    /// </summary>
    private const int Stretches = 50;

    /// <summary>
    /// The heat has a bias of the first order in the step, a relative 10⁻³ here where V″ is of order 1.
    /// </summary>
    private const double Step = 1e-3;

    /// <summary>Neighbouring steps are nearly the same, so observables are read only at every so many.</summary>
    private const int Stride = 50;

    public static SteadyState Measure(
        Potential potential, double temperature, double gamma, double duration,
        Func<Phase, double>[] observables, SeededRandom random, Action pulse)
    {
        var langevin = new Langevin(potential, temperature, gamma, Step);
        int readings = (int)(duration / (Stretches * Stride * langevin.Step));
        var now = new Phase(potential.Extrema[0], potential.Extrema[0]);
        (double[] Means, double Entropy) Stretch()
        {
            double[] means = new double[observables.Length];
            double heat = 0;
            for (int step = 1; step <= readings * Stride; step++)
            {
                Phase next = langevin.Advance(now, random);
                heat += Heat(potential, gamma, now, next);
                now = next;
                if (step % Stride != 0)
                {
                    continue;
                }

                for (int i = 0; i < means.Length; i++)
                {
                    means[i] += observables[i](now) / readings;
                }
            }

            pulse();
            return (means, heat / (temperature * readings * Stride * langevin.Step));
        }

        // The first stretch only lets the copies forget where they began.
        Stretch();
        (double[] Means, double Entropy)[] stretches = [.. Enumerable.Range(0, Stretches).Select(_ => Stretch())];
        SampleMean AverageOf(int observable) => SampleMean.Of(stretches.Select(stretch => stretch.Means[observable]));
        SampleMean[] averages = [.. Enumerable.Range(0, observables.Length).Select(AverageOf)];
        return new(averages, SampleMean.Of(stretches.Select(stretch => stretch.Entropy)));
    }

    /// <summary>The force −A ∇U times the displacement, with the force taken halfway as Stratonovich does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Heat(Potential potential, double gamma, Phase from, Phase to)
    {
        double slope1 = potential.Slope[(from.X1 + to.X1) / 2];
        double slope2 = potential.Slope[(from.X2 + to.X2) / 2];
        double force1 = (gamma * slope2) - slope1;
        double force2 = -(slope2 + (gamma * slope1));
        return (force1 * (to.X1 - from.X1)) + (force2 * (to.X2 - from.X2));
    }
}
