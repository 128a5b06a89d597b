using IoCluster.Physics.Quench;
using MathNet.Numerics.Statistics;

namespace IoCluster.Physics.Simulation.Quenches;

/// <summary>
/// The means over the finished samples of a quench, as functions of time. An error holds the samples' scatter, what is
/// lost between two marks, and for an energy the step's bias. Sums run in the order of the samples' indices.
/// </summary>
/// <param name="experiment">What the samples belong to.</param>
/// <param name="schedule">Its schedule.</param>
/// <param name="samples">At least one, by index.</param>
internal sealed class QuenchAverages(
    QuenchExperiment experiment, QuenchSchedule schedule, SortedList<int, QuenchSampleValues> samples)
{
    /// <summary>
    /// The error of χ₁₁ is widened by this factor. The twins that end in another valley carry much of a late response,
    /// and a few samples often lack them. At N = 32, two plain errors cover it for 73% to 93% of the seeds, and two
    /// widened ones for 80% to 99%.
    /// </summary>
    private const double ResponseWidening = 1.5;

    public IReadOnlyDictionary<int, QuenchSampleValues> Samples => samples;

    public IReadOnlyList<double> Marks => schedule.Marks;

    /// <summary>The mean at a time, with its whole error. It is NaN outside the run.</summary>
    public Estimate At(Observable observable, double time)
    {
        Estimate sampled = Sampled(observable, time);
        if (double.IsNaN(sampled.Value))
        {
            return Estimate.None;
        }

        if (observable == Observable.Chi11)
        {
            sampled = sampled with { Error = ResponseWidening * sampled.Error };
        }

        bool isEnergy = observable is Observable.Energy or Observable.Energy1 or Observable.Energy2;
        double bias = isEnergy ? EnergyBias(time) : 0;
        return sampled.Widened(Bend(observable, time)).Widened(bias);
    }

    /// <summary>The mean, with the error that comes from the samples' scatter alone.</summary>
    public Estimate Sampled(Observable observable, double time)
    {
        bool HasMeasured(int index) => observable != Observable.Chi11 || index < QuenchExperiment.ResponseSamples;
        double[] values = [.. samples.Keys.Where(HasMeasured).Select(index => Of(samples[index], observable, time))];
        return new Estimate(values.Mean(), values.StandardDeviation() / Math.Sqrt(values.Length));
    }

    /// <summary>One sample's value, on the straight line between two marks.</summary>
    public double Of(QuenchSampleValues sample, Observable observable, double time)
    {
        if (!(time >= 0 && time <= Marks[^1]))
        {
            return double.NaN;
        }

        int mark = schedule.MarkBefore(time);
        if (time == Marks[mark])
        {
            return sample[observable, mark];
        }

        double share = (time - Marks[mark]) / (Marks[mark + 1] - Marks[mark]);
        return ((1 - share) * sample[observable, mark]) + (share * sample[observable, mark + 1]);
    }

    /// <summary>Why the step has ruined the samples, or null.</summary>
    public string? FindStepFault()
    {
        // The protocol's extremes are at its corners, which need not be marks.
        Protocol protocol = experiment.Problem.Protocol;
        IEnumerable<double> corners = protocol.Corners.Select(corner => corner.Time).Where(time => time < Marks[^1]);
        double stiffStep = Marks.Concat(corners).Max(time => StiffStep(protocol.At(time)));
        foreach (double time in Marks)
        {
            double energy = Sampled(Observable.Energy, time).Value;
            double drift = Sampled(Observable.Drift, time).Value;
            double scale = experiment.Scale(protocol.At(time).Temperature);
            if (StepRules.FindFault(energy, drift, scale, stiffStep) is { } fault)
            {
                string advice = StepRules.Advice(experiment.Step, StepRules.GoodStiffStep / stiffStep);
                return $"{fault}: {advice}";
            }
        }

        return null;
    }

    /// <summary>
    /// How far the straight line between two marks may be from the curve, judged by the parabola through a third mark.
    /// </summary>
    public double Bend(Observable observable, double time)
    {
        int mark = schedule.MarkBefore(time);
        if (time == Marks[mark])
        {
            return 0;
        }

        // The third mark may be on either side. A side gives NaN if that mark is before the waiting time, where there
        // are no correlations, and MaxNumber then takes the other.
        double curvature = double.MaxNumber(Curvature(observable, mark - 1), Curvature(observable, mark));
        return curvature * (time - Marks[mark]) * (Marks[mark + 1] - time);
    }

    /// <summary>The modulus of the mean's second divided difference at three marks, or 0 if one is missing.</summary>
    private double Curvature(Observable observable, int first)
    {
        if (first < 0 || first + 2 >= Marks.Count)
        {
            return 0;
        }

        double change = Slope(observable, first + 1) - Slope(observable, first);
        return Math.Abs(change) / (Marks[first + 2] - Marks[first]);
    }

    /// <summary>The slope of the mean from a mark to the next.</summary>
    private double Slope(Observable observable, int mark)
    {
        double rise = Sampled(observable, Marks[mark + 1]).Value - Sampled(observable, Marks[mark]).Value;
        return rise / (Marks[mark + 1] - Marks[mark]);
    }

    /// <summary>How far the step may have moved the energy per spin.</summary>
    private double EnergyBias(double time)
    {
        // The bias does not vanish where the energy is near 0, so the energy counts as at least √(a + b).
        double energy = Sampled(Observable.Energy, time).Value;
        double sizeOfEnergy = Math.Max(Math.Abs(energy), experiment.Landscape.Strength);
        double drift = Sampled(Observable.Drift, time).Value;
        return StepRules.EnergyBias(sizeOfEnergy, drift, StiffStep(experiment.Problem.Protocol.At(time)));
    }

    /// <summary>
    /// The time step times the fastest rate. At γ = 0 that rate is at most T plus the μ of the ground state. γ drops
    /// out, since it shortens the step by as much as it raises the rate.
    /// </summary>
    private double StiffStep(Corner bath)
    {
        double fastestRate = bath.Temperature + experiment.Landscape.GroundStiffness;
        return experiment.Step * fastestRate / experiment.Scale(bath.Temperature);
    }
}
