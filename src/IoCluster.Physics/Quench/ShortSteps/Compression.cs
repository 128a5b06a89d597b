namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>
/// Keeps the past small. Two neighbouring cells become one when the newest rows of C, G, K and M lose little by it.
/// The integrals then change by about the square of that loss, since what is dropped is orthogonal to what is kept.
/// </summary>
internal sealed class Compression(QuenchEquations equations)
{
    private readonly int _copies = equations.Copies;
    private readonly List<double[]> _rows = [];
    private readonly Projection _projection = new();

    /// <summary>The entries of C, G, K and M.</summary>
    private int RowEntries => 4 * _copies * _copies;

    /// <param name="past">The past to compress.</param>
    /// <param name="allowedLoss">The loss that a merger may cause.</param>
    /// <param name="mostCells">Beyond this many, the cells that lose least are merged whatever they lose.</param>
    public Past Compress(Past past, double allowedLoss, int mostCells)
    {
        _rows.Clear();
        _rows.AddRange(past.Edge.Select(NewestRow));
        List<double> losses = [.. Enumerable.Range(0, past.Cells.Length - 1).Select(first => Loss(past, first))];
        while (true)
        {
            double least = losses.Min();
            bool isForced = past.Cells.Length > mostCells && double.IsFinite(least);
            if (!(least <= allowedLoss || isForced))
            {
                return past;
            }

            int first = losses.IndexOf(least);
            past = Merge(past, first);
            _rows.RemoveAt(first);
            _rows[first] = NewestRow(past.Edge[first]);
            losses.RemoveAt(first);
            losses[first - 1] = Loss(past, first - 1);
            if (first < losses.Count)
            {
                losses[first] = Loss(past, first);
            }
        }
    }

    /// <summary>C, G, K and M at the present time on one cell: entry after entry, each at the 8 nodes.</summary>
    private double[] NewestRow(Patch edge)
    {
        int size = _copies * _copies * Gauss.Count;
        double[] row = new double[4 * size];
        int at = 0;
        for (int a = 0; a < _copies; a++)
        {
            for (int b = 0; b < _copies; b++)
            {
                for (int j = 0; j < Gauss.Count; j++, at++)
                {
                    row[at] = edge.C[a, 0, b, j];
                    row[size + at] = edge.G[a, 0, b, j];
                }
            }
        }

        equations.Kernels(
            row.AsSpan(0, size), row.AsSpan(size, size), row.AsSpan(2 * size, size), row.AsSpan(3 * size));
        return row;
    }

    /// <summary>What the newest rows lose if this cell and the next are merged, as a pure number.</summary>
    private double Loss(Past past, int first)
    {
        Cell left = past.Cells[first];
        Cell right = past.Cells[first + 1];
        if (left.IsInstant || right.IsInstant)
        {
            return double.PositiveInfinity;
        }

        // G and M are densities in s, so they count with the length of the cell.
        double length = right.End - left.Start;
        ReadOnlySpan<double> scales = [1, length * equations.Rate, 1 / equations.KernelScale, length / equations.Rate];
        _projection.Split(left.Length / length);
        double loss = 0;
        for (int entry = 0; entry < RowEntries; entry++)
        {
            ReadOnlySpan<double> onLeft = _rows[first].AsSpan(entry * Gauss.Count, Gauss.Count);
            ReadOnlySpan<double> onRight = _rows[first + 1].AsSpan(entry * Gauss.Count, Gauss.Count);
            loss = Math.Max(loss, scales[entry / (_copies * _copies)] * _projection.Loss(onLeft, onRight));
        }

        return loss;
    }

    private Past Merge(Past past, int first)
    {
        int second = first + 1;
        var merged = new Cell(past.Cells[first].Start, past.Cells[second].End);
        _projection.Split(past.Cells[first].Length / merged.Length);
        Tile left = Tile.Of(_copies, (i, j) => _projection.FromLeft(i, j) * Matrix2.Identity);
        Tile right = Tile.Of(_copies, (i, j) => _projection.FromRight(i, j) * Matrix2.Identity);

        // The square of the two cells has an upper corner, where C is the mirror image of the lower one and G is 0.
        Patch upper = Patch.Zero(_copies);
        Tile identity = Tile.Of(_copies, (i, j) => (i == j ? 1 : 0) * Matrix2.Identity);
        upper.C.AddProductTransposed(identity, past.Strips[second][first].C);
        Patch[] earlier = MergeColumns([.. past.Strips[first], upper], first, left, right);
        Patch[] later = MergeColumns(past.Strips[second], first, left, right);
        var strip = new Patch[second];
        for (int cell = 0; cell < second; cell++)
        {
            strip[cell] = Patch.Zero(_copies);
            strip[cell].C.AddProduct(left, earlier[cell].C);
            strip[cell].C.AddProduct(right, later[cell].C);
            strip[cell].G.AddProduct(left, earlier[cell].G);
            strip[cell].G.AddProduct(right, later[cell].G);
        }

        IEnumerable<Patch[]> laterStrips =
            past.Strips.Skip(second + 1).Select(row => MergeColumns(row, first, left, right));
        return new Past(
            [.. past.Cells[..first], merged, .. past.Cells[(second + 1)..]],
            [.. past.Strips[..first], strip, .. laterStrips],
            MergeColumns(past.Edge, first, left, right),
            past.Overlap,
            past.MuShift);
    }

    /// <summary>The strip with two of its cells of s merged.</summary>
    private Patch[] MergeColumns(Patch[] strip, int first, Tile left, Tile right)
    {
        Patch merged = Patch.Zero(_copies);
        merged.C.AddProductTransposed(strip[first].C, left);
        merged.C.AddProductTransposed(strip[first + 1].C, right);
        merged.G.AddProductTransposed(strip[first].G, left);
        merged.G.AddProductTransposed(strip[first + 1].G, right);
        return [.. strip.AsSpan(0, first), merged, .. strip.AsSpan(first + 2)];
    }
}
