using System.Numerics;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// When a sample is measured. A <i>horizon</i> is a time at which its averages from t = 0 are kept. Horizons are the
/// times 1000 · 2^j, so that round time limits are among them. Lags are 0 to 15 steps, and then eight to each doubling.
/// Neither depends on a result or on a limit.
/// </summary>
internal sealed record Schedule
{
    /// <summary>Enough horizons for 10¹³ steps, which no machine will take.</summary>
    public const int HorizonCount = 40;

    /// <summary>With so many, a cubic through four lags follows the curves to about 10⁻⁴.</summary>
    private const int LagsPerDoubling = 8;

    /// <summary>The first horizon has from this many steps to twice as many, which is enough for 17 lags.</summary>
    private const int FewestSteps = 32;

    private const double RoundHorizon = 1000;

    private readonly double _firstHorizon;

    public Schedule(double step, double gamma, double scale = 1)
    {
        Step = step;
        TimeStep = step / (scale * Math.Sqrt(1 + (gamma * gamma)));
        int halvings = Math.ILogB(RoundHorizon / (FewestSteps * TimeStep));
        _firstHorizon = Math.ScaleB(RoundHorizon, -halvings);
    }

    /// <summary>The time step in units of 1/(J √(1+γ²)), where J is <see cref="Landscape.Scale"/>.</summary>
    public double Step { get; }

    /// <summary>The time step in physical time.</summary>
    public double TimeStep { get; }

    /// <summary>The lag of a given number, in steps.</summary>
    public static long Lag(int index)
    {
        if (index < LagsPerDoubling)
        {
            return index;
        }

        // The further lags are 8 to 15 steps, and then those times 2, 4, 8 and so on.
        long undoubled = LagsPerDoubling + (index % LagsPerDoubling);
        int doublings = (index / LagsPerDoubling) - 1;
        return undoubled << doublings;
    }

    /// <summary>The number of the longest lag of at most so many steps.</summary>
    public static int LagIndex(long steps)
    {
        int doublings = BitOperations.Log2((ulong)steps / LagsPerDoubling);
        return (doublings * LagsPerDoubling) + (int)(steps >> doublings);
    }

    /// <summary>The physical time of a horizon. Horizons are numbered from 0.</summary>
    public double Time(int horizon) => Math.ScaleB(_firstHorizon, horizon);

    public long Steps(int horizon) => (long)Math.Round(Time(horizon) / TimeStep);

    /// <summary>The whole steps within a time limit, but no more than those of the last horizon.</summary>
    public long StepsWithin(double time)
    {
        // The quotient of two decimals can fall a rounding error short of a whole number.
        double steps = Math.Floor(time / TimeStep * (1 + 1e-14));
        return (long)Math.Min(steps, Steps(HorizonCount - 1));
    }

    /// <summary>How many lags a horizon reports: those up to half of it, as longer ones have too few origins.</summary>
    public int LagCount(int horizon) => LagIndex(Steps(horizon) / 2) + 1;
}
