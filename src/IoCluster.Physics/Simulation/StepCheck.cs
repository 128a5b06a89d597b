using static System.FormattableString;

namespace IoCluster.Physics.Simulation;

/// <summary>
/// What the time step has done to the samples: whether it ruins them, and else how far it biases them.
/// </summary>
internal sealed class StepCheck(Experiment experiment, Ensemble samples)
{
    /// <summary>
    /// Beyond this μ dt a step no longer follows the fastest motion. Planted samples are then 10% off.
    /// </summary>
    private const double LargestStiffStep = 1.0 / 3;

    /// <summary>Near T_d a drift of this size, in units of J, acts like a change of T by 0.4%.</summary>
    private const double LargestDrift = 3e-3;

    /// <summary>Fewer steps than this to a time leave it to the interpolation.</summary>
    private const double FewestSteps = 2;

    /// <summary>
    /// <see cref="StagedIntegrator"/> acts like a relative change of T by this times (μ dt)². That is what the energy
    /// shows at six times the default step, where the bias can be measured. Times show a third of it.
    /// </summary>
    private const double StagedBias = 0.005;

    private readonly Landscape _landscape = experiment.Landscape;
    private readonly double _timeStep = experiment.Schedule.TimeStep;

    /// <summary>How far the step may have moved the energy per spin of tempered samples.</summary>
    public double EnergyBias
    {
        get
        {
            double stiffStep = _landscape.Stiffness * _timeStep;
            return Math.Abs(samples.Mean.Drift) + (StagedBias * stiffStep * stiffStep * Math.Abs(samples.Mean.Energy));
        }
    }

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
        double drift = samples.Mean.Drift;

        // The default step has μ · step = 0.14 at p = 3, T = 0.7, and is good there at any γ.
        string advice = Advice(0.15 / (StiffnessInUnits * experiment.Step));
        if (!double.IsFinite(drift + samples.Mean.Energy) || Math.Abs(drift) > _landscape.Scale)
        {
            return $"the step is too large, and a trajectory blew up: {advice}";
        }

        if (Math.Abs(drift) > LargestDrift * _landscape.Scale)
        {
            return $"the step is too large, and the energy drifts by {Digits.Few(drift)} per spin: {advice}";
        }

        if (_landscape.Stiffness * _timeStep > LargestStiffStep)
        {
            return $"the step is too large for the fastest motion at this temperature: {advice}";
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

    /// <summary>A step of one digit that is at most a fraction of the present one.</summary>
    private string Advice(double fraction)
    {
        double step = experiment.Step * Math.Min(fraction, 0.5);
        double unit = Math.Pow(10, Math.Floor(Math.Log10(step)));
        return Invariant($"try --step {Math.Floor(step / unit) * unit:0.#########}");
    }
}
