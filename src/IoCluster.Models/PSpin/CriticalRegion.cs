using IoCluster.Physics;
using IoCluster.Physics.Statics;
using IoCluster.Sweeps.Solvers;

namespace IoCluster.Models;

/// <summary>How near T_d the p-spin at infinite N must be to follow its final power law.</summary>
internal static class CriticalRegion
{
    /// <summary>A threshold this near the plateau is on it, as 0.5 is at p = 3, and has a law of its own.</summary>
    private const double Rounding = 1e-13;

    private static readonly string[] ReadAtThreshold = [Standard.TauAlpha, Baseline.Speedup, PSpinColumns.TauLast];

    /// <summary>The ε above which a column may follow another law.</summary>
    public static double Crossover(Mixture model, double threshold, string column)
    {
        // C lingers within √ε of the plateau. While the threshold is in that band, it is crossed on the β time scale.
        double gap = Math.Abs(threshold - model.CriticalPlateau);
        bool dependsOnGap = gap > Rounding && ReadAtThreshold.Contains(column);
        double crossover = dependsOnGap ? gap * gap : double.PositiveInfinity;

        // A second bottleneck looks critical too, until ε is below its own distance from T_d.
        foreach (Bottleneck bottleneck in model.Bottlenecks)
        {
            double distance = bottleneck.Epsilon(model.DynamicalTemperature);
            if (distance > Rounding)
            {
                crossover = Math.Min(crossover, distance);
            }
        }

        return crossover;
    }
}
