using static System.FormattableString;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// What the time step has done to the samples: whether it ruins them, and else how far it biases them.
/// </summary>
internal sealed class StepCheck(Experiment experiment, Ensemble samples)
{
    /// <summary>Fewer steps than this to a time leave it to the interpolation.</summary>
    private const double FewestSteps = 2;

    private readonly Landscape _landscape = experiment.Landscape;
    private readonly double _timeStep = experiment.Schedule.TimeStep;

    /// <summary>How far the step may have moved the energy per spin of tempered samples.</summary>
    public double EnergyBias =>
        StepRules.EnergyBias(samples.Mean.Energy, samples.Mean.Drift, _landscape.Stiffness * _timeStep);

    /// <summary>μ/J, whose product with the step is μ dt at γ = 0.</summary>
    private double StiffnessInUnits => _landscape.Stiffness / _landscape.Scale;

    /// <summary>How far the step may have moved the logarithm of a time that was measured on them.</summary>
    public double RelativeBias(double time)
    {
        // The energy is about −1/(2T), but at high T its changes say little. An activated time t₀ exp(B/T) changes by
        // ln(t/t₀) times as much as T does, and near T_d it is three times that.
        double temperatureBias = EnergyBias / Math.Max(0.5 * _landscape.Scale, Math.Abs(samples.Mean.Energy));
        double attempts = time * StiffnessInUnits * experiment.Step / _timeStep;
        return 3 * Math.Log(1 + attempts) * temperatureBias;
    }

    /// <summary>Why the samples cannot be trusted, or null.</summary>
    /// <param name="name">The column of the time that is measured.</param>
    /// <param name="time">Its value, or NaN.</param>
    public string? FindFault(string name, double time)
    {
        string advice = Advice(StepRules.GoodStiffStep / (StiffnessInUnits * experiment.Step));
        Measurement mean = samples.Mean;
        double stiffStep = _landscape.Stiffness * _timeStep;
        if (StepRules.FindFault(mean.Energy, mean.Drift, _landscape.Scale, stiffStep) is { } fault)
        {
            return $"{fault}: {advice}";
        }

        if (time < FewestSteps * _timeStep)
        {
            return $"the step is too large to resolve {name}: {Advice(time / (2 * FewestSteps * _timeStep))}";
        }

        // Only planting tells what the energy must be.
        return experiment.Start == StartKind.Planted && MissesPlantedEnergy()
            ? Invariant(
                $"the energy is {samples.Mean.Energy:F4}, not the {_landscape.Energy:F4} of equilibrium: {advice}")
            : null;
    }

    private bool MissesPlantedEnergy()
    {
        // At any one time a sample's energy has the variance f(1)/(2N), and its mean over time has less. Six such
        // errors, unlike six that are estimated from a few samples, are not met by chance. The rest is for the overlap.
        (Mixture model, int n, double temperature, _) = _landscape;
        double OverlapShare(int power) => power == 2 ? 1 / Math.Cbrt(n * n) : 1.0 / n;
        double finiteSize = 2 / temperature * model.Terms.Sum(term => term.Weight * OverlapShare(term.Power));
        double allowed = (6 * Math.Sqrt(model.Value(1) / (2.0 * n * samples.Count))) + finiteSize;
        return Math.Abs(samples.Mean.Energy - _landscape.Energy) > allowed;
    }

    private string Advice(double fraction) => StepRules.Advice(experiment.Step, fraction);
}
