using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// Newton's equations for any number of copies. The Jacobian has an 8×8 block for each two unknown entries of G, and is
/// solved by Gauss's elimination, a block at a time.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class GroupNewton<T>
    where T : unmanaged, IRegister<T>
{
    private readonly GroupLayout _layout;
    private readonly int _count;

    /// <summary>For each unknown, its slot in the triples.</summary>
    private readonly int[] _slots;

    /// <summary>For each slot, its unknown.</summary>
    private readonly int[] _unknowns;

    /// <summary>
    /// The rows of blocks. <see cref="Factor"/> leaves the inverted pivots on the diagonal, and below it the factors by
    /// which earlier rows were subtracted.
    /// </summary>
    private readonly Block*[] _jacobian;

    /// <summary>Many blocks stay 0, and are passed over.</summary>
    private readonly bool[,] _isFilled;

    private readonly Block* _spare;
    private readonly Lanes* _correction;

    public GroupNewton(GroupLayout layout, Arena scratch)
    {
        _layout = layout;
        _count = layout.Unknowns.Length;
        _slots = [.. layout.Unknowns.Select(entry => entry.Slot)];
        _unknowns = [.. Enumerable.Range(0, 3 * layout.Triples).Select(slot => Array.IndexOf(_slots, slot))];
        _isFilled = new bool[_count, _count];
        _jacobian = new Block*[_count];
        for (int row = 0; row < _count; row++)
        {
            _jacobian[row] = scratch.Take<Block>(_count);
        }

        _spare = scratch.Take<Block>(2);
        _correction = scratch.Take<Lanes>(_count);
        Linear = scratch.Take<Block>(3 * layout.Triples);
    }

    public Block* Linear { get; }

    public Block* Slope { get; private set; }

    private static nint Slices => Loops<T>.Slices;

    /// <summary>
    /// Sets <c>Linear·G = (T/S) A⁻¹ G′ + G + k·G′</c> and <c>Slope</c>, from the first cell's responses.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void SetUp(in ReducedEquation equation, double width, Block* kernel, Block* slope)
    {
        Slope = slope;
        var value = (T*)Tables.Instance.TestedValue;
        var derivative = (T*)Tables.Instance.TestedSlope;
        foreach ((int row, int column, int slot) in _layout.Unknowns)
        {
            T friction = equation.Friction * equation.Coupling.InverseAt(row, column) / width;
            for (nint i = 0; i < Samples.Count * Slices; i++)
            {
                T memory = ((T*)(kernel + slot))[i];
                T rest = row == column ? memory + value[i] : memory;
                ((T*)(Linear + slot))[i] = T.MultiplyAdd(friction, derivative[i], rest);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void Factor(Lanes* derivative)
    {
        FormJacobian(derivative);
        for (int pivot = 0; pivot < _count; pivot++)
        {
            Invert(_jacobian[pivot] + pivot);
            for (int row = pivot + 1; row < _count; row++)
            {
                if (_isFilled[row, pivot])
                {
                    Eliminate(row, pivot);
                }
            }
        }
    }

    /// <summary>Subtracts from G the correction that cancels this residual, and returns its size.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double Correct(Lanes* residual, Samples* g)
    {
        // The residual is first taken through the elimination, and then the rows are solved from the last one up.
        for (int row = 0; row < _count; row++)
        {
            for (int column = 0; column < row; column++)
            {
                Subtract(row, column, residual + _slots[column], residual);
            }
        }

        Lanes squares = default;
        for (int row = _count - 1; row >= 0; row--)
        {
            for (int column = _count - 1; column > row; column--)
            {
                Subtract(row, column, _correction + column, residual);
            }

            for (nint slice = 0; slice < Slices; slice++)
            {
                T correction = Loops<T>.Times(_jacobian[row] + row, residual + _slots[row], slice);
                ((T*)(_correction + row))[slice] = correction;
                ((T*)(g + _slots[row]))[slice] -= correction;
                ((T*)&squares)[slice] += correction * correction;
            }
        }

        return PanelSolver.SizeOfCorrection(&squares);
    }

    /// <summary>The residual of entry ab is Σ_c (Linear_ac·G_cb + k_ac·Slope_cb).</summary>
    [MethodImpl(AggressiveOptimization)]
    private void FormJacobian(Lanes* derivative)
    {
        Array.Clear(_isFilled);
        foreach ((int target, int left, int right, double share) in _layout.Products)
        {
            var byRight = (T*)Filled(_unknowns[target], _unknowns[right]);
            var byLeft = (T*)Filled(_unknowns[target], _unknowns[left]);
            for (nint node = 0; node < Lanes.Count; node++)
            {
                T weight = share * derivative[left][(int)node];
                for (nint i = node * Slices; i < (node + 1) * Slices; i++)
                {
                    byRight[i] = T.MultiplyAdd(((T*)(Linear + left))[i], share, byRight[i]);
                    byLeft[i] = T.MultiplyAdd(((T*)(Slope + right))[i], weight, byLeft[i]);
                }
            }
        }
    }

    /// <summary>
    /// With an odd number of copies the friction is up to γ times the other terms. Its inverse then loses that factor
    /// in accuracy, and the elimination does so again. One step of X → 2X − X·block·X wins the first loss back.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void Invert(Block* block)
    {
        Block* inverse = _spare;
        Block* nearlyOne = _spare + 1;
        *inverse = *block;
        Inversion<T>.Invert(Tables.Instance.Identity, inverse, spare: nearlyOne, count: 1);
        Loops<T>.Multiply(block, inverse, nearlyOne, subtract: false);
        for (nint i = 0; i < Lanes.Count * Slices; i++)
        {
            ((T*)block)[i] = 2 * ((T*)inverse)[i];
        }

        Loops<T>.Multiply(inverse, nearlyOne, block, subtract: true);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Eliminate(int row, int pivot)
    {
        Block* factor = _jacobian[row] + pivot;
        *_spare = *factor;
        Loops<T>.Multiply(_spare, _jacobian[pivot] + pivot, factor, subtract: false);
        for (int column = pivot + 1; column < _count; column++)
        {
            if (_isFilled[pivot, column])
            {
                Loops<T>.Multiply(factor, _jacobian[pivot] + column, Filled(row, column), subtract: true);
            }
        }
    }

    /// <summary>Subtracts a block of the Jacobian times a vector from that row of the residual.</summary>
    [MethodImpl(AggressiveInlining)]
    private void Subtract(int row, int column, Lanes* vector, Lanes* residual)
    {
        if (!_isFilled[row, column])
        {
            return;
        }

        for (nint slice = 0; slice < Slices; slice++)
        {
            ((T*)(residual + _slots[row]))[slice] -= Loops<T>.Times(_jacobian[row] + column, vector, slice);
        }
    }

    /// <summary>A block to add to, which is cleared if it is the first time.</summary>
    [MethodImpl(AggressiveInlining)]
    private Block* Filled(int row, int column)
    {
        Block* block = _jacobian[row] + column;
        if (_isFilled[row, column])
        {
            return block;
        }

        for (nint i = 0; i < Lanes.Count * Slices; i++)
        {
            ((T*)block)[i] = 0;
        }

        _isFilled[row, column] = true;
        return block;
    }
}
