using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// What has been read off the panels so far. It also says when a panel is too coarse to read, and when to stop.
/// </summary>
internal unsafe struct Findings
{
    /// <summary>τ_last and τ_int are sought to this many times the tolerance of τ_α.</summary>
    public const double DecaySlack = 100;

    /// <summary>The errors within panels may take this share of the tolerance. The rest is for the drift.</summary>
    private const double LocalShare = 0.7;

    private readonly double _threshold;
    private readonly double _tolerance;
    private readonly double _levelAfterLastHump;
    private bool _isPastLastHump;
    private KernelIntegral _integral;
    private Crossing _first, _last;

    /// <summary>The first and the last time at which C₁₁ turned within its error of the threshold.</summary>
    private double _firstGraze, _lastGraze;

    /// <summary>The last times at which C could still reach the threshold, and K still add to its integral.</summary>
    private double _crossingUntil, _integralUntil;

    public Findings(in ReducedEquation equation, double threshold, double tolerance, bool decay)
    {
        _threshold = threshold;
        _tolerance = tolerance;
        _levelAfterLastHump = Lingering.LevelAfterLastHump(equation);
        bool frozen = equation.Plateau >= threshold;
        NeedsFirst = !frozen;
        NeedsPeak = equation.Gamma != 0 && equation.Copies == 2;
        NeedsDecay = decay && !frozen;
        NeedsLast = NeedsDecay;
        PeakTime = double.NaN;
        _first = Crossing.None;
        _last = Crossing.None;
        _firstGraze = double.PositiveInfinity;
        _lastGraze = 0;
    }

    public bool NeedsFirst { get; private set; }

    public bool NeedsPeak { get; private set; }

    public bool NeedsLast { get; private set; }

    /// <summary>Whether τ_last or τ_int is still open.</summary>
    public bool NeedsDecay { get; private set; }

    public readonly bool NeedsMore => NeedsFirst || NeedsPeak || NeedsDecay;

    /// <summary>τ_α. Its error is infinite if C₁₁ grazed the threshold before, and so may have crossed then.</summary>
    public readonly Crossing First => _firstGraze <= _first.Time ? InDoubt(_first) : _first;

    /// <summary>The latest crossing so far. Its error is infinite if C₁₁ grazed the threshold after it.</summary>
    public readonly Crossing Last => _lastGraze >= _last.Time ? InDoubt(_last) : _last;

    /// <summary>The last time at which the loss of the <see cref="Swing"/> spoilt a reading, or 0.</summary>
    public double BlurredAt { get; private set; }

    public double Peak { get; private set; }

    public double PeakTime { get; private set; }

    public readonly KernelIntegral Integral => _integral;

    /// <summary>Reads the next panel.</summary>
    /// <returns>Null, or a panel that is too coarse for what is to be read: this one, or an earlier one.</returns>
    [MethodImpl(AggressiveOptimization)]
    public Panel* Read(in ReducedEquation equation, Panel* panel)
    {
        Panel* tooCoarse = NeedsFirst || NeedsLast ? ReadCrossings(equation, panel) : null;
        if (tooCoarse == null && NeedsPeak && !ReadPeak(equation, panel))
        {
            return panel;
        }

        if (NeedsDecay)
        {
            ReadDecay(equation, panel);
        }

        return tooCoarse;
    }

    /// <summary>
    /// The tail that the next panel may have. There is a limit only if C₁₁, falling at its present slope, reaches the
    /// threshold before the time has doubled.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double TailAllowedAhead(in ReducedEquation equation, Panel* panel)
    {
        double fall = -2 * (panel->Index + 1) * panel->G.E11.SlopeAtEnd;
        bool near = NeedsFirst && panel->G.E11.AtEnd - fall < _threshold - equation.Shift;
        return near ? _tolerance * fall / Accuracy.ErrorPerTail : double.PositiveInfinity;
    }

    private static Crossing InDoubt(Crossing crossing) => crossing with { Error = double.PositiveInfinity };

    /// <summary>Returns null, or a panel that is too coarse for the crossing in this one.</summary>
    [MethodImpl(AggressiveOptimization)]
    private Panel* ReadCrossings(in ReducedEquation equation, Panel* panel)
    {
        double level = _threshold - equation.Shift;
        if (StaysClearOf(level, equation, panel))
        {
            return null;
        }

        Series slope = panel->G.E11.Series.Derivative();
        Places places = default;
        int turns = slope.Crossings(0, places);
        for (int i = 0; i < turns; i++)
        {
            NoteGraze(equation, panel, places[i]);
        }

        int count = panel->G.E11.Series.Crossings(level, places);
        if (count == 0)
        {
            if (!HasCrossedAtJoint(level, panel))
            {
                return null;
            }

            places[0] = -1;
            count = 1;
        }

        double lastPlace = places[count - 1];
        double x = NeedsFirst ? places[0] : lastPlace;
        double time = panel->Time(x);
        double slack = NeedsFirst ? 1 : DecaySlack;

        // The error of C₁₁ that would shift the time by its share of the tolerance.
        double allowed = LocalShare * slack * _tolerance * time * Math.Abs(slope.At(x)) * 2 / panel->Width;

        // Narrower panels here cannot bring back a swing that was lost long before. That takes a new march from t = 0.
        double lost = Swing.Lost(equation, panel, time);
        if (lost > allowed)
        {
            BlurredAt = Math.Max(BlurredAt, time);
            allowed = lost;
        }

        bool canHalve = 2 * (panel->Index + 1) <= March.IndexLimit(equation);
        double local = Crossing.LocalError(panel, time);
        if (canHalve && local > allowed)
        {
            return Crossing.Blame(panel, time, allowed);
        }

        _last = Crossing.At(equation, panel, x, _threshold, local);
        if (NeedsFirst)
        {
            _first = _last;
            NeedsFirst = false;
        }

        if (x != lastPlace)
        {
            double localAtLast = Crossing.LocalError(panel, panel->Time(lastPlace));
            _last = Crossing.At(equation, panel, lastPlace, _threshold, localAtLast);
        }

        return null;
    }

    /// <summary>
    /// A quick test that spares most panels the search for roots. It leaves generous room for the panel's error, for
    /// rounding and for a lost swing.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static bool StaysClearOf(double level, in ReducedEquation equation, Panel* panel)
    {
        ref Series g = ref panel->G.E11.Series;
        double hidden = Crossing.Margin * Swing.Lost(equation, panel, panel->Start);
        double reach = g.Spread + (panel->Spread / 100) + (10 * panel->Noise) + hidden;
        return Math.Abs(g.Mean - level) > reach;
    }

    /// <summary>Notes the turning point at x if C₁₁ is within its error of the threshold there.</summary>
    [MethodImpl(AggressiveInlining)]
    private void NoteGraze(in ReducedEquation equation, Panel* panel, double x)
    {
        if (!Crossing.Grazes(equation, panel, x, _threshold))
        {
            return;
        }

        double time = panel->Time(x);
        _firstGraze = Math.Min(_firstGraze, time);
        _lastGraze = time;
        if (Swing.Lost(equation, panel, time) > Crossing.LocalError(panel, time))
        {
            BlurredAt = time;
        }
    }

    /// <summary>
    /// Whether a panel with no crossing of its own lies on the other side of the level than the one before. A crossing
    /// at the very joint of two panels may be seen by neither polynomial.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private readonly bool HasCrossedAtJoint(double level, Panel* panel)
    {
        double mean = panel->G.E11.Series.Mean;
        if (NeedsFirst)
        {
            return mean <= level;
        }

        bool isAbove = mean > level;
        bool wasAbove = panel->Previous->G.E11.AtEnd > level;
        return isAbove != wasAbove;
    }

    /// <summary>Returns false if the panel holds the peak of C₁₂ so far, and is too coarse for it.</summary>
    [MethodImpl(AggressiveOptimization)]
    private bool ReadPeak(in ReducedEquation equation, Panel* panel)
    {
        ref Series c12 = ref panel->G.E12.Series;
        bool canReachPeak = Math.Abs(c12.Mean) + c12.Spread >= Math.Abs(Peak);
        if (canReachPeak)
        {
            bool hasTop = RaisePeak(panel);

            // The peak is promised to a relative 10⁻⁶, and follows a tolerance that is tighter than the default.
            double allowed = (Math.Min(30 * _tolerance, 3e-7) * Math.Abs(Peak)) + panel->Noise;
            if (hasTop && Accuracy.ErrorPerTail * c12.Tail > allowed)
            {
                return false;
            }
        }

        // A second hump can come with the α-relaxation, whatever the threshold.
        _isPastLastHump |= panel->G.E11.AtEnd + equation.Shift <= _levelAfterLastHump;
        NeedsPeak = !_isPastLastHump || CanTopPeakSoon(equation, panel);
        return true;
    }

    /// <summary>
    /// Raises the peak to the largest |C₁₂| at the panel's turning points and at its end. Returns whether the panel has
    /// a top that is within its tail of the peak. A top on a joint shows as a flat end or a flat start.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private bool RaisePeak(Panel* panel)
    {
        ref Expansion c12 = ref panel->G.E12;
        Places places = default;
        int turns = c12.Series.Derivative().Crossings(0, places);
        places[turns] = 1;
        double flat = c12.Series.Spread / 50;
        bool hasTop = PeakTime == panel->Start && Math.Abs(c12.SlopeAtStart) < flat;
        for (int i = 0; i <= turns; i++)
        {
            bool isTurn = i < turns;
            double value = isTurn ? c12.Series.At(places[i]) : c12.AtEnd;
            bool isTop = isTurn || Math.Abs(c12.SlopeAtEnd) < flat;
            hasTop |= isTop && Math.Abs(value) + c12.Series.Tail >= Math.Abs(Peak);
            if (Math.Abs(value) > Math.Abs(Peak))
            {
                Peak = value;
                PeakTime = panel->Time(places[i]);
            }
        }

        return hasTop;
    }

    /// <summary>Whether |C₁₂| may yet pass the peak, on its present rise or in its next swing.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly bool CanTopPeakSoon(in ReducedEquation equation, Panel* panel)
    {
        double end = panel->G.E12.AtEnd;
        double slope = panel->G.E12.SlopeAtEnd;
        bool isGrowing = (end > 0 && slope > 0) || (end < 0 && slope < 0);

        // A peak above 1/2 is one swing of many. The memory pushes the swings off centre, by a share of less than
        // 2f′(1)/T² = 2μ/T − 2, so that one in the next period and a quarter can be higher.
        double phaseSincePeak = (panel->End - PeakTime) * equation.Temperature * Math.Abs(equation.Gamma);
        bool isSwinging = Math.Abs(Peak) > 0.5 && phaseSincePeak < 2.5 * Math.PI;
        double reach = panel->Envelope(-equation.Shift) * ((2 * equation.Mu / equation.Temperature) - 1);
        return (isGrowing || isSwinging) && reach >= Math.Abs(Peak);
    }

    [MethodImpl(AggressiveOptimization)]
    private void ReadDecay(in ReducedEquation equation, Panel* panel)
    {
        double envelope = panel->Envelope(equation.Plateau - equation.Shift);

        // The envelope is known only at the end of the panel, so it must be a fifth below the threshold's height.
        bool canStillCross = envelope >= Math.Max(0.8 * (_threshold - equation.Plateau), panel->Noise);
        if (NeedsFirst || canStillCross)
        {
            _crossingUntil = panel->End;
        }

        if (KernelIntegral.IsNeeded(equation))
        {
            _integral.Add(equation, panel, envelope);
            if (_integral.IsOpen(equation, panel, envelope, _tolerance))
            {
                _integralUntil = panel->End;
            }
        }

        // Where swings beat, a quiet stretch may be only the node between two beats.
        bool mayBeInNode =
            equation.CanRevive(_threshold) && panel->Start < ReducedEquation.LongestBeat * _crossingUntil;
        NeedsLast = mayBeInNode || !panel->IsWellAfter(_crossingUntil);
        NeedsDecay = NeedsLast || !panel->IsWellAfter(_integralUntil);
    }
}
