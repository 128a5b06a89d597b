using MathNet.Numerics;
using MathNet.Numerics.RootFinding;

namespace IoCluster.Physics;

/// <summary>The power laws near T_d. They are the same at every γ, and for any number of copies.</summary>
public sealed class CriticalExponents
{
    /// <summary>The search for b ends here. At a jump no mixture has a λ below 1/2, so b is at most 1.</summary>
    private const double BeyondB = 1.5;

    internal CriticalExponents(double lambda, bool isContinuous)
    {
        Lambda = Math.Min(lambda, 1);
        A = RootTowards(0.5);
        B = isContinuous ? double.NaN : -RootTowards(-BeyondB);
    }

    /// <summary>λ = f‴(q) (1−q)³/(2T_d²) at the critical plateau q. It is 1/2 for every pure p ≥ 3.</summary>
    public double Lambda { get; }

    /// <summary>C comes down to the plateau like t^−a. a is the positive root of Γ(1−x)²/Γ(1−2x) = λ.</summary>
    public double A { get; }

    /// <summary>C leaves the plateau like t^b, and −b is the negative root. It is NaN if the plateau is 0.</summary>
    public double B { get; }

    /// <summary>
    /// 1/(2a) + 1/(2b). If the critical plateau is above the threshold, τ_α grows like ε to minus this power.
    /// Otherwise τ_α stays finite at T_d.
    /// </summary>
    public double Alpha => (1 / (2 * A)) + (1 / (2 * B));

    /// <summary>Γ(1−x)²/Γ(1−2x). It falls from 1 at x = 0 in both directions, and is 0 at x = 1/2.</summary>
    private static double Ratio(double x) => x switch
    {
        0 => 1,
        0.5 => 0,
        _ => Math.Exp((2 * SpecialFunctions.GammaLn(1 - x)) - SpecialFunctions.GammaLn(1 - (2 * x))),
    };

    /// <summary>The x between 0 and this end at which the ratio is λ.</summary>
    private double RootTowards(double end) => Lambda switch
    {
        1 => 0,
        0 => end,
        _ => Bisection.FindRoot(x => Ratio(x) - Lambda, Math.Min(0, end), Math.Max(0, end), accuracy: 1e-13),
    };
}
