using IoCluster.Physics.Quench.ShortSteps;
using static System.FormattableString;

namespace IoCluster.Physics.Quench;

/// <summary>
/// The solution of one quench, as far as it has got. It knows no last time, so its steps do not depend on one. A run
/// that is saved and restored goes on to the same bits, on any processor with a fused multiply-add.
/// </summary>
internal sealed class QuenchRun
{
    /// <summary>Relative to the scale of the energy, less is lost in rounding, and more makes the estimate unsafe.</summary>
    public const double FinestAccuracy = 1e-12;
    private const double CoarsestAccuracy = 1e-4;

    private readonly QuenchEquations _equations;
    private readonly double _tolerance;
    private readonly ShortStepper _short;
    private Recorder _recorder;

    /// <param name="problem">The quench.</param>
    /// <param name="tolerance">The absolute error wanted in the energy.</param>
    /// <param name="waitingTime">The t′ against which C and χ are read.</param>
    /// <exception cref="ArgumentException">The problem has a fault, or a number is out of range.</exception>
    public QuenchRun(QuenchProblem problem, double tolerance, double waitingTime = 0)
    {
        if (problem.Fault is { } fault)
        {
            throw new ArgumentException(fault);
        }

        if (!(tolerance > 0 && waitingTime >= 0))
        {
            throw new ArgumentException("The tolerance must be above 0, and the waiting time at least 0.");
        }

        _equations = new QuenchEquations(problem);
        double accuracy = Math.Clamp(tolerance / _equations.EnergyScale, FinestAccuracy, CoarsestAccuracy);
        _tolerance = accuracy * _equations.EnergyScale;
        _short = new ShortStepper(_equations, accuracy, waitingTime);
        _recorder = new Recorder(_equations, _tolerance, new QuenchHistory(problem.InitialEnergy, waitingTime));
    }

    public ShortStepper Short => _short;

    public QuenchHistory History => _recorder.History;

    /// <summary>There are readings up to this time. It does not rise with every stride.</summary>
    public double Time => History.End;

    /// <summary>The calls of <see cref="Advance"/> since t = 0.</summary>
    public long Strides { get; private set; }

    /// <summary>Why the run cannot go on, or null if it can. The readings up to <see cref="Time"/> still hold.</summary>
    public string? Failure { get; private set; }

    /// <summary>The run that <see cref="Save"/> was called on, which must have been made with the same arguments.</summary>
    /// <exception cref="InvalidDataException">These are not the bytes of a saved run.</exception>
    public static QuenchRun Restore(QuenchProblem problem, double tolerance, double waitingTime, ReadOnlySpan<byte> state) =>
        StateBytes.Read(state, new QuenchRun(problem, tolerance, waitingTime).Read);

    public byte[] Save() => StateBytes.Write(Write);

    /// <summary>Takes one stride, unless the run has failed.</summary>
    /// <param name="pulse">Called many times a second. If it throws, this run must not be used again.</param>
    public void Advance(Action? pulse = null)
    {
        if (Failure is not null)
        {
            return;
        }

        Strides++;
        if (!_short.Advance(_recorder, pulse))
        {
            _recorder.Flush();
            Failure = Invariant($"no step from t = {Time:G6} converges, however short");
        }
    }

    /// <summary>Takes strides until there is a reading at this time, or the run fails.</summary>
    public void AdvanceTo(double time, Action? pulse = null)
    {
        while (Time < time && Failure is null)
        {
            Advance(pulse);
        }
    }

    private void Write(BinaryWriter writer)
    {
        writer.Write(_tolerance);
        writer.Write(Strides);
        writer.Write(Failure ?? "");
        _recorder.Write(writer);
        _short.Write(writer);
    }

    private QuenchRun Read(BinaryReader reader)
    {
        StateBytes.Require(reader.ReadDouble() == _tolerance, "it was made for another tolerance");
        Strides = reader.ReadInt64();
        Failure = reader.ReadString() is { Length: > 0 } failure ? failure : null;
        _recorder = Recorder.Read(reader, _equations, _tolerance);
        _short.Read(reader);
        return this;
    }
}
