namespace IoCluster.Physics.Quench.ShortSteps;

/// <summary>
/// Keeps the past small. Two neighbouring cells become one when the newest rows of C, G, K and M lose little by it.
/// The integrals then change by about the square of that loss, since what is dropped is orthogonal to what is kept.
/// </summary>
internal sealed class Compression(QuenchEquations equations)
{
    /// <summary>C, G, K and M.</summary>
    private const int Functions = 4;

    private readonly int _copies = equations.Copies;

    /// <summary>The <see cref="NewestRow"/> on each cell.</summary>
    private readonly List<double[]> _rows = [];
    private readonly Projection _projection = new();

    private int EntriesPerFunction => _copies * _copies;

    /// <param name="past">The past to compress.</param>
    /// <param name="allowedLoss">The loss that a merger may cause.</param>
    /// <param name="mostCells">Beyond this many, the cells that lose least are merged whatever they lose.</param>
    public Past Compress(Past past, double allowedLoss, int mostCells)
    {
        _rows.Clear();
        _rows.AddRange(past.Edge.Select(NewestRow));

        // The loss for each cell is that of merging it with the next.
        List<double> losses = [.. Enumerable.Range(0, past.Cells.Length - 1).Select(first => Loss(past, first))];
        while (true)
        {
            double least = losses.Min();
            bool isForced = past.Cells.Length > mostCells && double.IsFinite(least);
            bool shouldMerge = least <= allowedLoss || isForced;
            if (!shouldMerge)
            {
                return past;
            }

            int first = losses.IndexOf(least);
            past = Merge(past, first);
            _rows.RemoveAt(first);
            _rows[first] = NewestRow(past.Edge[first]);
            losses.RemoveAt(first);

            // The first cell is the instant t = 0, which never merges. So there is a cell before the merged one.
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
        int size = EntriesPerFunction * Gauss.Count;
        double[] row = new double[Functions * size];
        Span<double> c = row.AsSpan(0, size);
        Span<double> g = row.AsSpan(size, size);
        Span<double> k = row.AsSpan(2 * size, size);
        Span<double> m = row.AsSpan(3 * size, size);
        int at = 0;
        for (int a = 0; a < _copies; a++)
        {
            for (int b = 0; b < _copies; b++)
            {
                for (int j = 0; j < Gauss.Count; j++, at++)
                {
                    c[at] = edge.C[a, 0, b, j];
                    g[at] = edge.G[a, 0, b, j];
                }
            }
        }

        equations.Kernels(c, g, k, m);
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
        double scaleOfG = length * equations.Rate;
        double scaleOfK = 1 / equations.KernelScale;
        double scaleOfM = length / equations.Rate;
        ReadOnlySpan<double> scales = [1, scaleOfG, scaleOfK, scaleOfM];
        _projection.Split(left.Length / length);
        double loss = 0;
        for (int entry = 0; entry < Functions * EntriesPerFunction; entry++)
        {
            ReadOnlySpan<double> onLeft = _rows[first].AsSpan(entry * Gauss.Count, Gauss.Count);
            ReadOnlySpan<double> onRight = _rows[first + 1].AsSpan(entry * Gauss.Count, Gauss.Count);
            loss = Math.Max(loss, scales[entry / EntriesPerFunction] * _projection.Loss(onLeft, onRight));
        }

        return loss;
    }

    /// <summary>The past with this cell and the next merged, first as cells of s and then as cells of t.</summary>
    private Past Merge(Past past, int first)
    {
        int second = first + 1;
        var merged = new Cell(past.Cells[first].Start, past.Cells[second].End);
        _projection.Split(past.Cells[first].Length / merged.Length);
        Tile left = Tile.Of(_copies, (i, j) => _projection.FromLeft(i, j) * Matrix2.Identity);
        Tile right = Tile.Of(_copies, (i, j) => _projection.FromRight(i, j) * Matrix2.Identity);

        // The square of the two cells has an upper corner, where C is the mirror image of the lower one and G is 0.
        Patch upper = Patch.Zero(_copies);
        upper.C.AddProductTransposed(Tile.Identity(_copies), past.Strips[second][first].C);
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

        Patch[] WithMergedColumns(Patch[] patches) => MergeColumns(patches, first, left, right);
        IEnumerable<Patch[]> laterStrips = past.Strips.Skip(second + 1).Select(WithMergedColumns);
        return past with
        {
            Cells = [.. past.Cells[..first], merged, .. past.Cells[(second + 1)..]],
            Strips = [.. past.Strips[..first], strip, .. laterStrips],
            Edge = WithMergedColumns(past.Edge),
        };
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
