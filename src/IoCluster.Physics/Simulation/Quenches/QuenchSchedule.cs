using IoCluster.Physics.Quench;

namespace IoCluster.Physics.Simulation.Quenches;

/// <summary>
/// The steps of a quench, and the marks at which a sample is measured. Marks are closest after an <i>event</i>, where
/// things change fastest: t = 0, the waiting time, or a corner of the protocol. A <i>leg</i> is a stretch of equal
/// steps, which ends on the next mark or corner.
/// </summary>
internal sealed class QuenchSchedule
{
    /// <summary>
    /// The gap between marks is this share of the time since the last event: about eight to a doubling.
    /// </summary>
    private const double Growth = 1.0 / 12;

    /// <summary>However little happens, there are so many marks.</summary>
    private const int FewestMarks = 100;

    /// <summary>
    /// More corners than this trace a smooth curve, and are no events. Each event costs some 50 marks.
    /// </summary>
    private const int MostEvents = 12;

    /// <summary>A gap is at least this share of the time, so that rounding cannot swallow it.</summary>
    private const double SmallestShare = 1e-9;

    /// <summary>No machine will take so many steps, and 10⁴ legs of them still fit in a long.</summary>
    private const double MostStepsInLeg = 1e14;

    private readonly QuenchExperiment _experiment;
    private readonly Protocol _protocol;
    private readonly List<double> _marks = [0];
    private readonly List<long> _markSteps = [0];

    /// <summary>The ends of the legs: as times, and in steps.</summary>
    private readonly List<double> _edges = [0];
    private readonly List<long> _edgeSteps = [0];

    public QuenchSchedule(QuenchExperiment experiment)
    {
        _experiment = experiment;
        _protocol = experiment.Problem.Protocol;
        double endTime = experiment.EndTime;
        List<double> events = [.. _protocol.Corners.Select(corner => corner.Time).Where(time => time < endTime)];
        if (events.Count > MostEvents)
        {
            events.Clear();
        }

        events.Add(Math.Min(experiment.WaitingTime, endTime));
        events.Add(endTime);
        foreach (double end in events.Order())
        {
            AddMarksUpTo(end);
        }
    }

    /// <summary>The times of the marks, from 0 to the end.</summary>
    public IReadOnlyList<double> Marks => _marks;

    public long StepCount => _edgeSteps[^1];

    /// <summary>How many marks a sample has reached after so many steps.</summary>
    public int MarksWithin(long steps) => CountUpTo(_markSteps, steps);

    /// <summary>The last mark at or before a time.</summary>
    public int MarkBefore(double time) => CountUpTo(_marks, time) - 1;

    /// <summary>The time, T and γ after so many steps.</summary>
    public Corner After(long steps)
    {
        int leg = CountUpTo(_edgeSteps, steps) - 1;
        if (steps == _edgeSteps[leg])
        {
            return _protocol.At(_edges[leg]);
        }

        double share = (double)(steps - _edgeSteps[leg]) / (_edgeSteps[leg + 1] - _edgeSteps[leg]);
        return _protocol.At(_edges[leg] + (share * (_edges[leg + 1] - _edges[leg])));
    }

    /// <summary>How many items of a rising list are at or below a value.</summary>
    private static int CountUpTo<T>(List<T> rising, T value)
    {
        int found = rising.BinarySearch(value);
        return found >= 0 ? found + 1 : ~found;
    }

    /// <summary>Lays the marks from the last event to the next, and the legs between them.</summary>
    private void AddMarksUpTo(double end)
    {
        double lastEvent = _marks[^1];
        while (_marks[^1] < end)
        {
            double now = _marks[^1];
            double wanted = Math.Max(Growth * (now - lastEvent), LongestStep(now));
            double widest = _experiment.EndTime / FewestMarks;
            double gap = Math.Max(Math.Min(wanted, widest), SmallestShare * now);

            // The last gap is stretched by up to a half, so as to leave no sliver.
            double mark = now + (1.5 * gap) < end ? now + gap : end;
            while (_edges[^1] < mark)
            {
                AddLegUpTo(Math.Min(mark, _protocol.NextCorner(_edges[^1])));
            }

            _marks.Add(mark);
            _markSteps.Add(StepCount);
        }
    }

    private void AddLegUpTo(double end)
    {
        // T and γ are linear along a leg, so the rate is highest with each at its largest end.
        Corner from = _protocol.At(_edges[^1]);
        Corner to = _protocol.At(end);
        double temperature = Math.Max(from.Temperature, to.Temperature);
        double gamma = Math.Max(Math.Abs(from.Gamma), Math.Abs(to.Gamma));
        double highestRate = _experiment.Rate(new Corner(end, temperature, gamma));
        double steps = (end - from.Time) * highestRate / _experiment.Step;

        // A leg of one step must not become two by rounding.
        double wholeSteps = Math.Clamp(Math.Ceiling(steps - 1e-6), 1, MostStepsInLeg);
        _edgeSteps.Add(StepCount + (long)wholeSteps);
        _edges.Add(end);
    }

    private double LongestStep(double time) => _experiment.Step / _experiment.Rate(_protocol.At(time));
}
