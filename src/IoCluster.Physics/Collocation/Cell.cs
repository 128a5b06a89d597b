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

    /// <summary>If this is one of the largest cells that make up a past: the one before it, which is wider.</summary>
    public Cell* Before;
    public bool IsPolynomial;

    // What follows is made when it is first needed.
    public bool HasMoments;
    public Cell* Left;
    public Cell* Right;
    public Response* SlopeResponse;
    public Response* KernelResponse;

    [MethodImpl(AggressiveInlining)]
    public static Cell* New(Arena arena, bool polynomial)
    {
        Cell* cell = arena.Take<Cell>();
        cell->IsPolynomial = polynomial;
        cell->Forget();
        return cell;
    }

    /// <summary>
    /// The past with the panel of this index added, and every pair of halves that it completes joined. A past is named by the
    /// last of the largest cells that make it up. Earlier pasts stay as they were, so that one can go back to them.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static Cell* Append(Arena arena, Cell* past, Cell* cell, int index)
    {
        for (; index % 2 == 1; index /= 2)
        {
            Cell* parent = New(arena, polynomial: false);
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
    public void Forget()
    {
        HasMoments = false;
        Left = Right = null;
        SlopeResponse = KernelResponse = null;
    }
}
