using IoCluster.Sweeps.Solvers;
using MathNet.Numerics;

namespace IoCluster.Reports.Plots;

/// <summary>The law τ_α = amplitude · ε^(−exponent), fitted by least squares to the logarithms.</summary>
/// <param name="Exponent">Positive.</param>
/// <param name="Drift">How much the exponent differs between the two halves of the window. It is 0 for a pure power.</param>
/// <param name="Amplitude">τ_α at ε = 1, if the law held so far.</param>
/// <param name="From">The smallest ε that was used.</param>
/// <param name="To">The largest.</param>
/// <param name="Points">How many were used.</param>
internal sealed record PowerLaw(double Exponent, double Drift, double Amplitude, double From, double To, int Points)
{
    /// <summary>
    /// Fits the readings, which rise in ε, within a window: by default their lowest two decades. Null if there are not two.
    /// </summary>
    public static PowerLaw? Of(Reading[] readings, (double From, double To)? window)
    {
        // A time whose error is unbounded, or that is only a rough one, would bend the fit.
        static bool IsSound(Reading r) => r.Status.IsGood() || (r.Status == Status.Inexact && r.Error < 0.01 * r.Value);
        Reading[] sound = [.. readings.Where(IsSound)];
        Reading[] used = window is (var from, var to)
            ? [.. sound.Where(r => r.X >= from * (1 - 1e-6) && r.X <= to * (1 + 1e-6))]
            : [.. sound.Where((r, i) => i < 2 || r.X <= 100 * sound[0].X * (1 + 1e-6))];
        if (used.Length < 2)
        {
            return null;
        }

        static (double Intercept, double Slope) Line(Reading[] points) =>
            Fit.Line([.. points.Select(r => Math.Log(r.X))], [.. points.Select(r => Math.Log(r.Value))]);
        (double intercept, double slope) = Line(used);
        double drift = used.Length < 3
            ? double.NaN
            : Math.Abs(Line(used[..((used.Length + 1) / 2)]).Slope - Line(used[(used.Length / 2)..]).Slope);
        return new(-slope, drift, Math.Exp(intercept), used[0].X, used[^1].X, used.Length);
    }
}
