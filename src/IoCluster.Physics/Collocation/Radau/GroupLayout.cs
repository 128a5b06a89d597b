namespace IoCluster.Physics.Collocation;

/// <summary>
/// Where each entry of an n×n matrix is stored. Reversing the order of the copies transposes A, so C and K are
/// symmetric about their other diagonal: entry (a, b) equals entry (n−1−b, n−1−a). That leaves n(n+1)/2 unknowns.
/// </summary>
/// <remarks>
/// The equation of an unknown is the mean of those of its two entries. Either alone would be right too, but would tie
/// the columns of C together by derivatives, which magnify errors without bound at large γ.
/// </remarks>
internal sealed class GroupLayout
{
    private readonly int[] _slots;

    public GroupLayout(int copies)
    {
        Copies = copies;
        _slots = new int[copies * copies];
        List<(int Row, int Column, int Slot)> unknowns = [];
        void Keep(int row, int column, int slot)
        {
            unknowns.Add((row, column, slot));
            _slots[(row * copies) + column] = slot;
            _slots[((copies - 1 - column) * copies) + copies - 1 - row] = slot;
        }

        // Each unknown above the diagonal shares a triple with its transpose. Those on the diagonal go to the first
        // places of the first triples.
        for (int row = 0; 2 * row < copies; row++)
        {
            Keep(row, row, slot: 3 * Diagonals);
            Diagonals++;
            for (int column = row + 1; row + column < copies; column++)
            {
                Keep(row, column, slot: (3 * Triples) + 1);
                Keep(column, row, slot: (3 * Triples) + 2);
                Triples++;
            }
        }

        // Those on the other diagonal meet the fewest others, so the elimination fills in least if they come first.
        Unknowns = [.. unknowns.OrderByDescending(entry => entry.Row + entry.Column)];
        Products = [.. TermsOfProduct()];
    }

    public int Copies { get; }

    public int Triples { get; }

    public int Diagonals { get; }

    /// <summary>The entries that are solved for: one of each two that are equal.</summary>
    public (int Row, int Column, int Slot)[] Unknowns { get; }

    /// <summary>The terms of a matrix product. The n terms of one entry follow each other.</summary>
    public Product[] Products { get; }

    /// <summary>
    /// The place of an entry among all the numbers of the triples. The first triple is C₁₁, C₁₂, C₂₁.
    /// </summary>
    public int Slot(int row, int column) => _slots[(row * Copies) + column];

    private IEnumerable<Product> TermsOfProduct()
    {
        for (int row = 0; row < Copies; row++)
        {
            for (int column = 0; column < Copies; column++)
            {
                // An entry off the other diagonal has a twin, and each gives half of their common equation.
                double share = row + column == Copies - 1 ? 1 : 0.5;
                for (int inner = 0; inner < Copies; inner++)
                {
                    yield return new Product(Slot(row, column), Slot(row, inner), Slot(inner, column), share);
                }
            }
        }
    }

    /// <summary>sum[Target] += Share · left[Left] · right[Right].</summary>
    internal readonly record struct Product(int Target, int Left, int Right, double Share);
}
