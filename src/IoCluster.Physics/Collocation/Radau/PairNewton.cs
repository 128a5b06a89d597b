using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>Newton's equations for two copies: (a, b, c) = (G₁₁, G₁₂, G₂₁) at the 8 nodes of one panel.</summary>
[SkipLocalsInit]
internal sealed unsafe class PairNewton<T>(Arena arena)
    where T : unmanaged, IRegister<T>
{
    private readonly Tables _tables = Tables.Instance;
    private readonly Workspace* _work = arena.Take<Workspace>();
    private Entries<Block>* _slope;

    /// <summary>At γ = 0, b and c stay 0, and a is the only unknown.</summary>
    private bool _isUncoupled;

    public Entries<Lanes>* Known => &_work->Known;

    public Entries<Lanes>* Derivative => &_work->Derivative;

    private static nint Slices => Loops<T>.Slices;

    /// <summary>
    /// Sets <c>Linear·G = (T/S) A⁻¹ G′ + G + k·G′</c> and <c>Slope</c>, from the first cell's responses.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void SetUp(in ReducedEquation equation, double width, Entries<Block>* kernel, Entries<Block>* slope)
    {
        _slope = slope;
        double friction = equation.DirectFriction / width;
        T diagonal = friction;
        T upper = friction * equation.Gamma;
        T lower = -friction * equation.Gamma;
        var value = (T*)_tables.TestedValue;
        var derivative = (T*)_tables.TestedSlope;
        Entries<Block>* linear = &_work->Linear;
        for (nint i = 0; i < Samples.Count * Slices; i++)
        {
            At(&linear->E11, i) = T.MultiplyAdd(diagonal, derivative[i], At(&kernel->E11, i) + value[i]);
            At(&linear->E12, i) = T.MultiplyAdd(upper, derivative[i], At(&kernel->E12, i));
            At(&linear->E21, i) = T.MultiplyAdd(lower, derivative[i], At(&kernel->E21, i));
        }
    }

    /// <summary>Forms the Jacobian, and eliminates b and c from it.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Factor(in ReducedEquation equation)
    {
        Workspace* w = _work;
        _isUncoupled = equation.Gamma == 0;
        FormJacobian();
        if (!_isUncoupled)
        {
            // The block ac is that of Linear alone.
            Inversion<T>.Invert(_tables.Identity, &w->InverseB, spare: &w->EliminateB, count: 2);
            Loops<T>.Multiply(&w->Ab, &w->InverseB, &w->EliminateB, subtract: false);
            Loops<T>.Multiply(&w->Linear.E12, &w->InverseC, &w->EliminateC, subtract: false);
            Loops<T>.Multiply(&w->EliminateB, &w->Ba, &w->InverseA, subtract: true);
            Loops<T>.Multiply(&w->EliminateC, &w->Ca, &w->InverseA, subtract: true);
        }

        Inversion<T>.Invert(_tables.Identity, &w->InverseA, spare: &w->Ab, count: 1);
    }

    /// <summary>Corrects G once. Returns the size of the correction.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Correct(Cell* cell)
    {
        Workspace* w = _work;
        Entries<Lanes>* r = &w->Residual;
        for (nint i = 0; i < 3 * Slices; i++)
        {
            At(r, i) = At(&w->Known, i);
        }

        Loops<T>.AddKernelTimes(&w->Linear, cell->G, r);
        Loops<T>.AddTimesSlope(cell->Kernel, _slope, r);
        if (!_isUncoupled)
        {
            EliminateCross(w);
        }

        for (nint slice = 0; slice < Slices; slice++)
        {
            T a = Loops<T>.Times(&w->InverseA, &r->E11, slice);
            At(&w->Correction, slice) = a;
            At(&cell->G->E11, slice) -= a;
            At(&w->Squares, slice) = a * a;
        }

        if (!_isUncoupled)
        {
            CorrectCross(cell);
        }

        return PanelSolver.SizeOfCorrection(&w->Squares);
    }

    /// <summary>r_a −= ab·bb⁻¹·r_b + ac·cc⁻¹·r_c, which leaves an equation for a alone.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void EliminateCross(Workspace* w)
    {
        Entries<Lanes>* r = &w->Residual;
        for (nint slice = 0; slice < Slices; slice++)
        {
            T ofB = Loops<T>.Times(&w->EliminateB, &r->E12, slice);
            T ofC = Loops<T>.Times(&w->EliminateC, &r->E21, slice);
            At(&r->E11, slice) -= ofB + ofC;
        }
    }

    /// <summary>δb = bb⁻¹ (r_b − ba·δa), and likewise δc, once the correction δa is known.</summary>
    [MethodImpl(AggressiveInlining)]
    private void CorrectCross(Cell* cell)
    {
        Workspace* w = _work;
        Entries<Lanes>* r = &w->Residual;
        for (nint slice = 0; slice < Slices; slice++)
        {
            At(&r->E12, slice) -= Loops<T>.Times(&w->Ba, &w->Correction, slice);
            At(&r->E21, slice) -= Loops<T>.Times(&w->Ca, &w->Correction, slice);
        }

        for (nint slice = 0; slice < Slices; slice++)
        {
            T b = Loops<T>.Times(&w->InverseB, &r->E12, slice);
            T c = Loops<T>.Times(&w->InverseC, &r->E21, slice);
            At(&cell->G->E12, slice) -= b;
            At(&cell->G->E21, slice) -= c;
            At(&w->Squares, slice) += (b * b) + (c * c);
        }
    }

    /// <summary>
    /// Differentiates the residual Linear·G + k(G)·Slope. The blocks aa, bb and cc go where their inverses will be.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private void FormJacobian()
    {
        Workspace* w = _work;
        Entries<Block>* slope = _slope;
        var derivative = (double*)&w->Derivative;
        for (nint node = 0; node < Lanes.Count; node++)
        {
            T da = derivative[node];
            T db = derivative[Lanes.Count + node];
            T dc = derivative[(2 * Lanes.Count) + node];
            for (nint i = node * Slices; i < (node + 1) * Slices; i++)
            {
                T linear = At(&w->Linear.E11, i);
                T s11 = At(&slope->E11, i);
                T s21 = At(&slope->E21, i);
                At(&w->InverseA, i) = T.MultiplyAdd(s11, da, linear);
                At(&w->Ba, i) = T.MultiplyAdd(At(&slope->E12, i), da, At(&w->Linear.E12, i));
                At(&w->Ca, i) = T.MultiplyAdd(s21, da, At(&w->Linear.E21, i));
                At(&w->Ab, i) = s21 * db;
                At(&w->InverseB, i) = T.MultiplyAdd(s11, db, linear);
                At(&w->InverseC, i) = T.MultiplyAdd(s11, dc, linear);
            }
        }
    }

    /// <summary>One register of the numbers that begin at this address.</summary>
    [MethodImpl(AggressiveInlining)]
    private static ref T At(void* first, nint register) => ref ((T*)first)[register];

    /// <summary>
    /// The Jacobian is in blocks: ab is the derivative of the residual of a by b, and so on. bc and cb vanish.
    /// </summary>
    private struct Workspace
    {
        public Entries<Lanes> Known;
        public Entries<Lanes> Residual;

        /// <summary>dk/dG at the nodes.</summary>
        public Entries<Lanes> Derivative;
        public Lanes Correction, Squares;
        public Entries<Block> Linear;
        public Block Ab;
        public Block Ba;
        public Block Ca;

        /// <summary>bb⁻¹ and cc⁻¹, which are inverted together.</summary>
        public Block InverseB, InverseC;

        /// <summary>ab·bb⁻¹ and ac·cc⁻¹.</summary>
        public Block EliminateB, EliminateC;

        /// <summary>(aa − ab·bb⁻¹·ba − ac·cc⁻¹·ca)⁻¹.</summary>
        public Block InverseA;
    }
}
