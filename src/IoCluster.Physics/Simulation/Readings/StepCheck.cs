using static System.FormattableString;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// What the time step has done to the samples: whether it ruins them, and else how far it biases them.
/// </summary>
internal sealed class StepCheck(Experiment experiment, Ensemble samples)
{
    /// <summary>Fewer steps than this to a time leave it to the interpolation.</summary>
    private const double FewestSteps = 2;

    /// <summary>
    /// An activated time t₀ exp(B/T) changes, relatively, by ln(t/t₀) times as much as T does. Near T_d, τ_α changes by
    /// up to this many times more.
    /// </summary>
    private const double CriticalFactor = 3;

    /// <summary>
    /// A planted energy may miss by so many errors. They are known exactly and not estimated from a few samples, so
    /// that many are not met by chance.
    /// </summary>
    private const double AllowedErrors = 6;

    private readonly Landscape _landscape = experiment.Landscape;
    private readonly double _timeStep = experiment.Schedule.TimeStep;

    /// <summary>How far the step may have moved the energy per spin of tempered samples.</summary>
    public double EnergyBias => StepRules.EnergyBias(samples.Mean.Energy, samples.Mean.Drift, StiffStep);

    /// <summary>μ dt.</summary>
    private double StiffStep => _landscape.Stiffness * _timeStep;

    /// <summary>μ/J, whose product with the step is μ dt at γ = 0.</summary>
    private double StiffnessInUnits => _landscape.Stiffness / _landscape.Scale;

    /// <summary>How far the step may have moved the logarithm of a time that was measured on them.</summary>
    public double RelativeBias(double time)
    {
        // The energy is about −1/(2T), so its relative bias is that of T. At high T, where the energy nears 0, that
        // would be far too large, so the energy counts as at least J/2.
        double sizeOfEnergy = Math.Max(0.5 * _landscape.Scale, Math.Abs(samples.Mean.Energy));
        double temperatureBias = EnergyBias / sizeOfEnergy;

        // This is t/t₀, where t₀ = 1/(μ √(1+γ²)) is the time of the fastest motion.
        double attempts = time * StiffnessInUnits * experiment.Step / _timeStep;
        return CriticalFactor * Math.Log(1 + attempts) * temperatureBias;
    }

    /// <summary>Why the samples cannot be trusted, or null.</summary>
    /// <param name="name">The column of the time that is measured.</param>
    /// <param name="time">Its value, or NaN.</param>
    public string? FindFault(string name, double time)
    {
        string advice = Advice(StepRules.GoodStiffStep / (StiffnessInUnits * experiment.Step));
        Measurement mean = samples.Mean;
        if (StepRules.FindFault(mean.Energy, mean.Drift, _landscape.Scale, StiffStep) is { } fault)
        {
            return $"{fault}: {advice}";
        }

        if (time < FewestSteps * _timeStep)
        {
            double fraction = time / (2 * FewestSteps * _timeStep);
            return $"the step is too large to resolve {name}: {Advice(fraction)}";
        }

        // Only planting tells what the energy must be.
        if (experiment.Start == StartKind.Planted && MissesPlantedEnergy())
        {
            return Invariant($"the energy is {mean.Energy:F4}, not the {_landscape.Energy:F4} of equilibrium: ")
                + advice;
        }

        return null;
    }

    private bool MissesPlantedEnergy()
    {
        Mixture model = _landscape.Model;
        int n = _landscape.N;

        // At any one time a sample's energy has the variance f(1)/(2N), and its mean over time has less.
        double error = Math.Sqrt(model.Value(1) / (2.0 * n * samples.Count));

        // Each copy also feels the other's planting, through their overlap. That falls as 1/N, or N^(−2/3) at p = 2.
        double OverlapShare(int power) => power == 2 ? 1 / Math.Cbrt(n * n) : 1.0 / n;
        double overlapTerms = model.Terms.Sum(term => term.Weight * OverlapShare(term.Power));
        double finiteSize = 2 / _landscape.Temperature * overlapTerms;
        double allowed = (AllowedErrors * error) + finiteSize;
        return Math.Abs(samples.Mean.Energy - _landscape.Energy) > allowed;
    }

    private string Advice(double fraction) => StepRules.Advice(experiment.Step, fraction);
}
