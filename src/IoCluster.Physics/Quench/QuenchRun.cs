using IoCluster.Physics.Quench.LongSteps;
using IoCluster.Physics.Quench.ShortSteps;
using static System.FormattableString;

namespace IoCluster.Physics.Quench;

/// <summary>
/// The solution of one quench, as far as it has got. It knows no last time, so its steps do not depend on one. A run
/// that is saved and restored goes on to the same bits, on any processor with a fused multiply-add.
/// </summary>
/// <remarks>
/// It begins in short steps, whose cost goes as t. When those have become dear, long steps start from t = 0 and catch
/// up. They take over once their energy agrees with that of the short ones, with which they share only the equations.
/// A <i>stride</i> is a few steps of either kind, after which a coarse and a fine solution are compared.
/// </remarks>
internal sealed class QuenchRun
{
    /// <summary>
    /// The accuracy is the tolerance over the scale of the energy. A finer one than this is lost in rounding.
    /// </summary>
    public const double FinestAccuracy = 1e-12;

    /// <summary>With a coarser accuracy than this, the estimate of the error cannot be trusted.</summary>
    private const double CoarsestAccuracy = 1e-4;

    /// <summary>
    /// Long steps take over only with an error of at most this share of the tolerance, since it may yet grow.
    /// </summary>
    private const double TakeoverShare = 0.7;

    /// <summary>
    /// If long steps miss the tolerance, short ones go on, unless t has grown by more than this factor since they
    /// stopped.
    /// </summary>
    private const double MostCatchingUp = 20;

    private readonly QuenchEquations _equations;
    private readonly double _accuracy;
    private readonly double _waitingTime;
    private readonly long _shortStrides;
    private readonly ShortStepper _short;
    private LongStepper? _long;
    private Recorder _recorder;
    private Phase _phase;

    /// <param name="problem">The quench.</param>
    /// <param name="tolerance">The absolute error wanted in the energy.</param>
    /// <param name="waitingTime">The t′ against which C and χ are read.</param>
    /// <param name="shortStrides">The strides after which long steps start. Only checks set it.</param>
    /// <exception cref="ArgumentException">The problem has a fault, or a number is out of range.</exception>
    public QuenchRun(QuenchProblem problem, double tolerance, double waitingTime = 0, long? shortStrides = null)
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
        _accuracy = Math.Clamp(tolerance / _equations.EnergyScale, FinestAccuracy, CoarsestAccuracy);
        _waitingTime = waitingTime;
        _shortStrides = shortStrides ?? ShortStrides(problem.Protocol);
        _short = new ShortStepper(_equations, _accuracy, waitingTime);
        _recorder = new Recorder(_equations, Tolerance, new QuenchHistory(problem.InitialEnergy, waitingTime));
    }

    /// <summary>Saved states hold the numbers of these, so their order must stay.</summary>
    private enum Phase
    {
        /// <summary>Long steps have not begun.</summary>
        ShortSteps,

        /// <summary>Short steps are recorded, and whichever kind is behind takes the next stride.</summary>
        LongStepsCatchUp,

        /// <summary>Long steps are recorded, and short ones wait in case they are needed again.</summary>
        LongSteps,

        /// <summary>Long steps have failed.</summary>
        ShortStepsForGood,
    }

    public QuenchHistory History => _recorder.History;

    /// <summary>There are readings up to this time. It does not rise with every stride.</summary>
    public double Time => History.End;

    /// <summary>The calls of <see cref="Advance"/> since t = 0.</summary>
    public long Strides { get; private set; }

    /// <summary>
    /// Why the run cannot go on, or null if it can. The readings up to <see cref="Time"/> still hold.
    /// </summary>
    public string? Failure { get; private set; }

    /// <summary>Whether long steps have taken over.</summary>
    public bool TakesLongSteps => _phase == Phase.LongSteps;

    /// <summary>The short steps, whose cost the forecast and the benchmark measure.</summary>
    public ShortStepper Short => _short;

    private double Tolerance => _accuracy * _equations.EnergyScale;

    /// <summary>
    /// The strides after which long steps start. By then the short ones have cost twice as much as catching up will.
    /// </summary>
    public static long ShortStrides(Protocol protocol)
    {
        if (protocol.Corners.Count > LongStepper.MostCorners)
        {
            return long.MaxValue;
        }

        // Short strides of one copy cost less, so more of them are taken.
        return protocol.IsUncoupled ? 6000 : 2000;
    }

    /// <summary>
    /// The run that <see cref="Save"/> was called on, which must have been made with the same arguments.
    /// </summary>
    /// <exception cref="InvalidDataException">These are not the bytes of a saved run.</exception>
    public static QuenchRun Restore(
        QuenchProblem problem,
        double tolerance,
        double waitingTime,
        ReadOnlySpan<byte> state,
        long? shortStrides = null)
    {
        var run = new QuenchRun(problem, tolerance, waitingTime, shortStrides);
        return StateBytes.Read(state, run.Read);
    }

    public byte[] Save() => StateBytes.Write(Write);

    /// <summary>Takes one stride, unless the run has failed.</summary>
    /// <param name="pulse">Called many times a second. If it throws, this run must not be used again.</param>
    public void Advance(Action? pulse = null)
    {
        if (Failure is not null)
        {
            return;
        }

        if (_phase == Phase.ShortSteps && Strides >= _shortStrides)
        {
            _long = new LongStepper(_equations, _accuracy, _waitingTime);
            _phase = Phase.LongStepsCatchUp;
        }

        Strides++;
        if (_long is not null && (TakesLongSteps || _long.Time <= _short.Time))
        {
            TakeLongStride(_long, pulse);
        }
        else
        {
            TakeShortStride(pulse);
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

    private void TakeShortStride(Action? pulse)
    {
        bool hasConverged = _short.Advance(_recorder, pulse);
        if (!hasConverged)
        {
            _recorder.Flush();
            Failure = Invariant($"no step from t = {_short.Time:G6} converges, however short");
        }
    }

    private void TakeLongStride(LongStepper stepper, Action? pulse)
    {
        LongStride? stride = stepper.Advance(pulse);
        if (stride is null)
        {
            // The short steps go on from where they stopped, however long that takes.
            _long = null;
            _phase = Phase.ShortStepsForGood;
        }
        else if (!TakesLongSteps)
        {
            TryTakeover(stride);
        }
        else if (stride.Distance > Tolerance && stepper.Time <= MostCatchingUp * _short.Time)
        {
            // This happens after a sharp corner of the protocol. Long steps will take over again when its effect fades.
            _phase = Phase.LongStepsCatchUp;
        }
        else
        {
            _recorder.Record(stride.Curves, stride.Distance);
        }
    }

    /// <summary>Lets long steps take over if this stride has passed the short ones, and agrees with them.</summary>
    private void TryTakeover(LongStride stride)
    {
        if (stride.Curves[^1].End <= _short.Time)
        {
            return;
        }

        _recorder.Flush();
        QuenchReading known = History.At(Time);
        QuenchReading found = stride.Curves.First(piece => piece.End >= Time).At(Time);
        double error = Math.Max(stride.Distance, found.EnergyDistanceTo(known));
        if (error <= TakeoverShare * Tolerance)
        {
            _phase = Phase.LongSteps;
            _recorder.Record(stride.Curves, error);
        }
    }

    private void Write(BinaryWriter writer)
    {
        writer.Write(Tolerance);
        writer.Write(Strides);
        writer.Write(Failure ?? "");
        writer.Write((int)_phase);
        _recorder.Write(writer);
        _short.Write(writer);
        _long?.Write(writer);
    }

    private QuenchRun Read(BinaryReader reader)
    {
        StateBytes.Require(reader.ReadDouble() == Tolerance, "it was made for another tolerance");
        Strides = reader.ReadInt64();
        string failure = reader.ReadString();
        Failure = failure.Length > 0 ? failure : null;
        _phase = (Phase)reader.ReadInt32();
        _recorder = Recorder.Read(reader, _equations, Tolerance);
        _short.Read(reader);
        if (_phase is Phase.LongStepsCatchUp or Phase.LongSteps)
        {
            _long = new LongStepper(_equations, _accuracy, _waitingTime);
            _long.Read(reader);
        }

        return this;
    }
}
