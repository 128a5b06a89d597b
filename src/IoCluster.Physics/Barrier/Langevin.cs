namespace IoCluster.Physics.Barrier;

/// <summary>
/// Trajectories of dx/dt = −A ∇U + √(2T) η. Exact steps of the noise alternate with Runge–Kutta steps of the drift,
/// which is right to second order in the step for every average.
/// </summary>
internal sealed class Langevin
{
    /// <summary>
    /// The step, in units of the fastest time at the edge of the thermal region. The bias is then about 10⁻³.
    /// </summary>
    private const double StepFraction = 0.2;

    /// <summary>That edge, in units of T above the highest top.</summary>
    private const double ThermalReach = 8;

    /// <summary>A chance of exp(−36) is at the rounding of a uniform number, and is not drawn for.</summary>
    private const double NegligibleExponent = 36;

    /// <summary>A few thousandths of a second.</summary>
    private const int StepsPerPulse = 1 << 16;

    private readonly Drift _drift;
    private readonly double _temperature;

    /// <param name="potential">V.</param>
    /// <param name="temperature">T.</param>
    /// <param name="gamma">γ.</param>
    /// <param name="longestStep">A limit on the step, besides the one that the drift sets.</param>
    public Langevin(Potential potential, double temperature, double gamma, double longestStep)
    {
        _drift = new Drift(potential.Slope, gamma);
        _temperature = temperature;
        (double left, double right) = potential.Extent(potential.Highest + (ThermalReach * temperature));
        double fastest = double.Hypot(1, gamma) * potential.Curvature.LargestModulus(left, right);

        // In each radian, Runge–Kutta's rule damps a rotation by the fifth power of the step. That must stay far below
        // the true damping, which is 1/γ.
        double fraction = StepFraction * Math.Min(1, Math.Pow(1000 / Math.Abs(gamma), 0.2));
        Step = Math.Min(fraction / fastest, longestStep);
    }

    public double Step { get; }

    /// <summary>One whole step: half the noise, the drift, and the other half.</summary>
    public Phase Advance(Phase from, SeededRandom random)
    {
        double spread = Math.Sqrt(_temperature * Step);
        Phase drifted = Shaken(from, spread, random).Advanced(_drift, Step);
        return Shaken(drifted, spread, random);
    }

    /// <summary>
    /// When copy 1 first reaches <paramref name="target"/> &gt; 0, both starting at 0, or NaN if not by the limit.
    /// </summary>
    public double PassageTime(double target, double timeLimit, SeededRandom random, Action? pulse = null)
    {
        // The second half of one step's noise and the first half of the next are drawn as one.
        Phase now = default;
        double variance = _temperature * Step;
        double spread = Math.Sqrt(variance);
        double fullSpread = Math.Sqrt(2 * variance);
        for (long steps = 0; steps * Step <= timeLimit; steps++)
        {
            // A Brownian path whose ends are d₀ and d₁ short of the target touches it in between with the chance
            // exp(−2 d₀ d₁/spread²). Without that, the time would be too long by the order of √step.
            Phase shaken = Shaken(now, spread, random);
            double exponent = 2 * (target - now.X1) * (target - shaken.X1) / (spread * spread);
            bool hasPassed = exponent <= 0;
            if (hasPassed || (exponent < NegligibleExponent && random.NextUniform() < Math.Exp(-exponent)))
            {
                // This noise is centred on a whole step. Only the first is not, and covers the first half step.
                return Math.Max(steps, 0.25) * Step;
            }

            now = shaken.Advanced(_drift, Step);
            spread = fullSpread;
            if (!(now.X1 < target))
            {
                if (!double.IsFinite(now.X1))
                {
                    throw new ArithmeticException("the trajectory diverged");
                }

                return (steps + 0.5) * Step;
            }

            if (steps % StepsPerPulse == 0)
            {
                pulse?.Invoke();
            }
        }

        return double.NaN;
    }

    private static Phase Shaken(Phase at, double spread, SeededRandom random) =>
        new(at.X1 + (spread * random.NextGaussian()), at.X2 + (spread * random.NextGaussian()));

    /// <summary>dx/dt = −A ∇U.</summary>
    private readonly struct Drift(Polynomial slope, double gamma) : IFlow
    {
        public Phase Velocity(Phase at)
        {
            double slope1 = slope[at.X1];
            double slope2 = slope[at.X2];
            return new((gamma * slope2) - slope1, -slope2 - (gamma * slope1));
        }
    }
}
