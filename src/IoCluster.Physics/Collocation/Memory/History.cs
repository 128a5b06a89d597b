using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// The memory integral ∫ k(t−s) G′(s) ds over a past that is a binary tree of cells. For t in cell m of width h, it is
/// a sum over the pairs of cells (j for k, l for G′) of the same width: a lower triangle for j + l = m and an upper one
/// for j + l = m − 1. That costs in proportion to m, however long the past.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class History<T, TCopies>(TCopies copies, Arena arena, Arena scratch)
    where T : unmanaged, IRegister<T>
    where TCopies : struct, ICopies
{
    private readonly Tables _tables = Tables.Instance;

    /// <summary>The past in cells of the next panel's width.</summary>
    private readonly Cell** _row = (Cell**)scratch.Take<nint>(March.MaxIndex);

    /// <summary>Holds the sums on the halves of one panel.</summary>
    private readonly Arena _halves = new();

    private readonly Entries<Moments>* _spareMoments = scratch.Take<Entries<Moments>>(2);

    /// <summary>The pairs of cells summed so far.</summary>
    public long Pairs { get; private set; }

    /// <summary>Cuts the past into cells of the width of the panel with this index, and returns the first.</summary>
    [MethodImpl(AggressiveOptimization)]
    public Cell* LayOut(Cell* past, int index)
    {
        // There is one of the largest cells for each set bit of the index. The last belongs to the lowest bit.
        int end = index;
        while (end > 0)
        {
            int lowestBit = end & -end;
            end -= lowestBit;
            FillRow(past, first: end, count: lowestBit);
            past = past->Before;
        }

        return _row[0];
    }

    /// <summary>
    /// Adds the tested memory integral on the panel that <see cref="LayOut"/> prepared. It leaves out the two pairs in
    /// which that panel meets the first cell: they hold the unknowns, and so belong to Newton's method.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public void AddMemory(int index, Entries<Lanes>* tests)
    {
        var sum = new Sum { Tests = tests };
        _halves.Clear();
        Pairs += (2 * index) - 1;
        AddPair(_row[0], _row[index - 1], upper: true, &sum);
        for (int j = 1; j < index; j++)
        {
            AddPair(_row[j], _row[index - j], upper: false, &sum);
            AddPair(_row[j], _row[index - 1 - j], upper: true, &sum);
        }

        if (sum.Halves != null)
        {
            Join(&sum);
        }
    }

    /// <summary>What the cell's k does to a polynomial G.</summary>
    [MethodImpl(AggressiveInlining)]
    public Entries<Block>* KernelResponse(Cell* cell)
    {
        if (cell->KernelResponse == null)
        {
            cell->KernelResponse = Respond(cell, ofKernel: true);
        }

        return cell->KernelResponse;
    }

    /// <summary>What the cell's G′ does to a polynomial k.</summary>
    [MethodImpl(AggressiveInlining)]
    public Entries<Block>* SlopeResponse(Cell* cell)
    {
        if (cell->SlopeResponse == null)
        {
            cell->SlopeResponse = Respond(cell, ofKernel: false);
        }

        return cell->SlopeResponse;
    }

    /// <summary>Halves a cell until it fills so many places of the row. The halves are kept for re-use.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void FillRow(Cell* cell, int first, int count)
    {
        for (; count > 1; cell = cell->Left)
        {
            if (cell->Left == null)
            {
                cell->Left = Restrict(cell, _tables.LeftHalf);
                cell->Right = Restrict(cell, _tables.RightHalf);
            }

            count /= 2;
            FillRow(cell->Right, first + count, count);
        }

        _row[first] = cell;
    }

    /// <summary>Adds one triangle of a pair. If neither cell is a polynomial, both are halved.</summary>
    [MethodImpl(AggressiveInlining)]
    private void AddPair(Cell* kernel, Cell* slope, bool upper, Sum* sum)
    {
        int triangle = upper ? copies.Triples : 0;
        if (slope->IsPolynomial)
        {
            copies.AddKernelTimes(KernelResponse(kernel) + triangle, slope->G, sum->Tests);
        }
        else if (kernel->IsPolynomial)
        {
            copies.AddTimesSlope(kernel->Kernel, SlopeResponse(slope) + triangle, sum->Tests);
        }
        else
        {
            AddHalves(kernel, slope, upper, sum);
        }
    }

    /// <summary>
    /// A triangle is four triangles of half the size, which fall in the two halves of the cell of time.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void AddHalves(Cell* kernel, Cell* slope, bool upper, Sum* sum)
    {
        Pairs += 4;
        if (sum->Halves == null)
        {
            sum->Halves = NewHalves();
        }

        Sum* early = sum->Halves;
        Sum* late = early + 1;
        if (upper)
        {
            AddPair(kernel->Left, slope->Right, upper: true, early);
            AddPair(kernel->Right, slope->Left, upper: true, early);
            AddPair(kernel->Right, slope->Right, upper: false, early);
            AddPair(kernel->Right, slope->Right, upper: true, late);
        }
        else
        {
            AddPair(kernel->Left, slope->Left, upper: false, early);
            AddPair(kernel->Left, slope->Left, upper: true, late);
            AddPair(kernel->Left, slope->Right, upper: false, late);
            AddPair(kernel->Right, slope->Left, upper: false, late);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private Sum* NewHalves()
    {
        Entries<Lanes>* tests = _halves.Take<Entries<Lanes>>(2 * copies.Triples);

        // These are the three entries of each triple, on two halves.
        for (nint i = 0; i < 6 * copies.Triples * Loops<T>.Slices; i++)
        {
            ((T*)tests)[i] = 0;
        }

        Sum* halves = _halves.Take<Sum>(2);
        halves[0] = new Sum { Tests = tests };
        halves[1] = new Sum { Tests = tests + copies.Triples };
        return halves;
    }

    /// <summary>Adds what has been summed on the halves of a cell of time to the tests on the whole.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Join(Sum* sum)
    {
        for (Sum* half = sum->Halves; half < sum->Halves + 2; half++)
        {
            if (half->Halves != null)
            {
                Join(half);
            }
        }

        for (int triple = 0; triple < copies.Triples; triple++)
        {
            Entries<Lanes>* early = sum->Halves[0].Tests + triple;
            Entries<Lanes>* late = sum->Halves[1].Tests + triple;
            Loops<T>.AddJoined(_tables.TestedFromLeft, _tables.TestedFromRight, early, late, sum->Tests + triple);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private Entries<Block>* Respond(Cell* cell, bool ofKernel)
    {
        FindMoments(cell);
        Entries<Moments>* moments = ofKernel ? cell->KernelMoments : cell->SlopeMoments;
        Lanes* table = ofKernel ? _tables.OnSlope : _tables.OnValue;
        double mirrorSign = ofKernel ? -1 : 1;

        // A polynomial has no moments beyond its degree.
        int count = cell->IsPolynomial ? Samples.Count : Moments.Count;
        Entries<Block>* lower = arena.Take<Entries<Block>>(2 * copies.Triples);
        Entries<Block>* upper = lower + copies.Triples;
        for (int triple = 0; triple < copies.Triples; triple++)
        {
            Loops<T>.Respond(table, moments + triple, count, mirrorSign, lower + triple, upper + triple);
        }

        return lower;
    }

    [MethodImpl(AggressiveOptimization)]
    private void FindMoments(Cell* cell)
    {
        if (cell->SlopeMoments != null)
        {
            return;
        }

        Entries<Moments>* slope = arena.Take<Entries<Moments>>(2 * copies.Triples);
        Entries<Moments>* kernel = slope + copies.Triples;
        cell->SlopeMoments = slope;
        cell->KernelMoments = kernel;
        if (cell->IsPolynomial)
        {
            Map(_tables.SlopeMoments, cell->G, slope);
            Map(_tables.ValueMoments, cell->Kernel, kernel);
            return;
        }

        // The moments of dG are integrals, so those of the halves add up. The moments of k are means over the cell.
        FindMoments(cell->Left);
        FindMoments(cell->Right);
        Merge(cell->Left->SlopeMoments, cell->Right->SlopeMoments, weight: 1, slope);
        Merge(cell->Left->KernelMoments, cell->Right->KernelMoments, weight: 0.5, kernel);
    }

    [MethodImpl(AggressiveOptimization)]
    private Cell* Restrict(Cell* whole, Wide* toHalf)
    {
        Cell* half = Cell.Polynomial(arena, copies.Triples);
        Map(toHalf, whole->G, half->G);
        Map(toHalf, whole->Kernel, half->Kernel);
        return half;
    }

    [MethodImpl(AggressiveInlining)]
    private void Map(Wide* map, Entries<Samples>* input, void* output)
    {
        for (int triple = 0; triple < copies.Triples; triple++)
        {
            Loops<T>.Map(map, input + triple, (Entries<Wide>*)output + triple);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Merge(Entries<Moments>* left, Entries<Moments>* right, double weight, Entries<Moments>* whole)
    {
        for (int triple = 0; triple < copies.Triples; triple++)
        {
            Loops<T>.Merge(
                _tables.MomentsFromLeft, left + triple, right + triple, weight, whole + triple, _spareMoments);
        }
    }

    /// <summary>
    /// The memory integral on a cell of time: some of it tested on the whole, and the rest on its halves.
    /// </summary>
    private struct Sum
    {
        public Entries<Lanes>* Tests;
        public Sum* Halves;
    }
}
