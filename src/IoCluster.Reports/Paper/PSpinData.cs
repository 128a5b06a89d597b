using IoCluster.Physics;
using IoCluster.Physics.Decimation;
using IoCluster.Reports.Fits;
using IoCluster.Reports.Plots;

namespace IoCluster.Reports.Paper;

/// <summary>The paper's model, p = 3, as its figures and its claims both need it. A time in doubt is NaN.</summary>
internal sealed class PSpinData(CancellationToken cancellation)
{
    public const int P = 3;

    /// <summary>The paper's closest temperature to T_d.</summary>
    public const double Cold = 0.613;

    /// <summary>The temperature at which numbers of copies are compared. It has a long plateau.</summary>
    public const double ForCopies = 0.62;

    /// <summary>The paper's largest γ.</summary>
    public const double Strong = 2.4;

    private static readonly double[] EnergyTemperatures = [Cold, 0.65, 0.7, 0.8, 0.9, 1, 1.2, 1.4, 1.6, 1.8, 2];

    private readonly PSpinSolver _solver = new();
    private IReadOnlyList<(double T, double Energy)>? _energies;

    /// <summary>The energy per spin at γ = 1 by decimation, which does not assume it.</summary>
    public IReadOnlyList<(double T, double Energy)> Energies =>
        _energies ??= [.. EnergyTemperatures.Select(t => (t, Decimate(t, 1).Energy))];

    public DecimationResult Decimate(double temperature, double gamma) =>
        DecimationResult.Solve(new(P, temperature, gamma), new(), cancellation.ThrowIfCancellationRequested);

    public PSpinResult Solve(double temperature, double gamma) => _solver.Solve(P, temperature, gamma, cancellation);

    /// <summary>When C₁₁ falls to a level. The paper speaks of the equation, so a planted result counts too.</summary>
    public double Time(double temperature, double gamma, double level = 1 / Math.E)
    {
        PSpinResult result = new PSpinSolver(new() { Threshold = level }).Solve(P, temperature, gamma, cancellation);
        return result.Status is Status.Ok or Status.Planted ? result.TauAlpha : double.NaN;
    }

    public double Speedup(double temperature, double gamma) => Time(temperature, 0) / Time(temperature, gamma);

    public Estimate SpeedupWithError(double temperature, double gamma)
    {
        PSpinResult alone = Solve(temperature, 0);
        PSpinResult coupled = Solve(temperature, gamma);
        double speedup = alone.TauAlpha / coupled.TauAlpha;
        double share = (alone.TauAlphaError / alone.TauAlpha) + (coupled.TauAlphaError / coupled.TauAlpha);
        bool areGood = alone.Status == Status.Ok && coupled.Status == Status.Ok;
        return areGood ? new(speedup, share * speedup) : Estimate.Missing;
    }

    /// <summary>What the speed-up over γ tends to. It is missing if the two are not proportional.</summary>
    public Estimate GainPerDrift(double temperature) =>
        Laws.AtLargeGamma(gamma => SpeedupWithError(temperature, gamma), exponent: 1).Amplitude;

    /// <summary>The speed-up of so many copies, every two of which are coupled with γ.</summary>
    public double SpeedupOfCopies(int copies, double gamma)
    {
        PSpinResult result = _solver.Solve(Mixture.Pure(P), ForCopies, gamma, copies, cancellation);
        return result.Status == Status.Ok ? Time(ForCopies, 0) / result.TauAlpha : double.NaN;
    }

    /// <summary>
    /// The paper guesses at a coupling of about √n γ. The factor here makes that exact for two copies.
    /// </summary>
    public double GuessForCopies(int copies, double gamma) => Speedup(ForCopies, Math.Sqrt(copies / 2.0) * gamma);

    /// <summary>The correlations at times that lie evenly in log t.</summary>
    public IReadOnlyList<Correlation> Curves(double temperature, double gamma, double from, double to) =>
        _solver.Curves(P, temperature, gamma, [.. Scale.Log.Between(from, to, 360)], cancellation);
}
