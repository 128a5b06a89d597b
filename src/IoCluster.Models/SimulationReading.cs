using IoCluster.Physics.Simulation;
using IoCluster.Sweeps.Input;
using IoCluster.Sweeps.Solvers;
using static System.FormattableString;

namespace IoCluster.Models;

/// <summary>
/// What the samples of one point say so far: the horizon that its row comes from, how far they must still run, and whether
/// the row can be trusted. It is read from the earliest horizon that settles the matter, so once every sample has reached
/// that one, nothing depends on how much further some of them ran.
/// </summary>
internal sealed class SimulationReading
{
    /// <summary>A horizon must be so many τ_α long, to hold several independent time origins.</summary>
    private const double RelaxationsPerHorizon = 4;

    /// <summary>
    /// One sample alone may lead the way to this many horizons, about 20,000 steps, and each further one takes one more.
    /// Otherwise a first sample that is trapped would run to the time limit, although the mean relaxes long before.
    /// </summary>
    private const int HorizonsForOneSample = 10;

    /// <summary>Splitting noise from drift shortens τ_α by about (μ dt)², which this bound on μ dt keeps near 10%.</summary>
    private const double LargestStiffStep = 1.0 / 3;

    /// <summary>Near T_d a drift of this size acts like a change of T by 0.4%.</summary>
    private const double LargestDrift = 3e-3;

    /// <summary>Fewer steps than this to τ_α leave it to the interpolation.</summary>
    private const double FewestStepsToTau = 2;

    private readonly Landscape _landscape;
    private readonly Schedule _schedule;
    private readonly double _threshold;
    private readonly int _wanted;

    /// <summary>The number of the horizon that <see cref="Ensemble"/> is from.</summary>
    private readonly int _horizon = -1;

    /// <summary>Why the samples cannot be trusted, if so.</summary>
    private readonly string? _fault;

    private readonly double _tau = double.NaN;

    public SimulationReading(
        Landscape landscape, Schedule schedule, double threshold, double timeLimit, IReadOnlyList<Run?> runs)
    {
        (_landscape, _schedule, _threshold, _wanted) = (landscape, schedule, threshold, runs.Count);
        int start = 0;
        for (int horizon = 0; horizon < Schedule.HorizonCount && schedule.Time(horizon) <= timeLimit; horizon++)
        {
            Goal = schedule.Steps(horizon);
            int length = Measurement.Length(schedule.LagCount(horizon));
            var reached = new SortedList<int, Measurement>();
            foreach (Run run in runs.OfType<Run>().Where(run => run.Progress >= Goal))
            {
                reached.Add(run.Index, new Measurement(run.Values.AsMemory(start, length), schedule.TimeStep));
            }

            if (reached.Count == 0)
            {
                break;
            }

            (Ensemble, _horizon) = (new Ensemble(reached), horizon);
            _tau = Ensemble.Mean.Crossing(threshold);
            _fault = FindFault(Ensemble);
            if (!IsSound || HasTau || reached.Count < Math.Min(_wanted, horizon + 3 - HorizonsForOneSample))
            {
                break;
            }

            start += length;
        }

        IsFinal = runs.All(run => run?.Progress >= Goal);
    }

    /// <summary>
    /// The steps that every sample should reach. It is a single one if the time limit is before the first horizon.
    /// </summary>
    public long Goal { get; } = 1;

    public bool IsFinal { get; }

    /// <summary>The samples that have reached the horizon, or null if none has reached any.</summary>
    public Ensemble? Ensemble { get; }

    /// <summary>The horizon's physical time.</summary>
    public double Horizon => _schedule.Time(_horizon);

    /// <summary>True if the samples pass the self-checks.</summary>
    public bool IsSound => _fault is null;

    public bool HasTau => IsSound && RelaxationsPerHorizon * _tau <= Horizon;

    public (Status Status, string Message) Verdict()
    {
        if (Ensemble is not { } samples)
        {
            return (Status.Unfinished, $"the first horizon needs --t-max {Numbers.Format(_schedule.Time(0))}");
        }

        if (!IsFinal)
        {
            string rough = $"rough: {samples.Count} of {_wanted} samples have reached t = {Short(Horizon)}";
            return (Status.Unfinished, _fault is null ? rough : $"{rough}; {_fault}");
        }

        if (_fault is not null)
        {
            return (Status.Unstable, _fault);
        }

        string? plateau = FindPlateau(samples);
        if (!HasTau)
        {
            int last = samples.Mean.LagCount - 1;
            string reached = double.IsNaN(_tau)
                ? Invariant($"C11 is still {samples.Mean[Component.C11, last]:F2} at t = {Short(samples.Mean.Time(last))}")
                : $"tau_alpha is near {Short(_tau)}, more than a quarter of the horizon";
            string next = $"the next horizon needs --t-max {Numbers.Format(2 * Horizon)}";
            return (Status.Unfinished, plateau is null ? $"{reached}; {next}" : $"{reached}; {next}; but {plateau}");
        }

        bool hangsOnOne = double.IsInfinity(samples.Error(mean => mean.Crossing(_threshold)));
        string? doubt = samples.Count == 1 ? "one sample gives no errors: raise --samples"
            : hangsOnOne ? "one sample decides tau_alpha: raise --samples"
            : plateau;
        return doubt is null ? (Status.Ok, "") : (Status.Inexact, doubt);
    }

    /// <summary>Three significant digits, spelled like every other number of ours.</summary>
    private static string Short(double value) => Numbers.Format(Numbers.Parse(Invariant($"{value:G3}")));

    /// <summary>A step of one digit that is at most a fraction of the present one.</summary>
    private string Advice(double fraction)
    {
        double step = _schedule.Step * Math.Min(fraction, 0.5);
        double unit = Math.Pow(10, Math.Floor(Math.Log10(step)));
        return Invariant($"try --step {Math.Floor(step / unit) * unit:0.#########}");
    }

    private string? FindFault(Ensemble samples)
    {
        (double drift, double energy) = (samples.Mean.Drift, samples.Mean.Energy);

        // The default step has μ · step = 0.14 at p = 3, T = 0.7, and is good there at any γ.
        string advice = Advice(0.15 / (_landscape.Stiffness * _schedule.Step));
        if (!double.IsFinite(drift + energy) || Math.Abs(drift) > 1)
        {
            return $"the step is too large, and a trajectory blew up: {advice}";
        }

        if (Math.Abs(drift) > LargestDrift)
        {
            return $"the step is too large, and the energy drifts by {Short(drift)} per spin: {advice}";
        }

        if (_landscape.Stiffness * _schedule.TimeStep > LargestStiffStep)
        {
            return $"the step is too large for the fastest motion at this temperature: {advice}";
        }

        if (_tau < FewestStepsToTau * _schedule.TimeStep)
        {
            return $"the step is too large to resolve tau_alpha: {Advice(_tau / (2 * FewestStepsToTau * _schedule.TimeStep))}";
        }

        // At any one time a sample's energy has the variance 1/(4N), and its mean over time has less. Six such errors, unlike
        // six that are estimated from a few samples, are not met by chance. The second term allows for the copies' overlap.
        (int p, int n, double temperature, _) = _landscape;
        double finiteSize = 2 / temperature * (p == 2 ? 1 / Math.Cbrt(n * n) : 1.0 / n);
        double allowed = (6 / Math.Sqrt(4.0 * n * samples.Count)) + finiteSize;
        return Math.Abs(energy - _landscape.Energy) > allowed
            ? Invariant($"the energy is {energy:F4}, not the {_landscape.Energy:F4} of equilibrium: {advice}")
            : null;
    }

    /// <summary>
    /// At odd p a finite system has a preferred direction, so C₁₁ ends on the copies' overlap and not on 0. That counts once
    /// it reaches the threshold, or is surely past half of it: unrelated copies overlap by ±1/√N.
    /// </summary>
    private string? FindPlateau(Ensemble samples)
    {
        double limit = Math.Min(_threshold, (_threshold / 2) + (3 / Math.Sqrt((double)_landscape.N * samples.Count)));
        return _landscape.P % 2 == 1 && samples.Mean.Overlap >= limit
            ? Invariant($"at this N, C11 levels off on a finite-size plateau of {samples.Mean.Overlap:F2} or more: raise --N")
            : null;
    }
}
