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

    private readonly double _threshold;
    private readonly double _tolerance;
    private readonly double _levelAfterLastHump;
    private bool _pastAlpha;
    private KernelIntegral _integral;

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
        First = Crossing.None;
        Last = Crossing.None;
        PeakTime = double.NaN;
        FirstGraze = double.PositiveInfinity;
        LastGraze = 0;
    }

    public bool NeedsFirst { get; private set; }

    public bool NeedsPeak { get; private set; }

    public bool NeedsLast { get; private set; }

    /// <summary>Whether τ_last or τ_int is still open.</summary>
    public bool NeedsDecay { get; private set; }

    public readonly bool NeedsMore => NeedsFirst || NeedsPeak || NeedsDecay;

    public Crossing First { get; private set; }

    public Crossing Last { get; private set; }

    /// <summary>The first time at which C₁₁ turned within its error of the threshold.</summary>
    public double FirstGraze { get; private set; }

    public double LastGraze { get; private set; }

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
    /// The tail that the next panel may have, which is small if the threshold comes before the time has doubled.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double TailAllowedAhead(in ReducedEquation equation, Panel* panel)
    {
        double fall = -2 * (panel->Index + 1) * panel->G.E11.SlopeAtEnd;
        bool near = NeedsFirst && panel->G.E11.AtEnd - fall < _threshold - equation.Shift;
        return near ? _tolerance * fall / Accuracy.ErrorPerTail : double.PositiveInfinity;
    }

    [MethodImpl(AggressiveOptimization)]
    private Panel* ReadCrossings(in ReducedEquation equation, Panel* panel)
    {
        double level = _threshold - equation.Shift;
        ref Series g = ref panel->G.E11.Series;
        double hidden = Crossing.Margin * Swing.Lost(equation, panel, panel->Start);
        if (Math.Abs(g[0] - level) > g.Spread + (panel->Spread / 100) + (10 * panel->Noise) + hidden)
        {
            return null;
        }

        Series places = default;
        Series slope = g.Derivative();
        int count = slope.Crossings(0, places);
        for (int i = 0; i < count; i++)
        {
            if (Crossing.Grazes(equation, panel, places[i], _threshold))
            {
                FirstGraze = Math.Min(FirstGraze, panel->Time(places[i]));
                LastGraze = panel->Time(places[i]);
                if (Swing.Lost(equation, panel, LastGraze) > Crossing.LocalError(panel, LastGraze))
                {
                    BlurredAt = LastGraze;
                }
            }
        }

        // A crossing at the very joint of two panels may be seen by neither polynomial alone.
        count = g.Crossings(level, places);
        if (count == 0 && (NeedsFirst ? g[0] <= level : g[0] > level != panel->Previous->G.E11.AtEnd > level))
        {
            places[count++] = -1;
        }

        if (count == 0)
        {
            return null;
        }

        // The errors within panels may take this share of the tolerance, which leaves the rest to the drift.
        const double Share = 0.7;
        double x = NeedsFirst ? places[0] : places[count - 1];
        double time = panel->Time(x);
        double slack = NeedsFirst ? 1 : DecaySlack;
        double allowed = Share * slack * _tolerance * time * Math.Abs(slope.At(x)) * 2 / panel->Width;

        // Narrower panels here cannot bring back a swing that was lost long before. That takes a new start.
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

        Last = Crossing.At(equation, panel, x, _threshold, local);
        if (NeedsFirst)
        {
            First = Last;
            NeedsFirst = false;
        }

        if (x != places[count - 1])
        {
            x = places[count - 1];
            Last = Crossing.At(equation, panel, x, _threshold, Crossing.LocalError(panel, panel->Time(x)));
        }

        return null;
    }

    [MethodImpl(AggressiveOptimization)]
    private bool ReadPeak(in ReducedEquation equation, Panel* panel)
    {
        ref Series c12 = ref panel->G.E12.Series;
        double end = panel->G.E12.AtEnd;
        double endSlope = panel->G.E12.SlopeAtEnd;
        if (Math.Abs(c12[0]) + c12.Spread >= Math.Abs(Peak))
        {
            // The candidates are the turning points and the end. A top on a joint is flat at the end of one panel or
            // the start of the next.
            Series places = default;
            Series slope = c12.Derivative();
            int turns = slope.Crossings(0, places);
            places[turns] = 1;
            double flat = c12.Spread / 50;
            bool hasTop = PeakTime == panel->Start && Math.Abs(panel->G.E12.SlopeAtStart) < flat;
            for (int i = 0; i <= turns; i++)
            {
                double value = i < turns ? c12.At(places[i]) : end;
                hasTop |= Math.Abs(value) + c12.Tail >= Math.Abs(Peak) && (i < turns || Math.Abs(endSlope) < flat);
                if (Math.Abs(value) > Math.Abs(Peak))
                {
                    Peak = value;
                    PeakTime = panel->Time(places[i]);
                }
            }

            double allowed = (Math.Min(30 * _tolerance, 3e-7) * Math.Abs(Peak)) + panel->Noise;
            if (hasTop && Accuracy.ErrorPerTail * c12.Tail > allowed)
            {
                return false;
            }
        }

        // A second hump can come with the α-relaxation, whatever the threshold.
        _pastAlpha |= panel->G.E11.AtEnd + equation.Shift <= _levelAfterLastHump;
        bool growing = end > 0 ? endSlope > 0 : end < 0 && endSlope < 0;

        // Where C swings widely, the memory pushes the swings off centre by less than 2f′(1)/T², so that the next can
        // top the last.
        double phaseSincePeak = (panel->End - PeakTime) * equation.Temperature * Math.Abs(equation.Gamma);
        bool swinging = Math.Abs(Peak) > 0.5 && phaseSincePeak < 2.5 * Math.PI;
        double reach = panel->Envelope(-equation.Shift) * ((2 * equation.Mu / equation.Temperature) - 1);
        NeedsPeak = !_pastAlpha || ((growing || swinging) && reach >= Math.Abs(Peak));
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private void ReadDecay(in ReducedEquation equation, Panel* panel)
    {
        double envelope = panel->Envelope(equation.Plateau - equation.Shift);
        if (NeedsFirst || envelope >= Math.Max(0.8 * (_threshold - equation.Plateau), panel->Noise))
        {
            _crossingUntil = panel->End;
        }

        if (KernelIntegral.IsNeeded(equation))
        {
            _integral.Add(equation, panel, envelope);
            _integralUntil = _integral.IsOpen(equation, panel, envelope, _tolerance) ? panel->End : _integralUntil;
        }

        bool mayBeInNode =
            equation.CanRevive(_threshold) && panel->Start < ReducedEquation.LongestBeat * _crossingUntil;
        NeedsLast = mayBeInNode || !panel->IsWellAfter(_crossingUntil);
        NeedsDecay = NeedsLast || !panel->IsWellAfter(_integralUntil);
    }
}
