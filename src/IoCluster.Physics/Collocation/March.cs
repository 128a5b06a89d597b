using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Steps the equation forward, one panel at a time. A panel is the dyadic cell [m h, (m+1) h], where h is a power of
/// two times the first length. The caller asks for a panel with <see cref="Try"/>, and then accepts it or has it
/// halved.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class March(PanelSolver solver)
{
    /// <summary>
    /// The work limit. N panels of one width cost N² pairs of cells. docs/collocation.md gives the time and memory.
    /// </summary>
    public const int MaxIndex = 4096;

    /// <summary>The work limit in panels tried, which leaves room to go back once.</summary>
    private const int MaxTries = 2 * MaxIndex;

    /// <summary>The march stops here, since a logarithmic decay can go on until the time overflows.</summary>
    private const double LatestTime = 1e300;

    /// <summary>
    /// Two copies take about a hundredth of a second for this many. With more copies there is a pulse for each panel.
    /// </summary>
    private const long PairsPerPulse = 1 << 18;

    /// <summary>
    /// The next panel is widened only if it could be this many times rougher than expected and still pass. One that is
    /// rejected costs as much as one that is kept.
    /// </summary>
    private const double Caution = 3;

    /// <summary>A roughness that has grown by some factor tends to grow by at least this share of it again.</summary>
    private const double GrowthKept = 1.0 / 3;

    private ReducedEquation _equation;
    private Accuracy _accuracy;
    private Action? _pulse;
    private long _nextPulse;
    private double _width;
    private int _index;
    private int _tried;

    /// <summary>
    /// The most roughness that a panel may have. It falls when an accepted panel turns out to have been too coarse.
    /// </summary>
    private double _roughness;

    /// <summary>
    /// The time at which that limit rises again, since the reading that lowered it is long past. It may have fallen to
    /// the level of rounding, and would then keep all later panels so narrow that they meet the work limit.
    /// </summary>
    private double _strictUntil;

    /// <summary>The last accepted panel. At the start it is one of no width, which holds G(0) and k(0).</summary>
    public Panel* Last { get; private set; }

    /// <summary>The end of the last accepted panel.</summary>
    public double Time => _index * _width;

    private long PairsBetweenPulses => _equation.Copies == 2 ? PairsPerPulse : 0;

    /// <summary>The work limit of an equation. A pair of cells of more copies takes up to 50 times as long.</summary>
    public static int IndexLimit(in ReducedEquation equation) => equation.Copies == 2 ? MaxIndex : MaxIndex / 4;

    /// <summary>
    /// Forgets everything and goes back to t = 0. <paramref name="pulse"/> is called now and then in long work.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Start(in ReducedEquation equation, in Accuracy accuracy, Action? pulse)
    {
        solver.Arena.Clear();
        _equation = equation;
        _accuracy = accuracy;
        _pulse = pulse;
        _nextPulse = solver.Pairs + PairsBetweenPulses;
        _width = equation.FirstLength;
        _index = 0;
        _tried = 0;
        _roughness = accuracy.Roughness;
        _strictUntil = 0;
        Last = solver.Arena.Take<Panel>();
        *Last = default;
        Last->Cell = solver.Origin(equation);
        Last->Size = 1 - equation.Shift;
        Last->Give = 1;
        Last->Scale = Panel.PowerLawShare * Math.Min(Last->Size, equation.Temperature / equation.Mu);
    }

    /// <summary>The next panel, as wide as its smoothness allows, or null at the work limit.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Panel* Try()
    {
        while (_tried < MaxTries && _index < IndexLimit(_equation) && Time < LatestTime)
        {
            _tried++;
            PulseIfDue();

            Panel* panel = solver.Arena.Take<Panel>();
            Last->Next = panel;
            panel->Previous = Last;
            panel->Index = _index;
            panel->Width = _width;

            // About as many panels as the index share Newton's allowance while the time doubles.
            double noise = Accuracy.Noise(_equation, _width, _index, Last->Size, Last->Give) + _accuracy.Floor;
            double allowed = (_accuracy.Newton * Last->Scale / Math.Max(1, _index)) + noise;
            double error = solver.Solve(_equation, panel, allowed);
            panel->Assess(_equation, error, _accuracy.Floor);
            if (!double.IsNaN(error) && panel->Roughness <= _roughness)
            {
                return panel;
            }

            Halve(panel);
        }

        return null;
    }

    /// <summary>
    /// Goes back to the start of a panel, the one just tried or an accepted one, to go on at half its width.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void Halve(Panel* panel)
    {
        // The neighbours of an accepted panel were likely about as rough, so the limit falls well below its roughness.
        bool wasAccepted = panel->Previous != Last;
        if (wasAccepted)
        {
            _roughness = Math.Min(_roughness, panel->Roughness) / 100;
            _strictUntil = Math.Max(_strictUntil, Time / Crossing.Reach);
        }

        _width = panel->Width / 2;
        _index = 2 * panel->Index;
        Last = panel->Previous;
    }

    /// <summary>
    /// Makes the panel part of the past, and widens the next one as far as it is likely to stay smooth enough.
    /// </summary>
    /// <param name="panel">The panel just tried.</param>
    /// <param name="tailAllowed">The largest tail that the caller expects to accept next.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Accept(Panel* panel, double tailAllowed)
    {
        panel->Past = Cell.Append(solver.Arena, Last->Past, panel->Cell, _index);
        Last = panel;
        if (panel->Start > _strictUntil)
        {
            _roughness = _accuracy.Roughness;
        }

        double expected = ExpectedRoughness(panel);
        double distance = (2 * _index) + 1;
        _index++;

        // A panel of twice the width must begin at a multiple of that width, so only an even index allows one.
        while (_index % 2 == 0)
        {
            // The singularities of a power law lie at t = 0, and make the relative tail on cell m fall like (2m + 1)⁻⁷.
            double ratio = distance / (_index + 1);
            double gain = ratio * ratio * ratio * ratio * ratio * ratio * ratio;
            bool wouldBeTooRough = expected * gain * gain > _roughness || panel->Tail * gain > tailAllowed;
            if (wouldBeTooRough || _accuracy.Guard.Forbids(2 * _width, Time))
            {
                break;
            }

            _width *= 2;
            _index /= 2;
        }
    }

    /// <summary>A cautious guess at the roughness of a panel like this one that comes after it.</summary>
    [MethodImpl(AggressiveInlining)]
    private static double ExpectedRoughness(Panel* panel)
    {
        // While each panel is as wide as all before it, a swing that sets in shows as a roughness that keeps growing.
        bool keepsDoubling = panel->Index == 1 && panel->Previous->Index == 1;
        double growth = keepsDoubling ? panel->Roughness / panel->Previous->Roughness : 0;
        double further = GrowthKept * growth;
        return panel->Roughness * (further > Caution ? further : Caution);
    }

    [MethodImpl(AggressiveInlining)]
    private void PulseIfDue()
    {
        if (solver.Pairs > _nextPulse)
        {
            _nextPulse = solver.Pairs + PairsBetweenPulses;
            _pulse?.Invoke();
        }
    }
}
