using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// A dyadic interval of the past. It is either a polynomial (a panel, or a part of one) or it is subdivided into finer panels,
/// and then known by its moments and its halves.
/// </summary>
internal unsafe struct Cell
{
    public Entries<Samples> G;
    public Entries<Samples> Kernel;

    /// <summary>The moments of dG/dx.</summary>
    public Entries<Moments> SlopeMoments;
    public Entries<Moments> KernelMoments;

    /// <summary>While this is one of the largest cells that make up the past: the one before it, which is wider.</summary>
    public Cell* Before;

    // What follows is made when it is first needed.
    public Cell* Left;
    public Cell* Right;
    public Response* SlopeResponse;
    public Response* KernelResponse;
    public bool HasMoments;

    public bool IsPolynomial;
}

/// <summary>
/// The past as a binary tree of cells, and the memory integral ∫ k(t−s) G′(s) ds over it. For t in cell m of width h, that is a
/// sum over the pairs of cells (j for k, l for G′) of the same width: a lower triangle for j + l = m and an upper one for
/// j + l = m − 1. It is exact for the piecewise polynomials, and costs in proportion to m, however long the past.
/// </summary>
internal sealed unsafe class History(Arena arena)
{
    private readonly Tables _tables = Tables.Instance;

    /// <summary>The past in cells of the next panel's width.</summary>
    private nint[] _row = new nint[64];

    /// <summary>The pairs of cells summed so far, which is a measure of the work done.</summary>
    public long Pairs { get; private set; }

    /// <summary>The first cell of the row that <see cref="AddMemory"/> summed.</summary>
    public Cell* First => (Cell*)_row[0];

    public void Clear() => Pairs = 0;

    [MethodImpl(AggressiveInlining)]
    public Cell* NewCell(bool polynomial)
    {
        Cell* cell = arena.Take<Cell>();
        cell->Left = cell->Right = null;
        cell->SlopeResponse = cell->KernelResponse = null;
        (cell->HasMoments, cell->IsPolynomial) = (false, polynomial);
        return cell;
    }

    /// <summary>
    /// The past with the panel of this index added, and every pair of halves that it completes joined. A past is named by the
    /// last of the largest cells that make it up. Earlier pasts stay as they were, so that one can go back to them.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public Cell* Append(Cell* past, Cell* cell, int index)
    {
        for (; index % 2 == 1; index /= 2)
        {
            Cell* parent = NewCell(polynomial: false);
            parent->Left = past;
            parent->Right = cell;
            cell = parent;
            past = past->Before;
        }

        cell->Before = past;
        return cell;
    }

    /// <summary>
    /// Adds the tested memory integral on the panel with this index, but for the two pairs in which that panel itself meets
    /// <see cref="First"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddMemory(Cell* past, int index, Entries<Lanes>* sum)
    {
        if (_row.Length < index)
        {
            _row = new nint[2 * index];
        }

        // There is one of the largest cells for each set bit of the index.
        for (int end = index; end > 0; end &= end - 1, past = past->Before)
        {
            FillRow(past, end & (end - 1), end & -end);
        }

        for (int j = 0; j < index; j++)
        {
            AddPair((Cell*)_row[j], (Cell*)_row[index - 1 - j], upper: true, sum);
            if (j > 0)
            {
                AddPair((Cell*)_row[j], (Cell*)_row[index - j], upper: false, sum);
            }
        }
    }

    /// <summary>What the cell's k does to a polynomial G.</summary>
    [MethodImpl(AggressiveInlining)]
    public Response* KernelResponse(Cell* cell) => cell->KernelResponse != null
        ? cell->KernelResponse
        : cell->KernelResponse = Respond(cell, &cell->KernelMoments, _tables.OnSlope, -1);

    /// <summary>What the cell's G′ does to a polynomial k.</summary>
    [MethodImpl(AggressiveInlining)]
    public Response* SlopeResponse(Cell* cell) => cell->SlopeResponse != null
        ? cell->SlopeResponse
        : cell->SlopeResponse = Respond(cell, &cell->SlopeMoments, _tables.OnValue, 1);

    [MethodImpl(AggressiveOptimization)]
    private void FillRow(Cell* cell, int first, int count)
    {
        if (count == 1)
        {
            _row[first] = (nint)cell;
            return;
        }

        if (cell->Left == null)
        {
            cell->Left = Half(cell, _tables.LeftHalf, right: false);
            cell->Right = Half(cell, _tables.RightHalf, right: true);
        }

        FillRow(cell->Left, first, count / 2);
        FillRow(cell->Right, first + (count / 2), count / 2);
    }

    [MethodImpl(AggressiveOptimization)]
    private void AddPair(Cell* kernel, Cell* slope, bool upper, Entries<Lanes>* sum)
    {
        Pairs++;
        if (slope->IsPolynomial)
        {
            Response* response = KernelResponse(kernel);
            Kernels.AddKernelTimes(upper ? &response->Upper : &response->Lower, &slope->G, sum);
        }
        else if (kernel->IsPolynomial)
        {
            Response* response = SlopeResponse(slope);
            Kernels.AddTimesSlope(&kernel->Kernel, upper ? &response->Upper : &response->Lower, sum);
        }
        else
        {
            AddHalves(kernel, slope, upper, sum);
        }
    }

    /// <summary>A triangle is four triangles of half the size, which fall in the two halves of the cell of time.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void AddHalves(Cell* kernel, Cell* slope, bool upper, Entries<Lanes>* sum)
    {
        Entries<Lanes> early = default, late = default;
        if (upper)
        {
            AddPair(kernel->Left, slope->Right, upper: true, &early);
            AddPair(kernel->Right, slope->Left, upper: true, &early);
            AddPair(kernel->Right, slope->Right, upper: false, &early);
            AddPair(kernel->Right, slope->Right, upper: true, &late);
        }
        else
        {
            AddPair(kernel->Left, slope->Left, upper: false, &early);
            AddPair(kernel->Left, slope->Left, upper: true, &late);
            AddPair(kernel->Left, slope->Right, upper: false, &late);
            AddPair(kernel->Right, slope->Left, upper: false, &late);
        }

        Kernels.AddMapped(_tables.TestedFromLeft, &early, sum);
        Kernels.AddMapped(_tables.TestedFromRight, &late, sum);
    }

    [MethodImpl(AggressiveOptimization)]
    private Response* Respond(Cell* cell, Entries<Moments>* moments, Lanes* table, double mirrorSign)
    {
        FindMoments(cell);
        Response* response = arena.Take<Response>();

        // A polynomial has no moments beyond its degree.
        int pairs = cell->IsPolynomial ? (Tables.Degree / 2) + 1 : Moments.Count / 2;
        Kernels.Respond(table, moments, pairs, mirrorSign * _tables.UpperSigns, response);
        return response;
    }

    [MethodImpl(AggressiveOptimization)]
    private void FindMoments(Cell* cell)
    {
        if (cell->HasMoments)
        {
            return;
        }

        cell->HasMoments = true;
        if (cell->IsPolynomial)
        {
            Kernels.FindMoments(_tables.SlopeMoments, &cell->G, &cell->SlopeMoments);
            Kernels.FindMoments(_tables.ValueMoments, &cell->Kernel, &cell->KernelMoments);
            return;
        }

        FindMoments(cell->Left);
        FindMoments(cell->Right);

        // dG is a measure and adds up. The moments of k are means.
        Merge(&cell->Left->SlopeMoments, &cell->Right->SlopeMoments, 1, &cell->SlopeMoments);
        Merge(&cell->Left->KernelMoments, &cell->Right->KernelMoments, 0.5, &cell->KernelMoments);
    }

    [MethodImpl(AggressiveInlining)]
    private void Merge(Entries<Moments>* left, Entries<Moments>* right, double weight, Entries<Moments>* whole)
    {
        Kernels.Merge(_tables.MomentsFromLeft, &left->E11, &right->E11, weight, &whole->E11);
        Kernels.Merge(_tables.MomentsFromLeft, &left->E12, &right->E12, weight, &whole->E12);
        Kernels.Merge(_tables.MomentsFromLeft, &left->E21, &right->E21, weight, &whole->E21);
    }

    [MethodImpl(AggressiveOptimization)]
    private Cell* Half(Cell* whole, Block* restriction, bool right)
    {
        Cell* half = NewCell(polynomial: true);
        Restrict(&whole->G, restriction, right, &half->G);
        Restrict(&whole->Kernel, restriction, right, &half->Kernel);
        return half;
    }

    [MethodImpl(AggressiveInlining)]
    private static void Restrict(Entries<Samples>* whole, Block* restriction, bool right, Entries<Samples>* half)
    {
        const int Middle = 3;
        Kernels.Apply(restriction, whole, &half->E11.Nodes, &half->E12.Nodes, &half->E21.Nodes);
        half->E11.Start = right ? whole->E11.Nodes[Middle] : whole->E11.Start;
        half->E12.Start = right ? whole->E12.Nodes[Middle] : whole->E12.Start;
        half->E21.Start = right ? whole->E21.Nodes[Middle] : whole->E21.Start;
    }
}
