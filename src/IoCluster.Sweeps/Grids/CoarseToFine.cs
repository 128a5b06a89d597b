using System.Numerics;

namespace IoCluster.Sweeps.Grids;

/// <summary>
/// The order in which a sweep's points are handed out. The rows are cut into tiles, and each tile lies between those
/// before it, so that the rows that are done at any moment are spread over the whole map.
/// </summary>
internal static class CoarseToFine
{
    /// <summary>With this many tiles, a few percent of them show the whole.</summary>
    private const int WantedTiles = 1024;

    /// <summary>A huge grid gets more tiles than that, so that its first minutes are spread too.</summary>
    private const int LongestTile = 1 << 16;

    /// <summary>The bases of a Halton sequence, whose first points already fill a box evenly.</summary>
    private static readonly int[] Primes = [2, 3, 5, 7, 11, 13, 17, 19];

    /// <summary>Every point, with each tile after the baselines that it needs. Only a baseline is repeated.</summary>
    public static IEnumerable<Stretch> Order(PointSet points)
    {
        foreach (Stretch tile in Tiles(points.Shape))
        {
            Stretch rows = Stretch.Of(points.Hidden + tile.First, tile.Length);
            IEnumerable<long> early = points.BaselinesOf(rows).Where(baseline => !ComesInTime(points, baseline, rows));
            Ranges joined = Ranges.Of(early.Select(baseline => Stretch.Of(baseline)));
            foreach (Stretch baselines in joined.Stretches)
            {
                yield return baselines;
            }

            yield return rows;
        }
    }

    /// <summary>
    /// True if the tile itself has this baseline before the rows that need it. To hand it out earlier would only cut
    /// the tile up.
    /// </summary>
    private static bool ComesInTime(PointSet points, long baseline, Stretch tile) =>
        tile.Contains(baseline) && (baseline == tile.First || points.BaselineOf(baseline - 1) != baseline);

    /// <summary>
    /// A tile has one value of each slow axis, some values of the axis that is cut, and all of the faster ones.
    /// </summary>
    private static IEnumerable<Stretch> Tiles(IReadOnlyList<int> shape)
    {
        long rows = Combinations.Count(shape);
        double tileLength = Math.Clamp((double)rows / WantedTiles, 1, LongestTile);

        // The axis to cut is the fastest that no longer fits in a tile. The stride is the rows in each of its values.
        int cut = shape.Count - 1;
        long stride = 1;
        while (cut > 0 && stride * shape[cut] <= tileLength)
        {
            stride *= shape[cut];
            cut--;
        }

        int pieces = (int)Math.Clamp(Math.Round(stride * shape[cut] / tileLength), 1, shape[cut]);
        foreach (int[] cell in Cells([.. shape.Take(cut), pieces]))
        {
            // The combinations of the slow axes' values are numbered in the order of the table.
            long line = 0;
            for (int axis = 0; axis < cut; axis++)
            {
                line = (line * shape[axis]) + cell[axis];
            }

            long FirstRowOf(long piece) => ((line * shape[cut]) + (piece * shape[cut] / pieces)) * stride;
            yield return new Stretch(FirstRowOf(cell[cut]), FirstRowOf(cell[cut] + 1));
        }
    }

    /// <summary>
    /// Every cell of a box, once. The longest side changes fastest, in the order of <see cref="ByHalving"/>. Within one
    /// pass along it, each other side is shifted as in a Halton sequence, so the first pass already spans the box.
    /// </summary>
    private static IEnumerable<int[]> Cells(int[] sides)
    {
        int[] longestFirst = [.. Enumerable.Range(0, sides.Length).OrderByDescending(side => sides[side])];
        int[][] halvings = Array.ConvertAll(sides, ByHalving);
        long count = Combinations.Count(sides);
        for (long turn = 0; turn < count; turn++)
        {
            int[] cell = new int[sides.Length];
            long period = 1;
            foreach ((int rank, int side) in longestFirst.Index())
            {
                (long pass, long turnInPass) = Math.DivRem(turn, period);
                int shift = (int)(Mirrored(turnInPass, Primes[rank % Primes.Length]) * sides[side]);
                cell[side] = (halvings[side][pass % sides[side]] + shift) % sides[side];
                period *= sides[side];
            }

            yield return cell;
        }
    }

    /// <summary>A number's digits, mirrored at the point: in base 10, 123 gives 0.321.</summary>
    private static double Mirrored(long number, int radix) =>
        number == 0 ? 0 : ((number % radix) + Mirrored(number / radix, radix)) / radix;

    /// <summary>The numbers below a count: 0, then the middle, then the quarters, and so on.</summary>
    private static int[] ByHalving(int count)
    {
        List<int> order = [0];
        int powerOfTwo = (int)BitOperations.RoundUpToPowerOf2((uint)count);
        for (int step = powerOfTwo / 2; step > 0; step /= 2)
        {
            int[] between = [.. order.Select(earlier => earlier + step).Where(number => number < count)];
            order.AddRange(between);
        }

        return [.. order];
    }
}
