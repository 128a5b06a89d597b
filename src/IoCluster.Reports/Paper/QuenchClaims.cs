using IoCluster.Physics;
using IoCluster.Physics.Quench;
using static IoCluster.Reports.Paper.Claim;

namespace IoCluster.Reports.Paper;

/// <summary>
/// What the paper leaves open: whether γ helps a quench, and whether a ramp helps more. These are the deciding rows of
/// the study in docs/quench-study.md, for 3+4 from T₀ = ∞.
/// </summary>
internal static class QuenchClaims
{
    /// <summary>It is 0.06 above the threshold energy, and so deep in the slow part of the descent.</summary>
    private const double Target = -1.63;

    /// <summary>It gives the times to four digits.</summary>
    private const double Tolerance = 1e-5;

    /// <summary>Well after the slowest of these quenches has reached the target.</summary>
    private const double TimeLimit = 30;

    private const string Open = "left open";

    public static IEnumerable<Claim> All(Action pulse)
    {
        yield return Gain(pulse);
        yield return NoRampIsSooner(pulse);
    }

    private static Claim Gain(Action pulse)
    {
        const double Gamma = 4;
        double plain = TimeToTarget(Protocol.Constant(temperature: 0, gamma: 0), pulse);
        double speedup = plain / TimeToTarget(Protocol.Constant(temperature: 0, Gamma), pulse);
        double perDrift = speedup / double.Hypot(1, Gamma);
        return new Claim(
            "quench",
            "Beyond the paper: γ shortens a quench, also per unit of drift",
            Open,
            $"{Text(speedup, 3)} times sooner and {Text(perDrift, 3)} per unit of drift, "
            + $"for 3+4 at T = 0 and γ = {Text(Gamma)}, to the energy {Text(Target)}",
            "the time times √(1 + γ²), over the time at γ = 0",
            1 / perDrift,
            1);
    }

    private static Claim NoRampIsSooner(Action pulse)
    {
        const double Gamma = 8;

        // Of the study's ramps, these are the quickest that cool, that lower γ, and that raise it.
        Protocol[] ramps =
        [
            Protocol.Ramp(temperature: 0.4, Gamma, endTemperature: 0, endGamma: Gamma, time: 1),
            Protocol.Ramp(temperature: 0, Gamma, endTemperature: 0, endGamma: 4, time: 4),
            Protocol.Ramp(temperature: 0, gamma: 4, endTemperature: 0, endGamma: Gamma, time: 1),
        ];
        double sudden = TimeToTarget(Protocol.Constant(temperature: 0, Gamma), pulse);
        double[] times = [.. ramps.Select(ramp => TimeToTarget(ramp, pulse))];
        return new Claim(
            "ramp",
            "Beyond the paper: no ramp that was tried beats a sudden quench to T = 0 at its largest γ",
            Open,
            $"t = {Text(sudden)} at γ = {Text(Gamma)}, against {Text(times)} for cooling, lowering γ and raising it",
            "the sudden quench's time over that of the best ramp",
            Worst(times.Select(time => sudden / time)),
            1);
    }

    /// <summary>NaN if the target is not reached.</summary>
    private static double TimeToTarget(Protocol protocol, Action pulse)
    {
        var problem = new QuenchProblem(new Mixture((3, 1), (4, 1)), double.PositiveInfinity, protocol);
        var run = new QuenchRun(problem, Tolerance);
        bool IsBelowTarget() => run.Time > 0 && run.History.At(run.Time).Energy <= Target;
        while (run.Failure is null && run.Time < TimeLimit && !IsBelowTarget())
        {
            run.Advance(pulse);
        }

        return run.History.FirstPassage(Target, TimeLimit)?.Time ?? double.NaN;
    }
}
