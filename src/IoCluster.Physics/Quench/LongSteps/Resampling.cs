namespace IoCluster.Physics.Quench.LongSteps;

/// <summary>
/// Moves a row to another mesh without changing its integrals against smooth functions. Late in a quench the equations
/// magnify a jump of ∫ G dτ from one time to the next a thousandfold, so plain interpolation would not do.
/// </summary>
internal static class Resampling
{
    /// <summary>A cell keeps its two end values, which leaves room for so many Legendre coefficients.</summary>
    private const int Kept = Radau.Degree - 1;

    public static Row Of(Row row, LagMesh from, LagMesh to)
    {
        var values = new Pair[to.Nodes];
        values[0] = row.Values[0];
        for (int cell = 0; cell < to.Cells; cell++)
        {
            double start = to.EdgeAt(cell, row.Time);
            double end = to.EdgeAt(cell + 1, row.Time);
            Span<Pair> nodes = values.AsSpan(Radau.Degree * cell, Radau.Degree + 1);

            // The first node is the end of the cell before. The others begin with the value at this cell's end.
            nodes[1..].Fill(row.ValueAt(from, end));

            // In the row at a corner of the protocol, the first cell has no length yet.
            if (end > start)
            {
                FillInside(nodes, Coefficients(row, from, start, end));
            }
        }

        return new Row(row.Time, values) { Mu = row.Mu };
    }

    /// <summary>The row's first Legendre coefficients between two lags, summed over the old cells there.</summary>
    private static Pair[] Coefficients(Row row, LagMesh from, double start, double end)
    {
        // The coefficient of Pₙ is (2n + 1) ∫₀¹ Pₙ(x) y(x) dx.
        var coefficients = new Pair[Kept];
        double low = start;
        for (int cell = from.Find(start, row.Time, near: 0); low < end; cell++)
        {
            bool isLast = cell == from.Cells - 1;
            double high = isLast ? end : Math.Min(end, from.EdgeAt(cell + 1, row.Time));
            for (int j = 0; j < Gauss.Count; j++)
            {
                double lag = low + ((high - low) * Gauss.Node(j));
                double weight = Gauss.Weight(j) * (high - low) / (end - start);
                Pair weighted = weight * row.ValueAt(from, lag);
                for (int degree = 0; degree < Kept; degree++)
                {
                    double polynomial = NodeRule.Legendre(degree, (lag - start) / (end - start));
                    coefficients[degree] += ((2 * degree) + 1) * polynomial * weighted;
                }
            }

            low = high;
        }

        return coefficients;
    }

    /// <summary>
    /// The polynomial with these coefficients, and with two more that make it meet the two end values.
    /// </summary>
    private static void FillInside(Span<Pair> nodes, Pair[] coefficients)
    {
        // P₇ is −1 at the start and 1 at the end, and P₈ is 1 at both.
        Pair missAtStart = nodes[0] - Sum(coefficients, x: 0);
        Pair missAtEnd = nodes[^1] - Sum(coefficients, x: 1);
        Pair ofP7 = 0.5 * (missAtEnd - missAtStart);
        Pair ofP8 = 0.5 * (missAtEnd + missAtStart);
        Pair[] all = [.. coefficients, ofP7, ofP8];
        for (int j = 1; j < Radau.Degree; j++)
        {
            nodes[j] = Sum(all, Radau.Node(j));
        }
    }

    /// <summary>Σ cₙ Pₙ(x).</summary>
    private static Pair Sum(Pair[] coefficients, double x)
    {
        Pair sum = default;
        for (int degree = 0; degree < coefficients.Length; degree++)
        {
            sum += NodeRule.Legendre(degree, x) * coefficients[degree];
        }

        return sum;
    }
}
