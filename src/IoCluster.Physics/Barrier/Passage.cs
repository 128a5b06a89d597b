using static System.FormattableString;

namespace IoCluster.Physics.Barrier;

/// <summary>
/// Samples of the time that copy 1 takes to reach the bottom of the next well, both copies starting in the first.
/// </summary>
internal sealed class Passage(Escape escape, double temperature, double gamma)
{
    /// <summary>
    /// The work limit: no sample is begun that is expected to take more steps than this, some five seconds.
    /// </summary>
    private const double MaxExpectedSteps = 1e8;

    /// <summary>
    /// Times are spread exponentially, so a sample that is expected within the work limit has the chance e⁻¹⁰⁰ of
    /// outlasting this.
    /// </summary>
    private const double MaxSteps = 100 * MaxExpectedSteps;

    /// <summary>The step is so short that the noise alone takes some 50 from well to well, however hot it is.</summary>
    private readonly Langevin _langevin =
        new(escape.Potential, temperature, gamma, escape.NextWell * escape.NextWell / (100 * temperature));

    /// <summary>Why it is no use to begin, or null.</summary>
    public string? Obstacle
    {
        get
        {
            // Kramers' time falls without end as γ grows, but the two copies still have to gather the energy ΔV.
            double height = escape.Height / temperature;
            double logGathering = height - Math.Log(escape.WellStiffness * (1 + height));
            double logTime = Math.Max(escape.LogKramersTime(temperature, gamma), logGathering);
            double logSteps = logTime - Math.Log(_langevin.Step);
            if (logSteps <= Math.Log(MaxExpectedSteps))
            {
                return null;
            }

            double decades = logSteps / Math.Log(10);
            return Invariant($"a passage takes some 1e{decades:f0} steps; the work limit is {MaxExpectedSteps:0e0}");
        }
    }

    /// <summary>The time at which a sample is given up.</summary>
    public double WorkLimit => MaxSteps * _langevin.Step;

    /// <summary>
    /// One passage time, or NaN if a limit comes first. It depends on nothing but the point, the seed and its number.
    /// </summary>
    public double Sample(double seed, int number, double timeLimit = double.PositiveInfinity, Action? pulse = null)
    {
        var random = new SeededRandom(seed, temperature, gamma, number);
        return _langevin.PassageTime(escape.NextWell, Math.Min(timeLimit, WorkLimit), random, pulse);
    }
}
