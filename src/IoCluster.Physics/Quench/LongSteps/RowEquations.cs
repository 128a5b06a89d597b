using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>
/// The equations for a new row, as a list of residuals with their derivatives. The unknowns are the entries of C
/// and G, node after node, and then the multipliers. At a node that moves with the speed v = dτ/dt,
/// <code>
/// ∂C/∂t at fixed t′ = dC/dt at the node + (1 − v) ∂C/∂τ
/// </code>
/// and that must be the slope that <see cref="QuenchEquations"/> gives. The same holds for G.
/// </summary>
internal sealed class RowEquations(QuenchEquations equations)
{
    private readonly RowIntegrals _integrals = new(equations);
    private readonly int _copies = equations.Copies;

    /// <summary>
    /// The change of a matrix when one of its unknowns rises by 1. Uncoupled copies have a single one.
    /// </summary>
    private readonly Matrix2[] _units = equations.Copies == 1
        ? [Matrix2.Identity]
        : [new(1, 0, 0, 0), new(0, 1, 0, 0), new(0, 0, 1, 0), new(0, 0, 0, 1)];

    /// <summary>The same for μ, which is diagonal.</summary>
    private readonly Matrix2[] _muUnits =
        equations.Copies == 1 ? [Matrix2.Identity] : [new(1, 0, 0, 0), new(0, 0, 0, 1)];

    /// <summary>The unknowns at a node: those of C, and then those of G.</summary>
    private int PerNode => 2 * _units.Length;

    /// <summary>The number of unknowns.</summary>
    public static int Count(int copies, int cells)
    {
        int perNode = 2 * copies * copies;
        int nodes = (Radau.Degree * cells) + 1;
        return (perNode * nodes) + copies;
    }

    /// <summary>Writes the residuals of the unknown row.</summary>
    public void Residuals(OpenStep step, Span<double> residuals, Action? pulse)
    {
        Frame frame = step.Frame;
        Row row = frame.Newest;
        Corner bath = equations.Protocol.At(row.Time);
        pulse?.Invoke();
        _integrals.Begin(step);
        for (int node = 0; node < frame.Mesh.Nodes; node++)
        {
            Pair value = row.Values[node];
            Pair memory = _integrals.At(node, influences: []);
            Pair slope = Slope(bath, row.Mu, memory, value);

            // The rate is ∂/∂t at fixed t′: d/dt at the node + (1 − v) ∂/∂τ.
            Pair rate = frame.Rate(node);
            int first = Radau.Degree * LagMesh.CellOf(node);
            for (int other = first; other <= first + Radau.Degree; other++)
            {
                rate += LagWeight(frame, node, other) * (row.Values[other] - value);
            }

            if (node == 0)
            {
                Pair miss = value - new Pair(Matrix2.Identity, Matrix2.Mobility(bath.Gamma));

                // The noise adds T to the slope of C₁₁(t,t) and C₂₂(t,t), and the sum must be 0.
                Matrix2 growth = slope.C + (bath.Temperature * Matrix2.Identity);
                WriteDiagonal(miss, rate, growth, residuals[Place(frame, 0)..], residuals[^_copies..]);
            }
            else
            {
                Write(rate - slope, residuals[Place(frame, node)..]);
            }
        }
    }

    /// <summary>Fills the matrix with the derivatives of the residuals.</summary>
    public void Linearise(OpenStep step, LinearSystem jacobian, Action? pulse)
    {
        Frame frame = step.Frame;
        Row row = frame.Newest;
        var influences = new Influence[frame.Mesh.Nodes];
        Pair[] factors = Array.ConvertAll(row.Values, KernelFactors);
        _integrals.Begin(step);
        jacobian.Reset(Count(_copies, frame.Mesh.Cells));
        for (int node = 0; node < influences.Length; node++)
        {
            pulse?.Invoke();
            _integrals.At(node, influences);
            LineariseNode(frame, node, influences, factors, jacobian);
        }
    }

    /// <summary>Takes a solution of the linear equations off the row. Returns its size, as a pure number.</summary>
    public double Correct(Frame frame, ReadOnlySpan<double> correction)
    {
        Row row = frame.Newest;
        double size = 0;
        for (int node = 0; node < row.Values.Length; node++)
        {
            ReadOnlySpan<double> entries = correction[Place(frame, node)..];
            var change = new Pair(Assemble(_units, entries), Assemble(_units, entries[_units.Length..]));
            row.Values[node] -= change;
            double length = frame.Mesh.Length(LagMesh.CellOf(node), row.Time);
            size = Math.Max(size, change.Size(equations.Rate * length));
        }

        row.Mu -= Assemble(_muUnits, correction[^_copies..]);
        return size;
    }

    /// <summary>
    /// dK = f″(C) ∘ dC and dM = f‴(C) ∘ G ∘ dC + f″(C) ∘ dG. These are the two factors of dC, for K and for M.
    /// </summary>
    private Pair KernelFactors(Pair value)
    {
        Matrix2 second = equations.Derivative(value.C, order: 2);
        Matrix2 third = equations.Derivative(value.C, order: 3);
        return new Pair(second, Matrix2.Entrywise(third, value.G));
    }

    /// <summary>The matrix whose unknowns have these values.</summary>
    private Matrix2 Assemble(Matrix2[] units, ReadOnlySpan<double> entries)
    {
        Matrix2 sum = default;
        for (int k = 0; k < units.Length; k++)
        {
            sum += entries[k] * units[k];
        }

        return equations.IsSymmetric ? QuenchEquations.Symmetrised(sum) : sum;
    }

    [MethodImpl(AggressiveInlining)]
    private static Pair Slope(Corner bath, Matrix2 mu, Pair memory, Pair value) =>
        new(QuenchEquations.Slope(bath, mu, memory.C, value.C), QuenchEquations.Slope(bath, mu, memory.G, value.G));

    /// <summary>The weight of another node of the same cell in (1 − v) ∂/∂τ. The diagonal has no such term.</summary>
    private static double LagWeight(Frame frame, int node, int other)
    {
        int cell = LagMesh.CellOf(node);
        int first = Radau.Degree * cell;
        bool keepsItsTimes = frame.Mesh.Edges[cell].Speed == 1;
        bool isInCell = other >= first && other <= first + Radau.Degree;
        if (node == 0 || keepsItsTimes || !isInCell)
        {
            return 0;
        }

        double derivative = Radau.Rule.Slope(node - first, other - first) / frame.Mesh.Length(cell, frame.End);
        return (1 - frame.Mesh.SpeedOf(node)) * derivative;
    }

    /// <summary>
    /// Where a node's unknowns and residuals begin. The longest lag comes first: G does not depend on longer lags than
    /// its own, so half of the elimination then has nothing to do.
    /// </summary>
    private int Place(Frame frame, int node) => PerNode * (frame.Mesh.Nodes - 1 - node);

    /// <summary>The derivatives of the residuals at one node.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void LineariseNode(Frame frame, int node, Influence[] influences, Pair[] factors, LinearSystem jacobian)
    {
        Row row = frame.Newest;
        Corner bath = equations.Protocol.At(row.Time);
        int newest = frame.Rows.Length - 1;
        int first = Place(frame, node);
        int column = 0;
        for (int other = influences.Length - 1; other >= 0; other--)
        {
            // The node's own value enters directly and through d/dt. Those of its cell also enter through ∂/∂τ.
            double own = other == node ? 1 : 0;
            double timeWeight = other == node ? frame.Times.Slope(newest, newest) : 0;
            double rateWeight = LagWeight(frame, node, other) + timeWeight;
            ref Influence by = ref influences[other];

            // Here an entry of C at the other node rises by 1.
            foreach (Matrix2 unit in _units)
            {
                Matrix2 dK = Matrix2.Entrywise(factors[other].C, unit);
                Matrix2 dM = Matrix2.Entrywise(factors[other].G, unit);
                Matrix2 dH = (dM * by.HByM) + (dK * by.HByK) + (by.Later * unit) + (by.HByC * unit.Transposed);
                Matrix2 dJ = dM * by.JByM;
                Pair dSlope = Slope(bath, row.Mu, new Pair(dH, dJ), new Pair(own * unit, default));
                var dValue = new Pair(unit, default);
                Enter(jacobian, first, column++, own * dValue, rateWeight * dValue, dSlope);
            }

            // Here an entry of G does.
            foreach (Matrix2 unit in _units)
            {
                Matrix2 dM = Matrix2.Entrywise(factors[other].C, unit);
                Matrix2 dH = (dM * by.HByM) + (by.HByG * unit.Transposed);
                Matrix2 dJ = (dM * by.JByM) + (by.Later * unit);
                Pair dSlope = Slope(bath, row.Mu, new Pair(dH, dJ), new Pair(default, own * unit));
                var dValue = new Pair(default, unit);
                Enter(jacobian, first, column++, own * dValue, rateWeight * dValue, dSlope);
            }
        }

        // Here a multiplier does, which enters through −Aμ alone.
        foreach (Matrix2 unit in _muUnits)
        {
            Pair dSlope = Slope(bath, mu: unit, memory: default, row.Values[node]);
            Enter(jacobian, first, column++, value: default, rate: default, dSlope);
        }
    }

    /// <summary>Enters what these changes do to the residuals of a node in a column of the matrix.</summary>
    [MethodImpl(AggressiveOptimization)]
    [SkipLocalsInit]
    private void Enter(LinearSystem jacobian, int first, int column, in Pair value, in Pair rate, in Pair slope)
    {
        Span<double> entries = stackalloc double[8];
        Span<double> spheres = stackalloc double[2];

        // The diagonal is the last node, and only the multipliers come after it.
        bool isDiagonal = first + PerNode + _copies == jacobian.Size;
        if (isDiagonal)
        {
            WriteDiagonal(value, rate, slope.C, entries, spheres);
            for (int copy = 0; copy < _copies; copy++)
            {
                jacobian[jacobian.Size - _copies + copy, column] = spheres[copy];
            }
        }
        else
        {
            Write(rate - slope, entries);
        }

        for (int k = 0; k < PerNode; k++)
        {
            jacobian[first + k, column] = entries[k];
        }
    }

    /// <summary>
    /// The residuals on the diagonal. There G is A, and C is symmetric with C₁₁ = C₂₂ = 1. q follows its own equation,
    /// and the multipliers keep the spheres from growing.
    /// </summary>
    private void WriteDiagonal(Pair miss, Pair rate, Matrix2 growth, Span<double> entries, Span<double> spheres)
    {
        double missOfOverlap = rate.C.M12 - (growth.M12 + growth.M21);
        double asymmetry = miss.C.M21 - miss.C.M12;
        var missOfC = new Matrix2(miss.C.M11, missOfOverlap, asymmetry, miss.C.M22);
        Write(miss with { C = missOfC }, entries);
        spheres[0] = growth.M11;
        if (_copies == 2)
        {
            spheres[1] = growth.M22;
        }
    }

    /// <summary>Writes the entries of a pair in the order of a node's unknowns.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Write(Pair pair, Span<double> entries)
    {
        (Matrix2 c, Matrix2 g) = pair;
        ReadOnlySpan<double> kept =
            _copies == 1 ? [c.M11, g.M11] : [c.M11, c.M12, c.M21, c.M22, g.M11, g.M12, g.M21, g.M22];
        kept.CopyTo(entries);
    }
}
