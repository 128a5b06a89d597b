namespace IoCluster.Reports.Plots;

/// <summary>
/// Chooses among the curves of several axes, so that those which are drawn can be compared with each other.
/// </summary>
internal static class Spread
{
    /// <summary>
    /// Some values of each axis, spread evenly from its first to its last, with at most so many combinations.
    /// </summary>
    public static HashSet<double>[] Over(IReadOnlyList<IEnumerable<double>> axes, int most)
    {
        double[][] values = [.. axes.Select(axis => axis.Distinct().Order().ToArray())];
        int[] counts = [.. values.Select(axis => Math.Min(1, axis.Length))];

        // The axes take turns to gain a value, for as long as there is room.
        bool grown = true;
        while (grown)
        {
            grown = false;
            for (int axis = 0; axis < counts.Length; axis++)
            {
                int combinations = counts.Aggregate(1, (product, count) => product * count);
                bool hasMoreValues = counts[axis] < values[axis].Length;
                if (hasMoreValues && combinations / counts[axis] * (counts[axis] + 1) <= most)
                {
                    counts[axis]++;
                    grown = true;
                }
            }
        }

        return [.. values.Select((axis, i) => Evenly(axis, counts[i]).ToHashSet())];
    }

    /// <summary>Whether each value of a key is among those that were chosen of its axis.</summary>
    public static bool Includes(this HashSet<double>[] chosen, double[] key)
    {
        for (int axis = 0; axis < chosen.Length; axis++)
        {
            if (!chosen[axis].Contains(key[axis]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>So many of the items, evenly spread from the first to the last.</summary>
    public static IEnumerable<T> Evenly<T>(T[] items, int count)
    {
        int gaps = Math.Max(1, count - 1);
        return Enumerable.Range(0, count).Select(i => items[(int)Math.Round(i * (items.Length - 1.0) / gaps)]);
    }
}
