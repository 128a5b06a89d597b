namespace IoCluster.Physics.Collocation;

/// <summary>
/// Where each entry of an n×n matrix is stored. Reversing the order of the copies transposes A, so C and K are symmetric
/// about their other diagonal: entry (a, b) equals entry (n−1−b, n−1−a). That leaves n(n+1)/2 of them.
/// </summary>
internal sealed class GroupLayout
{
    private readonly int[] _slots;

    public GroupLayout(int copies)
    {
        Copies = copies;
        _slots = new int[copies * copies];
        List<(int Row, int Column)> kept = [];
        void Keep(int row, int column, int slot)
        {
            kept.Add((row, column));
            _slots[(row * copies) + column] = slot;
            _slots[((copies - 1 - column) * copies) + copies - 1 - row] = slot;
        }

        for (int row = 0; 2 * row < copies; row++)
        {
            Keep(row, row, slot: 3 * Diagonals++);
            for (int column = row + 1; row + column < copies; column++)
            {
                Keep(row, column, slot: (3 * Triples) + 1);
                Keep(column, row, slot: (3 * Triples++) + 2);
            }
        }

        // In this order, the equations of each column of C need only the columns before it, but for the kernel.
        Unknowns = [.. kept.OrderBy(entry => entry.Column).ThenBy(entry => entry.Row)];
    }

    public int Copies { get; }

    public int Triples { get; }

    public int Diagonals { get; }

    /// <summary>One entry of each two that are equal.</summary>
    public (int Row, int Column)[] Unknowns { get; }

    /// <summary>The place of an entry among all the numbers of the triples. The first triple is C₁₁, C₁₂, C₂₁.</summary>
    public int Slot(int row, int column) => _slots[(row * Copies) + column];
}
