using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Steps the equation forward, one panel at a time. A panel is the dyadic cell [m h, (m+1) h], where h is a power of two times
/// the first length. The caller asks for a panel with <see cref="Try"/>, and then accepts it or has it halved.
/// </summary>
internal sealed unsafe class March
{
    /// <summary>
    /// The work limit, in panels tried. N panels of one width cost N² pairs of cells, so this is a second or two, and 30 MB.
    /// </summary>
    public const int MaxPanels = 4096;

    /// <summary>About a hundredth of a second.</summary>
    private const long PairsPerPulse = 1 << 18;

    private readonly Tables _tables = Tables.Instance;
    private readonly Arena _arena = new();
    private readonly History _history;
    private ReducedEquation _equation;
    private Accuracy _accuracy;
    private Action? _pulse;
    private long _nextPulse;
    private Newton* _newton;
    private Cell* _cell;
    private Panel* _last;
    private double _width;

    /// <summary>The most that a panel may have. It falls when an accepted panel turns out to have been too coarse.</summary>
    private double _roughness;
    private int _index;
    private int _tried;

    public March() => _history = new History(_arena);

    /// <summary>The end of the last accepted panel.</summary>
    public double Time => _index * _width;

    /// <summary>The last accepted panel. At the start it is one of no width, which holds G(0) and k(0).</summary>
    public Panel* Last => _last;

    /// <summary>Forgets everything and goes back to t = 0. <paramref name="pulse"/> is called now and then in long work.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Start(in ReducedEquation equation, in Accuracy accuracy, Action? pulse)
    {
        _arena.Clear();
        _history.Clear();
        (_equation, _accuracy, _pulse, _nextPulse) = (equation, accuracy, pulse, PairsPerPulse);
        (_width, _index, _tried, _roughness) = (equation.FirstLength, 0, 0, accuracy.Roughness);
        _newton = _arena.Take<Newton>();
        _last = _arena.Take<Panel>();
        *_last = default;
        Cell* origin = _last->Cell = _history.NewCell(polynomial: true);
        (origin->G.E11.Nodes, origin->G.E12.Nodes, origin->G.E21.Nodes) = (1 - equation.Shift, 0, 0);
        equation.Kernel(origin->G, ref origin->Kernel, ref _newton->Derivative);
    }

    /// <summary>The next panel, as wide as its smoothness allows, or null at the work limit.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Panel* Try()
    {
        for (; _tried < MaxPanels && _index < MaxPanels; (_width, _index) = (_width / 2, 2 * _index))
        {
            _tried++;
            if (_history.Pairs > _nextPulse)
            {
                _nextPulse = _history.Pairs + PairsPerPulse;
                _pulse?.Invoke();
            }

            _cell = _history.NewCell(polynomial: true);
            StartAtEnd(&_last->Cell->G, &_cell->G);
            StartAtEnd(&_last->Cell->Kernel, &_cell->Kernel);
            double error = _index == 0 ? SolveFirst() : SolveLater();
            Panel* panel = Describe(error);
            if (error >= 0 && panel->Roughness <= _roughness)
            {
                return panel;
            }
        }

        return null;
    }

    /// <summary>Goes back to the start of a panel, the one just tried or an accepted one, to go on at half its width.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Halve(Panel* panel)
    {
        if (panel->Previous != _last)
        {
            _roughness = Math.Min(_roughness, panel->Roughness) / Accuracy.Back;
        }

        (_width, _index) = (panel->Width / 2, 2 * panel->Index);
        _last = panel->Previous;
    }

    /// <summary>Makes the panel part of the past, and widens the next one as far as it is likely to stay smooth enough.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Accept(Panel* panel)
    {
        panel->Past = _history.Append(_last->Past, panel->Cell, _index);
        _last = panel;

        // The singularities of a power law lie at t = 0, and make the relative tail on cell m fall like (2m + 1)⁻⁷.
        double distance = (2 * _index) + 1;
        for (_index++; _index % 2 == 0; (_width, _index) = (2 * _width, _index / 2))
        {
            double ratio = distance / (_index + 1);
            double seventh = ratio * ratio * ratio * ratio * ratio * ratio * ratio;
            if (panel->Roughness * seventh * seventh > Accuracy.Bold * _roughness)
            {
                break;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void StartAtEnd(Entries<Samples>* before, Entries<Samples>* next) =>
        (next->E11.Start, next->E12.Start, next->E21.Start) = (before->E11.Nodes.Last, before->E12.Nodes.Last, before->E21.Nodes.Last);

    /// <summary>
    /// The first panel meets itself in the memory integral. About a guess (k₀, G₀) that product is k₀·G′ + k·G₀′ − k₀·G₀′ to
    /// first order, which has the form of any later panel's. It is formed again for each step of Newton's method.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private double SolveFirst()
    {
        GuessFirst();
        double spread = _equation.Temperature / _equation.Mu * _width / _equation.FirstLength;
        for (int iteration = 0; iteration < 8; iteration++)
        {
            _cell->HasMoments = false;
            _cell->KernelResponse = _cell->SlopeResponse = null;
            Entries<Block>* kernel = &_history.KernelResponse(_cell)->Lower;
            Entries<Block>* slope = &_history.SlopeResponse(_cell)->Lower;
            Entries<Lanes> product = default;
            Kernels.AddKernelTimes(kernel, &_cell->G, &product);
            _newton->Known.E11 = (_equation.Drive * _tables.TestedOne) - product.E11;
            (_newton->Known.E12, _newton->Known.E21) = (0 - product.E12, 0 - product.E21);
            _newton->SetLinear(_tables, _equation, _width, kernel);
            Newton.Factor(_newton, _tables, slope);
            double step = Newton.Step(_newton, _equation, slope, _cell);
            double error = step * step / spread * _equation.P;
            if (error <= (_accuracy.Newton * spread) + 1e-15)
            {
                _cell->HasMoments = false;
                _cell->KernelResponse = _cell->SlopeResponse = null;
                return error;
            }
        }

        return double.NaN;
    }

    /// <summary>C ≈ 1 − (T/μ) (1 − exp(−μ A t)), which is right to second order in t. A acts like the number 1 − iγ.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void GuessFirst()
    {
        Lanes real = -_equation.Mu * _width * _tables.Nodes, imaginary = -_equation.Gamma * real;
        Lanes a = 0, b = 0;
        for (int n = 7; n > 0; n--)
        {
            (a, b) = ((((a + 1) * real) - (b * imaginary)) * (1.0 / n), (((a + 1) * imaginary) + (b * real)) * (1.0 / n));
        }

        double amplitude = _equation.Temperature / _equation.Mu;
        _cell->G.E11.Nodes = _cell->G.E11.Start + (amplitude * a);
        (_cell->G.E12.Nodes, _cell->G.E21.Nodes) = (amplitude * b, -amplitude * b);
        _equation.Kernel(_cell->G, ref _cell->Kernel, ref _newton->Derivative);
    }

    [MethodImpl(AggressiveOptimization)]
    private double SolveLater()
    {
        GuessLater();
        (_newton->Known.E11, _newton->Known.E12, _newton->Known.E21) = (_equation.Drive * _tables.TestedOne, 0, 0);
        _history.AddMemory(_last->Past, _index, &_newton->Known);
        _newton->SetLinear(_tables, _equation, _width, &_history.KernelResponse(_history.First)->Lower);
        double target = (_accuracy.Newton * _last->Scale / _index) + Noise(_last->Size);
        return _newton->Solve(_tables, _equation, &_history.SlopeResponse(_history.First)->Lower, _cell, target);
    }

    /// <summary>Continues the last panel as a quadratic in ln t, which suits power laws and short steps alike.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void GuessLater()
    {
        // ln(1 + z) ≈ z (6 + z)/(6 + 4z)
        Lanes z = _tables.Nodes * (1.0 / _index);
        Lanes s = z * (6 + z) / (6 + (4 * z));
        double reach = 2 * Time / _last->Width;
        Continue(_last->G.E11, reach, s, &_cell->G.E11);
        Continue(_last->G.E12, reach, s, &_cell->G.E12);
        Continue(_last->G.E21, reach, s, &_cell->G.E21);
        _equation.Kernel(_cell->G, ref _cell->Kernel, ref _newton->Derivative);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Continue(in Series before, double reach, Lanes s, Samples* next)
    {
        double first = reach * before.SlopeAtEnd;
        double second = first + (reach * reach * before.CurvatureAtEnd);
        next->Nodes = next->Start + (s * (first + (s * (second / 2))));
    }

    [MethodImpl(AggressiveOptimization)]
    private Panel* Describe(double newtonError)
    {
        Panel* panel = _arena.Take<Panel>();
        Entries<Series> kernel;
        Expand(&_cell->G, &panel->G);
        Expand(&_cell->Kernel, &kernel);
        panel->Previous = _last;
        panel->Cell = _cell;
        _last->Next = panel;
        (panel->Index, panel->Width, panel->KernelMean) = (_index, _width, kernel.E11[0]);
        panel->Spread = Max(panel->G.E11.Spread, panel->G.E12.Spread, panel->G.E21.Spread);

        panel->Size = Max(Math.Abs(panel->G.E11[0]), Math.Abs(panel->G.E12[0]), Math.Abs(panel->G.E21[0])) + panel->Spread;
        panel->Noise = Noise(panel->Size);

        double tail = Max(panel->G.E11.Tail, panel->G.E12.Tail, panel->G.E21.Tail);
        double kernelTail = Max(kernel.E11.Tail, kernel.E12.Tail, kernel.E21.Tail);
        double kernelSpread = Max(kernel.E11.Spread, kernel.E12.Spread, kernel.E21.Spread);
        (tail, kernelTail) = (Math.Max(0, tail - panel->Noise), Math.Max(0, kernelTail - (_equation.P * panel->Noise)));

        // A power law moves by a fixed share of its distance from the plateau, and a late decay by a share of that from the limit.
        double distance = Math.Min(Math.Abs(panel->G.E11[0]), Math.Abs(panel->G.E11[0] + _equation.Shift - _equation.Plateau));
        double scale = panel->Scale = Math.Max(panel->Spread, Accuracy.Share * distance) + panel->Noise;

        // k acts on the whole drop of G. Where it is small and steep its own spread says how fast its series converges.
        double drop = 1 - _equation.Shift;
        panel->Tail = Math.Max(tail, kernelTail * drop);
        double square = Math.Max(tail * tail / scale, kernelTail * kernelTail * drop / (kernelSpread * scale / (panel->Spread + panel->Noise) + panel->Noise));
        panel->Roughness = square / (scale * Math.Max(1, _index));
        panel->Drift = _last->Drift + (Accuracy.DriftPerRoughness * panel->Roughness) + (Math.Max(0, newtonError - panel->Noise) / scale);
        return panel;
    }

    /// <summary>
    /// Rounding makes a force in proportion to G, and G gives way to it until the stiffness or the term in G² holds it. At large γ,
    /// moreover, G₁₂ follows the derivative of G₁₁, which on a narrow panel magnifies its rounding.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private double Noise(double size)
    {
        double give = 1 / (_equation.Stiffness + (size / (1 - _equation.Shift)) + 1e-300);
        double magnified = 4 * _equation.Friction * Math.Abs(_equation.Gamma) / (_width + _equation.Friction);
        return (Accuracy.Rounding * size * (1 + give + magnified)) + _accuracy.Floor;
    }

    [MethodImpl(AggressiveInlining)]
    private void Expand(Entries<Samples>* samples, Entries<Series>* series)
    {
        Lanes a, b, c;
        Kernels.Apply(_tables.Coefficients, samples, &a, &b, &c);
        series->E11.Set(a, samples->E11.Nodes.Last);
        series->E12.Set(b, samples->E12.Nodes.Last);
        series->E21.Set(c, samples->E21.Nodes.Last);
    }

    [MethodImpl(AggressiveInlining)]
    private static double Max(double a, double b, double c) => double.MaxNative(a, double.MaxNative(b, c));
}
