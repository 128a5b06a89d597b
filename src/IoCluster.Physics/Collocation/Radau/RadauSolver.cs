using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Radau's method on one panel, for any registers and any number of copies. Newton's method finds the G that makes the
/// tested residual of the equation vanish.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class RadauSolver<T, TCopies> : PanelSolver
    where T : unmanaged, IRegister<T>
    where TCopies : struct, ICopies
{
    /// <summary>A sound panel takes two to four steps. One that needs more than this is better halved.</summary>
    private const int MaxSteps = 12;

    /// <summary>The Jacobian is renewed when a step gains less than this factor.</summary>
    private const double SlowRate = 0.03;

    private readonly Tables _tables = Tables.Instance;

    /// <summary>It owns the memory that the two below point into.</summary>
    private readonly Arena _scratch;
    private readonly History<T, TCopies> _history;
    private readonly TCopies _copies;

    /// <summary>The first cell that Newton's method is set up for. Panels of one width all meet the same one.</summary>
    private Cell* _first;

    public RadauSolver(TCopies copies, Arena scratch)
    {
        _copies = copies;
        _scratch = scratch;
        _history = new History<T, TCopies>(copies, Arena, _scratch);
    }

    public override long Pairs => _history.Pairs;

    private static nint Slices => Loops<T>.Slices;

    [MethodImpl(AggressiveOptimization)]
    public override Cell* Origin(in ReducedEquation equation)
    {
        Cell* origin = Cell.Polynomial(Arena, _copies.Triples);
        for (int triple = 0; triple < _copies.Triples; triple++)
        {
            origin->G[triple] = default;
            Span<double> diagonal = origin->G[triple].E11.Nodes;
            diagonal.Fill(triple < _copies.Diagonals ? 1 - equation.Shift : 0);
        }

        UpdateKernel(equation, origin);
        return origin;
    }

    [MethodImpl(AggressiveOptimization)]
    public override double Solve(in ReducedEquation equation, Panel* panel, double target)
    {
        Cell* cell = Cell.Polynomial(Arena, _copies.Triples);
        panel->Cell = cell;
        for (int triple = 0; triple < _copies.Triples; triple++)
        {
            StartAtEnd(panel->Previous->Cell->G + triple, cell->G + triple);
            StartAtEnd(panel->Previous->Cell->Kernel + triple, cell->Kernel + triple);
        }

        double error = panel->Index == 0 ? SolveFirst(equation, panel, target) : SolveLater(equation, panel, target);
        _copies.Expand(panel, Arena);
        panel->KernelSlope = _copies.Derivative->E11[Tables.End];
        panel->TermExtent = equation.Model.TermSpan.Length > 1 ? WorstTerm(equation, cell) : default;
        return error;
    }

    /// <summary>
    /// The extent of the term of k that is resolved worst. The lowest power is the smoothest, and is passed over.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private Extent WorstTerm(in ReducedEquation equation, Cell* cell)
    {
        Extent worst = default;
        Entries<Samples> k;
        Entries<Expansion> expansion;
        foreach (Term term in equation.Model.TermSpan[1..])
        {
            for (int triple = 0; triple < _copies.Triples; triple++)
            {
                for (nint slice = 0; slice < Slices; slice++)
                {
                    equation.KernelOf(term, Loops<T>.Load(cell->G + triple, slice), out Entries<T> atNodes, out _);
                    Loops<T>.Store(atNodes, &k, slice);
                }

                // The value at the start of the panel is stored after those at the nodes.
                Entries<ScalarRegister> start = Loops<ScalarRegister>.Load(cell->G + triple, Lanes.Count);
                equation.KernelOf(term, start, out Entries<ScalarRegister> atStart, out _);
                Loops<ScalarRegister>.Store(atStart, &k, Lanes.Count);

                Loops<T>.Map(_tables.Expansions, &k, &expansion);
                var extent = new Extent(&expansion);

                // The smallest double stands in for the noise, only to prevent 0/0.
                if (extent.Blur(double.Epsilon, 0) > worst.Blur(double.Epsilon, 0))
                {
                    worst = extent;
                }
            }
        }

        return worst;
    }

    [MethodImpl(AggressiveInlining)]
    private static void StartAtEnd(Entries<Samples>* before, Entries<Samples>* next)
    {
        next->E11.Start = before->E11.Nodes[Tables.End];
        next->E12.Start = before->E12.Nodes[Tables.End];
        next->E21.Start = before->E21.Nodes[Tables.End];
    }

    [MethodImpl(AggressiveOptimization)]
    private double SolveLater(in ReducedEquation equation, Panel* panel, double target)
    {
        GuessLater(panel);
        UpdateKernel(equation, panel->Cell);
        Cell* first = _history.LayOut(panel->Previous->Past, panel->Index);
        if (first != _first)
        {
            _first = first;
            _copies.SetUp(equation, panel->Width, _history.KernelResponse(first), _history.SlopeResponse(first));
        }

        // The last panel's Jacobian would save 2% of the time, but the steps would then say too little about the error.
        _copies.Factor(equation);
        SetDrive(equation);
        _history.AddMemory(panel->Index, _copies.Known);
        return Iterate(equation, panel->Cell, target);
    }

    /// <summary>Repeats Newton's step. Returns the error that is left, or NaN if they do not converge.</summary>
    [MethodImpl(AggressiveInlining)]
    private double Iterate(in ReducedEquation equation, Cell* cell, double target)
    {
        double previous = Step(equation, cell);
        if (previous <= target)
        {
            return previous;
        }

        for (int steps = 1; steps < MaxSteps; steps++)
        {
            // The first step converges quadratically, and the later ones, with the old Jacobian, at twice its rate.
            double step = Step(equation, cell);
            double rate = Math.Min(2 * step / previous, 1);
            if (step * rate <= target)
            {
                return step * rate;
            }

            if (!(step < previous))
            {
                break;
            }

            if (rate > SlowRate)
            {
                _copies.Factor(equation);
            }

            previous = step;
        }

        return double.NaN;
    }

    /// <summary>
    /// The first panel meets itself in the memory integral. To first order about a guess (k₀, G₀), that product is
    /// k₀·G′ + k·G₀′ − k₀·G₀′, which has the form of any later panel's. It is formed again for each step of Newton's
    /// method.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private double SolveFirst(in ReducedEquation equation, Panel* panel, double target)
    {
        Cell* cell = panel->Cell;
        _first = null;
        _copies.GuessFirst(equation, panel->Width, cell->G);
        UpdateKernel(equation, cell);
        for (int steps = 0; steps < MaxSteps; steps++)
        {
            Entries<Block>* kernel = _history.KernelResponse(cell);

            // Known = Drive − k₀·G₀′. Products can only be added, so the sign is reversed before and after.
            SetDrive(equation);
            NegateKnown();
            _copies.AddKernelTimes(kernel, cell->G, _copies.Known);
            NegateKnown();

            _copies.SetUp(equation, panel->Width, kernel, _history.SlopeResponse(cell));
            _copies.Factor(equation);
            double step = Step(equation, cell);
            cell->Forget();

            // The error is quadratic in the step: k bends on the scale 1/p of G, and acts on G′ with the strength μ/T.
            double error = step * step * equation.P * equation.Mu / equation.Temperature;
            if (error <= target)
            {
                return error;
            }
        }

        return double.NaN;
    }

    /// <summary>One step of Newton's method. Returns its size.</summary>
    [MethodImpl(AggressiveInlining)]
    private double Step(in ReducedEquation equation, Cell* cell)
    {
        double size = _copies.Correct(cell);
        UpdateKernel(equation, cell);
        return size;
    }

    /// <summary>Sets k and its derivative at the nodes from G.</summary>
    [MethodImpl(AggressiveInlining)]
    private void UpdateKernel(in ReducedEquation equation, Cell* cell)
    {
        for (int triple = 0; triple < _copies.Triples; triple++)
        {
            for (nint slice = 0; slice < Slices; slice++)
            {
                equation.Kernel(Loops<T>.Load(cell->G + triple, slice), out Entries<T> k, out Entries<T> derivative);
                Loops<T>.Store(k, cell->Kernel + triple, slice);
                Loops<T>.Store(derivative, _copies.Derivative + triple, slice);
            }
        }
    }

    /// <summary>Starts the known part of the residual with Drive·1, which only P₀ and the right end see.</summary>
    [MethodImpl(AggressiveInlining)]
    private void SetDrive(in ReducedEquation equation)
    {
        for (int triple = 0; triple < _copies.Triples; triple++)
        {
            Entries<Lanes>* known = _copies.Known + triple;
            T drive = triple < _copies.Diagonals ? equation.Drive : 0;
            for (nint slice = 0; slice < Slices; slice++)
            {
                ((T*)&known->E11)[slice] = drive * ((T*)_tables.TestedOne)[slice];
                ((T*)&known->E12)[slice] = 0;
                ((T*)&known->E21)[slice] = 0;
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void NegateKnown()
    {
        for (nint i = 0; i < 3 * _copies.Triples * Slices; i++)
        {
            ((T*)_copies.Known)[i] *= -1;
        }
    }

    /// <summary>
    /// Continues the last panel's value, slope and curvature to t = (1 + z)·start. The curvature's z²/2 is damped as it
    /// is for the power laws of a plateau, t^−0.395 in C₁₁ and t^−1.395 in C₁₂. For a short step that is as good as any
    /// other guess.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void GuessLater(Panel* panel)
    {
        Panel* last = panel->Previous;

        // This is dx/dz, where x runs from −1 to 1 over the last panel.
        double reach = 2 * (last->Index + 1);
        for (nint slice = 0; slice < Slices; slice++)
        {
            T z = ((T*)_tables.Nodes)[slice] * (1.0 / panel->Index);
            T diagonalBend = z * z / (2 + (1.5 * z));
            T crossBend = z * z / (2 + (2.2 * z));
            for (int triple = 0; triple < _copies.Triples; triple++)
            {
                Entries<Samples>* g = panel->Cell->G + triple;
                Entries<Expansion>* before = last->Triples + triple;
                ((T*)&g->E11)[slice] = Continue(&before->E11, reach, z, diagonalBend);
                ((T*)&g->E12)[slice] = Continue(&before->E12, reach, z, crossBend);
                ((T*)&g->E21)[slice] = Continue(&before->E21, reach, z, crossBend);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static T Continue(Expansion* before, double reach, T z, T bend) =>
        before->AtEnd + (z * (reach * before->SlopeAtEnd)) + (bend * (reach * reach * before->CurvatureAtEnd));
}
