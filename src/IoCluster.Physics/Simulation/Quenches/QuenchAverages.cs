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
    QuenchExperiment experiment, QuenchSchedule schedule, SortedList<int, QuenchSampleRecord> samples)
{
    /// <summary>
    /// The twins that end in another valley carry much of a late response, and a few samples often lack them. At N =
    /// 32, two plain errors cover it for 73% to 93% of the seeds, and two that are so much wider for 80% to 99%.
    /// </summary>
    private const double ResponseWidening = 1.5;

    public IReadOnlyDictionary<int, QuenchSampleRecord> Samples => samples;

    public IReadOnlyList<double> Marks => schedule.Marks;

    /// <summary>It is NaN outside the run.</summary>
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
        return sampled.Widened(Bend(observable, time)).Widened(isEnergy ? EnergyBias(time) : 0);
    }

    /// <summary>The mean, with the error that comes from the samples' scatter alone.</summary>
    public Estimate Sampled(Observable observable, double time)
    {
        IEnumerable<QuenchSampleRecord> measured = samples
            .Where(sample => observable != Observable.Chi11 || sample.Key < QuenchExperiment.ResponseSamples)
            .Select(sample => sample.Value);
        double[] values = [.. measured.Select(sample => Of(sample, observable, time))];
        return new Estimate(values.Mean(), values.StandardDeviation() / Math.Sqrt(values.Length));
    }

    /// <summary>One sample's value, on the straight line between two marks.</summary>
    public double Of(QuenchSampleRecord sample, Observable observable, double time)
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
                return $"{fault}: {StepRules.Advice(experiment.Step, StepRules.GoodStiffStep / stiffStep)}";
            }
        }

        return null;
    }

    /// <summary>
    /// How far the straight line between two marks may be from the curve: by the parabola through a third.
    /// </summary>
    public double Bend(Observable observable, double time)
    {
        int mark = schedule.MarkBefore(time);
        if (time == Marks[mark])
        {
            return 0;
        }

        double Slope(int from) =>
            (Sampled(observable, Marks[from + 1]).Value - Sampled(observable, Marks[from]).Value)
            / (Marks[from + 1] - Marks[from]);
        double Curvature(int first) => first < 0 || first + 2 >= Marks.Count
            ? 0
            : Math.Abs(Slope(first + 1) - Slope(first)) / (Marks[first + 2] - Marks[first]);

        // The mark before the waiting time has no correlations.
        return double.MaxNumber(Curvature(mark - 1), Curvature(mark)) * (time - Marks[mark]) * (Marks[mark + 1] - time);
    }

    /// <summary>
    /// How far the step may have moved the energy per spin. That is no less while the energy is near 0.
    /// </summary>
    private double EnergyBias(double time) => StepRules.EnergyBias(
        Math.Max(Math.Abs(Sampled(Observable.Energy, time).Value), experiment.Landscape.Strength),
        Sampled(Observable.Drift, time).Value,
        StiffStep(experiment.Problem.Protocol.At(time)));

    /// <summary>
    /// The step times the fastest rate, which γ raises as it shortens the step. That rate is at most T and the μ of
    /// the ground state.
    /// </summary>
    private double StiffStep(Corner bath) =>
        experiment.Step * (bath.Temperature + experiment.Landscape.GroundStiffness)
        / experiment.Scale(bath.Temperature);
}
