using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static IoCluster.Physics.Collocation.Kernels;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Solves the tested equation on one panel for the 24 values of G at its nodes. The panel's own G and k(G) enter the memory
/// only where they meet the first cell of the past, so the residual is <c>Known + Linear·G + k(G)·Slope</c>.
/// </summary>
internal unsafe struct Newton
{
    /// <summary>A sound panel takes two to four. One that needs more than this is better halved.</summary>
    private const int MaxIterations = 12;

    /// <summary>The Jacobian is renewed when an iteration gains less than this factor.</summary>
    private const double SlowRate = 0.03;

    /// <summary>The part of the tested residual that does not depend on the panel.</summary>
    public Entries<Lanes> Known;

    /// <summary>dk/dG at the nodes.</summary>
    public Entries<Lanes> Derivative;

    private Entries<Block> _linear;
    private Entries<Lanes> _residual;

    // The Jacobian for (a, b, c) = (G₁₁, G₁₂, G₂₁). Its bc and cb blocks vanish, so b and c are eliminated one by one.
    private Block _ab, _ba, _ca, _inverseB, _inverseC, _eliminateB, _eliminateC, _inverseA;

    /// <summary>Sets <c>Linear·G = (T/S) A⁻¹ G′ + G + k·G′</c>, with k from the first cell.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void SetLinear(Tables tables, in ReducedEquation equation, double width, Entries<Block>* kernel)
    {
        double friction = equation.Friction / width;
        Lanes diagonal = friction, upper = friction * equation.Gamma, lower = -friction * equation.Gamma;
        for (int i = 0; i < Block.Columns; i++)
        {
            Lanes slope = (*tables.TestedSlope)[i];
            _linear.E11[i] = Lanes.MultiplyAdd(diagonal, slope, kernel->E11[i] + (*tables.TestedValue)[i]);
            _linear.E12[i] = Lanes.MultiplyAdd(upper, slope, kernel->E12[i]);
            _linear.E21[i] = Lanes.MultiplyAdd(lower, slope, kernel->E21[i]);
        }
    }

    /// <summary>
    /// Improves the guess in the cell until its error is below the target, and returns that error. It is NaN if the iteration
    /// does not converge.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public double Solve(Tables tables, in ReducedEquation equation, Entries<Block>* slope, Cell* cell, double target)
    {
        var self = (Newton*)Unsafe.AsPointer(ref this);
        Factor(self, tables, slope);
        double previous = 0;
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            double step = Step(self, equation, slope, cell);

            // The first step converges quadratically, and the later ones, with the old Jacobian, at twice its rate.
            double rate = iteration == 0 ? 1 : 2 * step / previous;
            double error = step * Math.Min(rate, 1);
            if (error <= target)
            {
                return error;
            }

            if (iteration > 0 && !(rate < SlowRate))
            {
                if (!(step < previous))
                {
                    break;
                }

                Factor(self, tables, slope);
            }

            previous = step;
        }

        return double.NaN;
    }

    [MethodImpl(AggressiveOptimization)]
    public static void Factor(Newton* self, Tables tables, Entries<Block>* slope)
    {
        for (int i = 0; i < Lanes.Count; i++)
        {
            Lanes da = ((double*)&self->Derivative.E11)[i], db = ((double*)&self->Derivative.E12)[i];
            Lanes dc = ((double*)&self->Derivative.E21)[i];
            self->_inverseA[i] = Lanes.MultiplyAdd(slope->E11[i], da, self->_linear.E11[i]);
            self->_inverseB[i] = Lanes.MultiplyAdd(slope->E11[i], db, self->_linear.E11[i]);
            self->_inverseC[i] = Lanes.MultiplyAdd(slope->E11[i], dc, self->_linear.E11[i]);
            self->_ab[i] = slope->E21[i] * db;
            self->_ba[i] = Lanes.MultiplyAdd(slope->E12[i], da, self->_linear.E12[i]);
            self->_ca[i] = Lanes.MultiplyAdd(slope->E21[i], da, self->_linear.E21[i]);
        }

        Invert(tables.Identity, &self->_inverseB);
        Invert(tables.Identity, &self->_inverseC);
        for (int i = 0; i < Lanes.Count; i++)
        {
            self->_eliminateB[i] = Times(&self->_ab, (Lanes*)&self->_inverseB + i);
            self->_eliminateC[i] = Times(&self->_linear.E12, (Lanes*)&self->_inverseC + i);
        }

        for (int i = 0; i < Lanes.Count; i++)
        {
            self->_inverseA[i] -= Times(&self->_eliminateB, (Lanes*)&self->_ba + i) + Times(&self->_eliminateC, (Lanes*)&self->_ca + i);
        }

        Invert(tables.Identity, &self->_inverseA);
    }

    /// <summary>One correction of G and k. Returns its size.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static double Step(Newton* self, in ReducedEquation equation, Entries<Block>* slope, Cell* cell)
    {
        Entries<Lanes>* r = &self->_residual;
        (r->E11, r->E12, r->E21) = (self->Known.E11, self->Known.E12, self->Known.E21);
        AddKernelTimes(&self->_linear, &cell->G, r);
        AddTimesSlope(&cell->Kernel, slope, r);

        r->E11 -= Times(&self->_eliminateB, &r->E12) + Times(&self->_eliminateC, &r->E21);
        Lanes a = r->E11 = Times(&self->_inverseA, &r->E11);
        r->E12 -= Times(&self->_ba, &r->E11);
        r->E21 -= Times(&self->_ca, &r->E11);
        Lanes b = Times(&self->_inverseB, &r->E12);
        Lanes c = Times(&self->_inverseC, &r->E21);

        cell->G.E11.Nodes -= a;
        cell->G.E12.Nodes -= b;
        cell->G.E21.Nodes -= c;
        equation.Kernel(cell->G, ref cell->Kernel, ref self->Derivative);
        return (a.Abs() + b.Abs() + c.Abs()).Max();
    }
}
