using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace IoCluster.Physics.Collocation;

/// <summary>
/// An interval [m h, (m+1) h] of the past. Either it is a panel or lies within one, and G and k are polynomials on it.
/// Or it is subdivided into finer panels, and is known by its moments and its two halves. Each pointer to entries
/// leads to all the triples of a matrix.
/// </summary>
internal unsafe struct Cell
{
    /// <summary>G and k at the nodes, or null if the cell is subdivided.</summary>
    public Entries<Samples>* G, Kernel;

    /// <summary>If this is one of the largest cells that make up a past: the one before it, which is wider.</summary>
    public Cell* Before;

    // What follows is null until it is first needed.
    public Cell* Left, Right;

    /// <summary>The moments of dG/dx and of k.</summary>
    public Entries<Moments>* SlopeMoments, KernelMoments;

    /// <summary>
    /// What G′ or k on this cell does to a polynomial on another: the tested convolution ∫ f(x) g(y). First come the
    /// triples of the lower triangle x + y ≤ 1, which falls in one cell of time, and then those of the upper one, which
    /// falls in the next.
    /// </summary>
    public Entries<Block>* SlopeResponse, KernelResponse;

    public readonly bool IsPolynomial => G != null;

    [MethodImpl(AggressiveInlining)]
    public static Cell* Polynomial(Arena arena, int triples)
    {
        Cell* cell = arena.Take<Cell>();
        *cell = default;
        cell->G = arena.Take<Entries<Samples>>(2 * triples);
        cell->Kernel = cell->G + triples;
        return cell;
    }

    /// <summary>
    /// Adds the panel of this index to a past, and joins every two halves that it completes, as a binary counter
    /// carries. A past is a chain of the largest cells that make it up, and is held by the last of them. Earlier pasts
    /// stay as they were, so the march can go back to them.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Cell* Append(Arena arena, Cell* past, Cell* cell, int index)
    {
        for (; index % 2 == 1; index /= 2)
        {
            Cell* parent = arena.Take<Cell>();
            *parent = default;
            parent->Left = past;
            parent->Right = cell;
            cell = parent;
            past = past->Before;
        }

        cell->Before = past;
        return cell;
    }

    /// <summary>Drops all that was derived from the samples.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Forget() => this = new Cell { G = G, Kernel = Kernel };
}
